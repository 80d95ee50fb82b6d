"""No batch overwrites a change that nobody was shown, and a number keeps its object."""

import io

import pytest
from django.core.management import CommandError
from PIL import Image

from catalog.errors import Refused
from catalog.models import Project
from importers import batches
from importers.projects import uploads
from tests.archive import HEADER, MAPPING, PASSTHROUGH, csv_text, outcomes, row, run, run_json

BY_STORE = MAPPING.replace('key = "{編號}"', 'key = "{庫房}"')
CROSSED = [row("A1", title="玉璧", store="A2"), row("A2", title="玉琮", store="A1")]
WITH_IMAGES = MAPPING.replace("[record]", '[record]\nimage = "{圖}"')


def change_the_mapping(kind="文字"):
    return run_json("set_default", "museum", "type", kind, "--publish")["batch"]


def stage_with_mapping(archive, rows, mapping):
    upload = uploads.receive(Project.objects.get(), [archive.file("a.csv", csv_text(rows))])
    return batches.stage_upload(upload, mapping_text=mapping).pk


@pytest.mark.parametrize(
    "meanwhile",
    [
        lambda archive: archive.publish([row("A1", title="乙")]),
        lambda archive: archive.publish([row("A2")], "--complete"),
        lambda archive: run("withdraw", "museum", "A1", "--publish"),
    ],
    ids=["retitled", "gone from its file", "withdrawn"],
)
def test_a_change_of_mapping_does_not_make_a_stale_batch_fresh(archive, meanwhile):
    archive.publish([row("A1")])
    waiting = archive.stage([row("A1", title="甲")])["batch"]
    meanwhile(archive)
    change_the_mapping()
    change_the_mapping("聲音")
    with pytest.raises(CommandError, match=r"“A1” has changed.*restage_batch"):
        run("publish_batch", waiting)
    assert run_json("restage_batch", waiting, "--publish")["state"] == "published"


def test_nor_does_a_batch_that_brings_both_the_row_and_the_mapping(archive):
    waiting = archive.stage([row("A1", title="甲")])["batch"]
    both = stage_with_mapping(archive, [row("A1", title="乙")], MAPPING.replace("實體物件", "文字"))
    run("publish_batch", both)
    with pytest.raises(CommandError, match="“A1” has changed"):
        run("publish_batch", waiting)


def test_a_waiting_complete_import_withdraws_no_record_that_came_after_it(archive):
    waiting = archive.stage([row("A1")], "--complete")["batch"]
    archive.publish([row("A2")])
    change_the_mapping()
    with pytest.raises(CommandError, match="“A2” has changed"):
        run("publish_batch", waiting)


def test_a_batch_on_other_records_still_follows_the_mapping(archive):
    archive.publish([row("A1")])
    waiting = archive.stage([row("A1", title="甲")])["batch"]
    archive.publish([row("A2")])
    run("undo_batch", change_the_mapping())
    change_the_mapping("聲音")
    assert outcomes(run_json("publish_batch", waiting)) == {"changed": 1}
    assert archive.values("type")["A1"] == ["聲音"]


def test_undo_does_not_overwrite_a_mapping_that_applied_at_once(archive):
    first = batches.change_mapping(MAPPING.replace("實體物件", "文字"), may_publish=False)
    batches.publish(first)
    archive.map(MAPPING.replace("實體物件", "聲音"))
    with pytest.raises(CommandError, match="overwrite a newer mapping"):
        run("undo_batch", first.pk)


def test_the_key_cannot_change_after_every_record_is_undone(archive):
    run("undo_batch", archive.publish(CROSSED)["batch"])
    with pytest.raises(CommandError, match=r"“key” cannot change.*“\{編號\}”"):
        archive.map(BY_STORE)
    with pytest.raises(Refused, match="“key” cannot change"):
        stage_with_mapping(archive, CROSSED, BY_STORE)
    with pytest.raises(CommandError, match="“key” cannot change"):
        archive.map(PASSTHROUGH)


def test_nor_does_undoing_the_first_records_bring_back_another_key(archive):
    waiting = archive.stage(CROSSED)["batch"]
    run("publish_batch", first := stage_with_mapping(archive, CROSSED, BY_STORE))
    before = archive.contents()
    run("undo_batch", first, "--show-private")
    for command in ("publish_batch", "restage_batch"):
        with pytest.raises(CommandError):
            run(command, waiting)
    with pytest.raises(CommandError, match=r"“key” cannot change.*“\{庫房\}”"):
        archive.publish(CROSSED)
    archive.map(BY_STORE)
    archive.publish(CROSSED)
    assert archive.contents() == before


def bring(archive, name, colour, key):
    picture = io.BytesIO()
    Image.new("RGB", (8, 8), colour).save(picture, "JPEG")
    archive.file(f"{key}/{name}", picture.getvalue())
    archive.file(f"{key}/a.csv", csv_text([(*row(key), "")], (*HEADER, "圖")))
    return run_json("import_records", "museum", archive.folder / key, "--publish")["batch"]


def use(archive, name, key="B1"):
    archive.publish([(*row(key), name)], header=(*HEADER, "圖"))
    return archive.items()[key].content.images


def test_a_picture_outlasts_the_batch_that_brought_it(archive):
    archive.map(WITH_IMAGES)
    bring(archive, "b.jpg", "blue", "A0")
    bringer = bring(archive, "b.jpg", "red", "A1")
    (red,) = use(archive, "b.jpg")
    run("undo_batch", bringer)
    change_the_mapping()
    assert archive.items()["B1"].content.images == (red,)
    run("withdraw", "museum", "B1", "--publish")
    run("reinstate", "museum", "B1", "--publish")
    assert archive.items()["B1"].content.images == (red,)
    assert use(archive, "b.jpg") == (red,)


def test_an_undone_picture_that_nothing_else_published_is_not_found(archive):
    archive.map(WITH_IMAGES)
    run("undo_batch", bring(archive, "b.jpg", "red", "A1"))
    assert use(archive, "b.jpg") == ()


def test_an_undone_picture_does_not_take_the_place_of_another_records(archive):
    archive.map(WITH_IMAGES)
    bring(archive, "b.jpg", "red", "A0")
    red = use(archive, "b.jpg", key="B0")
    bringer = bring(archive, "b.jpg", "blue", "A1")
    assert use(archive, "b.jpg") != red
    run("undo_batch", bringer)
    assert use(archive, "b.jpg", key="B0") == red


def test_the_key_cannot_move_to_another_column_of_a_file_with_no_header(archive):
    def with_columns(*names):
        return f"{MAPPING}[file]\ncolumns = {list(names)}\n"

    archive.map(with_columns("編號", "庫房", "題名", "類別"))
    run("undo_batch", archive.publish("1,2,壺,陶\n2,1,杯,陶\n")["batch"])
    with pytest.raises(CommandError, match="“key” cannot change"):
        archive.map(with_columns("庫房", "編號", "題名", "類別"))
    archive.map(with_columns("說明", "編號", "庫房", "題名", "類別"))
    assert outcomes(archive.publish("小,1,2,壺,陶\n")) == {"new": 1}
