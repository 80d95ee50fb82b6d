"""Replies that are a little malformed."""

import pytest
from django.core.management import CommandError

from tests.archive import PASSTHROUGH, outcomes, problem, run, run_json
from tests.importers.harvest.repository import (
    page,
    record,
    reply,
    repository,  # noqa: F401
)

# ruff: noqa: F811


def saved(title, encoding="utf-8", before=""):
    """A first page, so that its token must be read too."""
    return (before + page("A", "next", title=title)[2].decode()).encode(encoding)


def declaring(name):
    return f'<?xml version="1.0" encoding="{name}"?>'


ODDITIES = {
    "U+000B": (saved("玉\x0b璧"), "玉璧"),
    "its reference": (saved("玉&#11;璧"), "玉璧"),
    "its padded reference": (saved("玉&#x0000000B;璧"), "玉璧"),
    "a surrogate pair": (saved("&#55360;&#56320;璧"), "\U00020000璧"),
    "a blank line first": (saved("玉璧", before="\r\n" + declaring("UTF-8")), "玉璧"),
    "Windows' Big5": (saved("恒春", "cp950", declaring("Big5")), "恒春"),
    "UTF-8 called Big5": (saved("恒春", before=declaring("Big5")), "恒春"),
    "UTF-16": (saved("恒春", "utf-16", declaring("UTF-16")), "恒春"),
}


@pytest.mark.parametrize("oddity", ODDITIES)
def test_a_reply_gives_the_same_records_as_its_file(repository, archive, oddity):
    body, title = ODDITIES[oddity]
    repository.harvest((200, {}, body), page("B"))
    assert sorted(archive.titles().values()) == ["B", title]
    imported = run_json("import_records", "museum", archive.file("reply.xml", body))
    assert outcomes(imported) == {"unchanged": 1}


@pytest.mark.parametrize(
    ("charset", "body", "title"),
    [
        ("Big5", saved("玉", "cp950"), "玉"),
        ("GBK", saved("玉", "gbk", declaring("UTF-8")), "玉"),
        ("windows-1251", saved("Нефрит", "cp1251"), "Нефрит"),
        ("ISO-8859-1", saved("Café", "latin-1"), "Café"),
        # What servers say whatever they send.
        ("ISO-8859-1", saved("恒春"), "恒春"),
        ("ISO-8859-1", saved("恒春古城的城門與城牆", "cp950"), "恒春古城的城門與城牆"),
        ("UTF-8", saved("恒春", "cp950", declaring("Big5")), "恒春"),
        ("none", saved("恒春"), "恒春"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_the_headers_charset_counts_where_the_reply_is_silent(
    repository, archive, charset, body, title
):
    served = (200, {"Content-Type": f"text/xml; charset={charset}"}, body)
    batch = repository.harvest(served, page("B"), flags=())["batch"]
    run("restage_batch", batch)
    run("publish_batch", batch)
    assert set(archive.titles().values()) == {"B", title}


def test_the_mappings_encoding_comes_first(repository, archive):
    archive.map(PASSTHROUGH.replace("true", 'true, encoding = "gb18030"'))
    served = (200, {"Content-Type": "text/xml; charset=Big5"}, saved("恒春", "gb18030"))
    repository.harvest(served, page("B"))
    assert sorted(archive.titles().values()) == ["B", "恒春"]


def test_the_protocols_names_mean_nothing_inside_a_record(repository):
    inner = '<about><error code="x"/><resumptionToken>no</resumptionToken></about></record>'
    listed = reply(f"<ListRecords>{record('A').replace('</record>', inner)}</ListRecords>")
    assert repository.harvest(listed)["new"] == 1
    assert repository.asked("resumptionToken") == [None]


@pytest.mark.parametrize("flags", [(), ("--complete",)])
def test_a_value_over_the_limit_holds_back_only_its_record(repository, archive, flags):
    repository.harvest(page("AB"))
    too_long = page("B", "next", title="玉" * 100_001)
    summary = repository.harvest(page("A", "b"), too_long, page("C"), flags=("--publish", *flags))
    assert outcomes(summary) == {"new": 1, "unchanged": 1, "held": 1}
    assert problem(summary, "long-value")["count"] == 1
    assert sorted(archive.titles().values()) == ["A", "B", "C"]
    with pytest.raises(CommandError, match="longer than 100,000"):
        run("import_records", "museum", archive.file("reply.xml", too_long[2]))
