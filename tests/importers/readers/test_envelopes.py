"""SRU and OAI-PMH replies around records."""

from xml.sax.saxutils import escape

import pytest

from catalog.errors import Refused
from importers.readers import ReadOptions, open_source
from tests.importers.readers.saving import read

DC = '<dc xmlns:d="http://purl.org/dc/elements/1.1/"><d:title>{}</d:title></dc>'
DIAGNOSTIC = (
    "<diagnostic><uri>info:srw/diagnostic/1/64</uri><message>Not now</message></diagnostic>"
)


def sru_reply(*records, after=""):
    items = "".join(f"<record><recordData>{each}</recordData></record>" for each in records)
    return (
        '<searchRetrieveResponse xmlns="http://www.loc.gov/zing/srw/"><version>1.2</version>'
        f"<records>{items}</records>{after}</searchRetrieveResponse>"
    )


@pytest.mark.parametrize(
    "pack", [str, escape, lambda text: escape(f'\n<?xml version="1.0" encoding="Big5"?>{text}')]
)
def test_an_sru_reply_gives_its_records_however_they_are_packed(tmp_path, pack):
    rows = read(tmp_path / "a.xml", sru_reply(pack(DC.format("玉璧")), pack(DC.format("&amp;"))))
    assert [row.cells for row in rows] == [[("title", "玉璧")], [("title", "&")]]


def test_a_diagnostic_or_a_broken_string_spoils_only_its_own_row(tmp_path):
    rows = read(tmp_path / "a.xml", sru_reply(DIAGNOSTIC, "&lt;dc>", escape(DC.format("玉璧"))))
    assert "diagnostic/1/64 Not now" in rows[0].problem
    assert "packed as a string" in rows[1].problem
    assert (rows[2].cells, rows[2].problem) == ([("title", "玉璧")], "")


def test_a_diagnostic_alone_is_refused_in_the_servers_words(tmp_path):
    with pytest.raises(Refused, match=r"a\.xml: .* SRU error reply: .* Not now"):
        read(tmp_path / "a.xml", sru_reply(after=f"<diagnostics>{DIAGNOSTIC}</diagnostics>"))


def test_a_next_page_and_a_warning_are_noted(tmp_path):
    after = f"<nextRecordPosition>2</nextRecordPosition><diagnostics>{DIAGNOSTIC}</diagnostics>"
    (path := tmp_path / "a.xml").write_bytes(sru_reply(DC.format("玉璧"), after=after).encode())
    with open_source(path, path.name, ReadOptions()) as source:
        assert len(list(source.rows)) == 1
    assert "one page of a longer list" in source.notes[0]
    assert "Not now" in source.notes[-1]


def test_an_sru_reply_in_no_known_dialect_is_plain_xml(tmp_path):
    content = sru_reply("<品><名>玉璧</名></品>", "<品><名>銅鏡</名></品>")
    rows = read(tmp_path / "a.xml", content, record="record")
    assert rows[1].cells == [("recordData/品/名", "銅鏡")]
