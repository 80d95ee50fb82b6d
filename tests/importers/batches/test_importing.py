import zipfile

import pytest
from django.core.management import CommandError

from catalog.models import Record
from importers.models import Batch, Upload
from tests.archive import HEADER, codes, csv_text, outcomes, problem, row, run, run_json

BOTH = [row("A1"), row("A2", title="玉琮")]


def test_nothing_is_public_until_the_batch_is_published(archive):
    summary = archive.stage(BOTH)
    assert (summary["state"], archive.titles()) == ("staged", {})
    run("publish_batch", summary["batch"])
    assert archive.titles() == {"A1": "玉璧", "A2": "玉琮"}


def test_the_same_file_twice_changes_nothing(archive):
    archive.publish(BOTH)
    before = list(Record.objects.values())
    assert outcomes(archive.publish(BOTH)) == {"unchanged": 2}
    assert list(Record.objects.values()) == before


def test_a_blanked_cell_removes_its_line(archive):
    archive.publish([row("A1", note="素面")])
    assert outcomes(archive.publish([row("A1")])) == {"changed": 1}
    assert archive.values("description") == {"A1": []}


def test_an_exact_repeat_is_counted_and_published_once(archive):
    assert outcomes(archive.publish([row("A1"), row("A1")])) == {"new": 1, "repeated": 1}
    assert archive.titles() == {"A1": "玉璧"}


def test_two_different_rows_with_one_key_are_both_held_back(archive):
    archive.publish([row("A1")])
    summary = archive.publish(
        [row("A1", title="甲"), row("A2"), row("A1", title="乙")], "--complete"
    )
    assert outcomes(summary) == {"new": 1, "held": 2}
    assert "row 2; records.csv, row 4" in problem(summary, "duplicate-key")["message"]
    assert archive.titles()["A1"] == "玉璧"


@pytest.mark.parametrize("line", ["A2,玉琮,玉器,,B2,多,多", "A2,玉琮", 'A2,"玉琮,玉器,,B2'])
def test_a_malformed_row_is_held_back_and_its_neighbours_stay_whole(archive, line):
    summary = archive.publish(f"{csv_text([row('A1')])}{line}\r\nA3,玉璜,玉器,,B2\r\n")
    assert outcomes(summary) == {"new": 2, "held": 1}
    assert problem(summary, "malformed-row")["row"] == 3
    assert archive.titles() == {"A1": "玉璧", "A3": "玉璜"}


def test_a_row_gone_from_a_complete_file_is_withdrawn_and_returns_under_its_number(archive):
    archive.publish(BOTH)
    before = archive.contents()
    assert outcomes(archive.publish(BOTH[:1], "--complete")) == {"unchanged": 1, "withdrawn": 1}
    assert list(archive.items()) == ["A1"]
    archive.publish(BOTH, "--complete")
    assert archive.contents() == before


def test_a_partial_file_withdraws_nothing(archive):
    archive.publish(BOTH)
    archive.publish(BOTH[:1])
    assert len(archive.items()) == 2


def test_a_row_held_back_in_a_complete_file_keeps_its_record(archive):
    archive.publish(BOTH)
    summary = archive.publish([row("A1"), row("A2", title="")], "--complete")
    assert outcomes(summary) == {"unchanged": 1, "held": 1}
    assert archive.titles()["A2"] == "玉琮"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "empty"),
        (csv_text([]), "no records"),
        (b"\x00\x01\x02\x03" * 99, "records.csv"),
        (b"PK\x03\x04" + b"\x00" * 99, "records.csv"),
        ("<records><record><編號>A1</編號>", "records.csv"),
        (csv_text(BOTH, ("編號碼", *HEADER[1:])), "“編號” is not in the file.*編號碼"),
        (csv_text([row("A1"), row("")]), "row 3"),
        (csv_text([row("A1"), ("A2", "玉琮")]), "row 3"),
    ],
)
def test_an_unsound_complete_file_is_refused_and_leaves_no_trace(archive, data_dir, text, cause):
    archive.publish(BOTH)
    before = archive.items()
    with pytest.raises(CommandError, match=cause):
        archive.publish(text, "--complete")
    assert archive.items() == before
    assert Batch.objects.count() == Upload.objects.count() == 1
    assert len(list((data_dir / "uploads").iterdir())) == 1


def test_one_bad_file_refuses_the_whole_import(archive):
    good, bad = archive.file("a.csv", csv_text(BOTH)), archive.file("b.csv", "甲,乙\n1,2\n")
    with pytest.raises(CommandError, match=r"b\.csv"):
        run("import_records", "museum", good, bad, "--publish")
    assert not archive.items()


def test_strict_refuses_if_a_row_is_held_back(archive):
    with pytest.raises(CommandError, match=r"records\.csv, row 3 \(A2\)"):
        archive.publish([row("A1"), row("A2", title="")], "--strict")
    assert not Batch.objects.exists()
    assert archive.publish(BOTH, "--strict")["new"] == 2


def test_a_lost_column_must_be_seen_before_it_is_published(archive):
    archive.publish([row("A1", note="素面")])
    with pytest.raises(CommandError, match=r"(?s)lacks “說明”.*publish_batch"):
        archive.publish([("A1", "玉璧", "玉器")], header=HEADER[:3])
    assert archive.values("description") == {"A1": ["素面"]}
    assert "lost-field" in codes(run_json("publish_batch", Batch.objects.get(state="staged").pk))
    assert archive.values("description") == {"A1": []}


def test_a_column_that_no_record_had_is_only_a_warning(archive):
    archive.publish([row("A1")])
    summary = archive.publish([("A1", "玉璧", "玉器")], header=HEADER[:3])
    assert (summary["state"], problem(summary, "missing-field")["field"]) == ("published", "說明")


def test_folders_and_zips_are_read_and_problems_name_the_inner_file(archive):
    archive.file("folder/sub/a.csv", csv_text([row("A1")]))
    with zipfile.ZipFile(archive.folder / "more.zip", "w") as packed:
        packed.writestr("乙/b.csv", csv_text([row("A2", title="")]))
    paths = (archive.folder / "folder", archive.folder / "more.zip")
    summary = run_json("import_records", "museum", *paths)
    assert outcomes(summary) == {"new": 1, "held": 1}
    assert problem(summary, "missing-required")["file"].endswith("乙/b.csv")


def test_a_batch_shows_each_changed_line_with_its_origin(archive):
    archive.publish([row("A1")])
    printed = run("show_batch", archive.stage([row("A1", title="玉琮")])["batch"])
    assert "changed A1 (records.csv, row 2)\n  - title: 玉璧\n  + title: 玉琮  [title-" in printed
    assert "題名]" in printed


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("import_records", "musem", "x.csv"), "no project “musem”.*museum"),
        (("import_records", "museum", "absent.csv"), "absent.csv"),
        (("load_mapping", "absent"), "bamboo-videos"),
        (("publish_batch", 99), "no batch 99"),
        (("publish_batch", 10**30), "no batch 1000"),
        (("withdraw", "museum", "A9"), "A9"),
    ],
)
def test_a_wrong_name_is_refused_with_the_cause(archive, arguments, cause):
    with pytest.raises(CommandError, match=cause):
        run(*arguments)
