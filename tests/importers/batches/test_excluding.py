"""`[record] only_if`, and the privacy of what a rule's options hide."""

import pytest
import xlsxwriter

from importers.models import Entry
from tests.archive import HEADER, MAPPING, PASSTHROUGH, codes, outcomes, problem, row, run, run_json
from tests.importers.harvest.repository import page, repository  # noqa: F401
from tests.workbench.screens import PROJECT

ONLY_OPEN = MAPPING.replace("[record]", '[record]\nonly_if = { field = "庫房", is = ["B2"] }')


def closed(key, **more):
    return row(key, store="密", **more)


def test_a_record_goes_and_returns_with_its_row(archive):
    archive.map(ONLY_OPEN)
    assert outcomes(archive.publish([row("A1"), closed("A2")])) == {"new": 1, "excluded": 1}
    before = archive.contents()
    summary = archive.publish([closed("A1")])
    assert (outcomes(summary), summary["rows"]) == ({"withdrawn": 1, "excluded": 1}, 0)
    assert "1 withdrawn; 1 excluded" in run("show_batch", summary["batch"])
    assert outcomes(run_json("reinstate", "museum", "A1", "--publish")) == {"excluded": 1}
    assert archive.contents() == {}
    assert outcomes(archive.publish([row("A1")])) == {"new": 1}
    assert archive.contents() == before


def test_a_record_goes_and_returns_with_the_mapping(archive):
    archive.publish([row("A1"), closed("A2")])
    before = archive.contents()
    summary = archive.map(ONLY_OPEN, "--publish")
    assert outcomes(summary) == {"unchanged": 1, "withdrawn": 1, "excluded": 1}
    assert list(archive.items()) == ["A1"]
    assert outcomes(archive.map(MAPPING, "--publish")) == {"unchanged": 1, "new": 1}
    assert archive.contents() == before


def test_excluded_rows_raise_nothing_and_leave_nothing(archive):
    archive.map(ONLY_OPEN)
    archive.publish([row("A1"), row("A2"), row("A3")])
    rows = [
        closed("A1", title=""),
        closed(""),
        closed("長" * 601),
        closed("A3"),
        closed("A3", title="玉琮"),
    ]
    summary = archive.publish(rows, "--complete", "--strict")
    assert (outcomes(summary), codes(summary)) == ({"withdrawn": 3, "excluded": 5}, set())
    assert archive.items() == {}


@pytest.mark.parametrize("step", [1, -1])
def test_an_excluded_row_clashes_with_no_other(archive, step):
    archive.map(ONLY_OPEN)
    summary = archive.publish([row("A1"), closed("A1", title="草稿")][::step])
    assert (outcomes(summary), archive.titles()) == ({"new": 1, "excluded": 1}, {"A1": "玉璧"})


def test_a_harvest_excludes_too(archive, repository):  # noqa: F811
    repository.harvest(page("AB"))
    only_a = 'record = { only_if = { field = "title", is = ["A"] } }'
    archive.map(PASSTHROUGH + only_a, "--publish")
    summary = repository.harvest(page("ABCC"))
    assert outcomes(summary) == {"unchanged": 1, "excluded": 3}
    assert list(archive.titles().values()) == ["A"]


def test_a_malformed_row_is_not_passed_over_in_silence(archive):
    archive.map(ONLY_OPEN)
    summary = archive.publish([row("A1"), ("A2", "玉", "璧", "玉器", "", "B2")])
    assert outcomes(summary) == {"new": 1, "held": 1}


def test_a_held_row_does_not_keep_an_excluded_one_public(archive):
    archive.publish([closed("A1")])
    archive.publish([row("A1", title="")])
    summary = archive.map(ONLY_OPEN, "--publish")
    assert (problem(summary, "still-public")["field"], archive.items()) == ("庫房", {})


@pytest.mark.parametrize(
    ("after", "option", "stays"),
    [
        ('field = "說明"', "extract = '^[^，]+'", False),
        ('field = "說明"', 'replace = [["王甲", "某人"]]', False),
        ('field = "說明"', 'only_if = { field = "庫房", is = ["密"] }', False),
        ('default = "實體物件"', 'only_if = { field = "庫房", is = ["密"] }', False),
        ('field = "說明"', 'replace = [["台", "臺"]]', True),
        ('field = "說明"', 'only_if = { field = "庫房", is = ["B2"] }', True),
    ],
)
def test_a_held_record_goes_if_an_option_hides_what_it_shows(archive, after, option, stays):
    archive.publish([row("A1", note="青玉，王甲捐贈")])
    unmappable = MAPPING.replace('field = "題名"', "field = '題名'\nsplit = ['玉璧']")
    summary = archive.map(unmappable.replace(after, f"{after}\n{option}"), "--publish")
    assert summary["held"] == 1
    assert ("A1" in archive.items(), "still-public" in codes(summary)) == (stays, not stays)


def test_staff_see_what_is_excluded_and_why(archive, librarian, tmp_path):
    archive.map(ONLY_OPEN)
    batch = archive.publish([row("A1"), closed("A2", title="玉琮")])["batch"]
    listed = librarian.get(f"{PROJECT}batches/{batch}/?outcome=excluded").text
    assert "玉琮" in listed
    assert "玉璧" not in listed
    entry = Entry.objects.get(outcome="excluded")
    link = next(
        part for part in listed.split('"') if f"/{entry.pk}/" in part and "batches" not in part
    )
    assert "will not be public" in librarian.get(link).text
    run("mapping_report", "museum", "--output", tmp_path / "report.html")
    assert "僅轉出「庫房」為「B2」的資料" in (tmp_path / "report.html").read_text()


def test_hidden_rows_can_be_left_out(archive):
    only_shown = '[record]\nonly_if = { field = "@hidden", filled = false }'
    archive.map(MAPPING.replace("[record]", only_shown))
    path = archive.folder / "a.xlsx"
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        for place, cells in enumerate([HEADER, row("A1"), row("A2")]):
            sheet.write_row(place, 0, cells)
        sheet.set_row(2, options={"hidden": True})
    summary = run_json("import_records", "museum", path, "--publish")
    assert (outcomes(summary), codes(summary)) == ({"new": 1, "excluded": 1}, {"no-image"})
