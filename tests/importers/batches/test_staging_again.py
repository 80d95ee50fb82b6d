"""A waiting import has its own mapping, and the live one changes under it."""

import pytest
from django.core.management import CommandError

from catalog.models import Project
from importers import batches
from importers.projects import uploads
from tests.archive import MAPPING, csv_text, row, run, run_json

NOTE = '[[rule]]\nelement = "description"\nfield = "說明"\n\n'
LABELLED = MAPPING.replace("登錄號", "典藏號")
AS_TEXT = ("實體物件", "文字")


def restaged(archive, own, live):
    archive.publish([row("A1", note="小")])
    upload = uploads.receive(Project.objects.get(), [archive.file("a.csv", csv_text([row("A2")]))])
    waiting = batches.stage_upload(upload, mapping_text=own).pk
    archive.map(live, "--publish")
    run_json("restage_batch", waiting, "--publish")
    return run("dump_mapping", "museum")


@pytest.mark.parametrize(
    "own",
    [
        LABELLED,
        MAPPING.replace(NOTE, ""),
        MAPPING.replace(NOTE, NOTE + '[[rule]]\nelement = "language"\ndefault = "中文"\n\n'),
        MAPPING.replace(NOTE, "").replace("[[rule]]", NOTE + "[[rule]]", 1),
        MAPPING.replace("器物:{類別}", "檔案:{類別}"),
    ],
    ids=["edited", "removed", "added", "moved", "record"],
)
def test_both_changes_are_kept_with_their_comments(archive, own):
    assert restaged(archive, own, MAPPING.replace(*AS_TEXT)) == own.replace(*AS_TEXT)
    assert archive.values("type") == {"A1": ["文字"], "A2": ["文字"]}


def test_a_rule_that_the_live_mapping_has_dropped_stays_dropped(archive):
    restaged(archive, LABELLED, MAPPING.replace(NOTE, ""))
    assert archive.values("description")["A1"] == []
    assert "典藏號" in [line.label for line in archive.items()["A1"].content.lines]


@pytest.mark.parametrize(
    ("own", "live"),
    [
        (MAPPING.replace("實體物件", "聲音"), MAPPING.replace(*AS_TEXT)),
        (
            MAPPING.replace(NOTE, NOTE + NOTE.replace("description", "source")),
            MAPPING.replace(NOTE, ""),
        ),
    ],
    ids=["one rule", "a field that has become private"],
)
def test_changes_that_clash_are_refused(archive, own, live):
    with pytest.raises(CommandError, match="overwrite a newer mapping"):
        restaged(archive, own, live)
    assert run("dump_mapping", "museum") == live
