"""What spreadsheets do to rows and identifiers."""

import pytest

from importers.checks.text import is_spoilt, problems_in
from tests.archive import HEADER, MAPPING, codes, csv_text, outcomes, problem, row
from tests.importers.readers.saving import as_xlsx


@pytest.mark.parametrize("line", ["合計,1件", "# 以下待補", "編號,題名,類別,描述,位置"])
def test_a_row_that_is_no_record_is_held_back_even_from_a_complete_import(archive, line):
    summary = archive.publish(f"{csv_text([row('A1')])}{line}\n", "--complete")
    assert outcomes(summary) == {"new": 1, "held": 1}
    assert codes(summary) == {"not-a-record", "no-image"}
    assert (problem(summary, "not-a-record")["row"], list(archive.items())) == (3, ["A1"])


def test_a_spoilt_key_is_an_error(archive):
    summary = archive.publish([row('="0012"'), row("9.78957E+12", title="玉琮")])
    found = problem(summary, "spoilt-identifier")
    assert (found["severity"], found["row"], found["count"]) == ("error", 3, 1)
    assert list(archive.items()) == ["0012"]


def test_a_spoilt_identifier_line_is_a_warning(archive):
    archive.map(MAPPING.replace('element = "description"', 'element = "identifier"'))
    summary = archive.publish([row("A1", note="9.78957E+12")])
    assert (problem(summary, "spoilt-identifier")["severity"], summary["new"]) == ("warning", 1)


@pytest.mark.standalone
def test_which_identifiers_are_spoilt():
    assert all(map(is_spoilt, ["1E+12", "9,78957E+12", "isbn-9.7e+12", "#REF!", "########"]))
    assert not any(map(is_spoilt, ["3E12", "12E+34", "A+12", "#12", "121.5E+25.1N"]))


def hiding_a2(book, sheet):
    sheet.set_row(2, options={"hidden": True})
    sheet.write_url(1, 3, "https://example.org/", string="素面")


def test_a_condition_leaves_hidden_rows_out(archive):
    condition = '[record]\nonly_if = { field = "@hidden", filled = false }'
    archive.map(MAPPING.replace("[record]", condition))
    assert codes(archive.stage([row("A1")])) == {"no-image"}
    summary = archive.publish(as_xlsx([HEADER, row("A1"), row("A2")], hiding_a2))
    assert (codes(summary), list(archive.items())) == ({"no-image"}, ["A1"])


def test_a_heading_named_with_its_group_is_neither_missing_nor_unlisted(archive):
    listed = '[[unmapped]]\nfield = "捐贈者/名稱"\nreason = "internal"\n'
    archive.map(MAPPING.replace('"題名"', '"藏品/名稱"') + listed)
    text = "藏品,,,,捐贈者\n編號,名稱,類別,說明,名稱\nA1,玉璧,玉器,,王甲\n"
    assert codes(archive.publish(text)) == {"no-image"}
    assert archive.values("title") == {"A1": ["玉璧"]}


@pytest.mark.standalone
@pytest.mark.parametrize(
    ("text", "name", "is_identifier", "found"),
    [
        ("府授文資字第0940200321號", "公告", False, []),
        ("文號：0940200321", "公告", False, []),
        ("79.66.115.1", "id", True, []),
        ("79.66.115.1", "accession_number", False, []),
        ("79.66.115.1", "說明", False, []),
        ("79.66.115.1", "client_ip", False, ["79.66.115.1"]),
        ("en suite with 91.23.18.1-.10", "title", False, []),
        ("http://127.0.0.1:8000/item/1/", "identifier", True, []),
        ("192.0.2.15", "說明", False, ["192.0.2.15"]),
        ("登錄號 79.66.115.1", "說明", False, []),
        ("第0940200321號，電話0912345678", "說明", False, ["0912345678"]),
        ("Phone number: 0912345678", "note", False, ["0912345678"]),
        ("http://192.0.2.15/a", "id", True, ["192.0.2.15"]),
        ("a@example.org", "編號", True, ["a@example.org"]),
    ],
)
def test_a_serial_number_is_no_personal_data(text, name, is_identifier, found):
    problems = problems_in(text, is_identifier=is_identifier, name=name)
    assert [excerpt for _code, excerpt in problems] == found
