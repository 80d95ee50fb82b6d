"""A preview names the public records that its rows will be one object with."""

import csv

import pytest

from catalog.curating.same_object import tell_apart
from catalog.links.same_object.reading import same_as
from catalog.models import Record
from catalog.search import SearchState
from catalog.search.service import search_in_rows
from importers.models import Problem
from tests.archive import MAPPING, Archive, codes, problem, row, run

# Its link is the row's note, so that rows can share one.
OTHER = MAPPING.replace('"museum"', '"other"').replace("館藏計畫", "別的計畫")
OTHER = OTHER.replace("org/{編號}", "org/{說明}")


@pytest.fixture
def other(archive, tmp_path):
    archive.publish([row("A1"), row("故玉2", "玉琮"), row("A3", "玉環")])
    other = Archive(tmp_path / "other")
    other.slug = "other"
    other.map(OTHER)
    return other


def warned(summary):
    found = Problem.objects.filter(batch=summary["batch"], code="already-listed")
    return dict(found.values_list("entry__record__key", "detail"))


def joined(slug="other"):
    keys = dict(Record.objects.filter(project__slug=slug).values_list("id", "key"))
    return {keys[number] for number in same_as(keys)}


def test_rows_are_named_by_link_or_by_identifier_and_title(archive, other):
    numbers = {key: item.number for key, item in archive.items().items()}
    rows = [row("B1", "璧", note="A1"), row("故玉2", "玉琮", note="x"), row("A3", "別物", note="y")]
    summary = other.stage(rows)
    assert warned(summary) == {
        "B1": f"館藏計畫 /item/{numbers['A1']}/",
        "故玉2": f"館藏計畫 /item/{numbers['故玉2']}/",
    }
    assert (problem(summary, "already-listed")["severity"], joined("museum")) == ("warning", set())
    run("publish_batch", summary["batch"])
    assert (joined(), joined("museum")) == ({"B1", "故玉2"}, {"A1", "故玉2"})
    run("undo_batch", summary["batch"])
    assert joined("museum") == set()


def test_only_public_records_are_named(archive, other):
    archive.publish_as_seen([row("A1"), row("故玉2", "玉琮")], "--complete")
    archive.stage([row("A4")])
    rows = [row("B3", note="A3"), row("B4", note="A4"), row("B1", "", note="A1")]
    assert "already-listed" not in codes(other.stage(rows))


def test_the_preview_says_what_publishing_will_do(other):
    deliveries = [
        # A link that the batch has twice, and one that it shares with a published record.
        ([("B1", "A1"), ("B2", "A1"), ("B3", "故玉2")], {"B3"}),
        ([("B1", "A1"), ("B2", "A1"), ("B3", "故玉2"), ("B4", "故玉2")], set()),
        # Rows that are unchanged, but whose rivals have changed or gone.
        ([("B1", "A1"), ("B2", "A3"), ("B3", "故玉2")], {"B1", "B2", "B3"}),
        ([("B1", "A1"), ("B2", "x"), ("B3", "故玉2")], {"B1", "B3"}),
    ]
    for rows, expected in deliveries:
        summary = other.publish_as_seen([row(key, note=link) for key, link in rows], "--complete")
        assert set(warned(summary)) == joined() == expected


def test_an_import_warns_of_none_that_were_told_apart(archive, other):
    rows = [row("B1", note="A1")]
    other.publish(rows)
    tell_apart(archive.items()["A1"].number, other.items()["B1"].number)
    for again in (rows, [row("B1", "改題", note="A1")]):
        assert (warned(other.publish(again)), joined()) == ({}, set())


@pytest.mark.slow
def test_thirty_palace_museum_objects_sent_again_add_no_row(db, shared, tmp_path):
    source = shared / "data/palace-museum/d09漆_s1.csv"
    mapping = (shared / "data/palace-museum.toml").read_text("utf-8")
    run("load_mapping", shared / "data/palace-museum.toml")
    run("import_records", "palace-museum", source, "--publish")
    before = search_in_rows(SearchState(page=499))
    with source.open(encoding="utf-8-sig", newline="") as file:
        header, *rows = csv.reader(file)
    rows, url = rows[::20][:30], header.index("url")
    for n, each in enumerate(rows):
        each[url] = each[url].replace("https:", "http:") if n % 2 else f"https://example.org/{n}"
    second = Archive(tmp_path)
    second.slug = "second"
    second.map(mapping.replace('"palace-museum"', '"second"'))
    summary = second.publish(rows, header=header)
    assert problem(summary, "already-listed")["count"] == len(joined("second")) == 30
    after = search_in_rows(SearchState(page=499))
    assert (after.count, after.rows.known) == (before.count + 30, before.rows.known)
