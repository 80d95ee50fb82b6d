"""Pictures that come without records, and files that no record uses."""

import shutil

import pytest
from django.core.management import CommandError
from PIL import Image

from catalog.files import images
from catalog.models import Project
from importers.batches import corrections
from importers.models import Entry
from tests.archive import MAPPING, codes, csv_text, outcomes, problem, row, run, run_json

ROWS = [row("A1", "壺"), row("A2", "杯")]


def naming(template):
    return MAPPING.replace("[record]", f'[record]\nimage = "{template}"')


def draw(archive, name, height):
    path = archive.file(name, b"")
    Image.new("RGB", (8, height)).save(path)
    return path


def send(*arguments):
    return run_json("import_records", "museum", *arguments, "--publish")


def heights(archive, key="A1"):
    def height_of(name):
        with Image.open(images.path_of(name, "original")) as picture:
            return picture.height

    return [height_of(name) for name in archive.items()[key].content.images]


@pytest.fixture
def museum(archive):
    archive.map(naming("{編號}_*.png"))
    archive.publish(ROWS)
    return Project.objects.get(slug="museum")


def test_they_go_to_the_records_that_name_them_and_stay(archive, museum):
    for name, height in {"A1_10": 10, "A1_2": 2, "Z9_1": 1}.items():
        draw(archive, f"late/{name}.png", height)
    summary = send(shutil.make_archive(archive.folder / "box", "zip", archive.folder / "late"))
    assert outcomes(summary) == {"changed": 1}
    assert problem(summary, "unused-file")["file"] == "box/Z9_1.png"
    assert Entry.objects.filter(batch=summary["batch"]).count() == 1
    run("correct", "museum", "A1", "題名", "茶壺", "--publish")
    run("set_default", "museum", "type", "文字", "--publish")
    assert heights(archive) == [2, 10]
    assert outcomes(archive.publish(ROWS, "--complete")) == {"unchanged": 2}


def test_a_newer_one_replaces_its_namesake_until_it_is_undone(archive, museum):
    draw(archive, "box/A1_1.png", 1)
    send(archive.file("box/a.csv", csv_text(ROWS)).parent)
    newer = send(draw(archive, "late/a1_1.PNG", 2), draw(archive, "late/A1_2.png", 3))
    assert heights(archive) == [2, 3]
    run("undo_batch", newer["batch"])
    run("set_default", "museum", "type", "文字", "--publish")
    archive.publish(ROWS)
    assert heights(archive) == [1]


def test_a_waiting_batch_gives_nothing_and_blocks_no_other_record(archive, museum):
    waiting = run_json("import_records", "museum", draw(archive, "late/A1_1.png", 1))["batch"]
    assert outcomes(archive.stage(ROWS)) == {"unchanged": 2}
    run("correct", "museum", "A2", "題名", "茶杯", "--publish")
    run("publish_batch", waiting)
    assert heights(archive) == [1]


def test_a_damaged_one_does_not_replace_a_sound_one(archive, museum):
    path = draw(archive, "late/A1_1.png", 1)
    send(path)
    path.write_bytes(path.read_bytes()[:30])
    assert codes(send(path)) == {"bad-image"}
    assert heights(archive) == [1]


@pytest.mark.parametrize(("template", "given"), [("圖/{編號}_*.png", [1]), ("{編號}/*.png", [])])
def test_a_loose_one_needs_no_folder_if_its_name_tells_the_record(archive, template, given):
    archive.map(naming(template))
    archive.publish(ROWS)
    send(draw(archive, "late/A1_1.png", 1))
    assert (heights(archive), heights(archive, "A2")) == (given, [])


def test_an_import_lists_the_files_that_no_record_uses(archive, museum):
    draw(archive, "box/A1_1.png", 1)
    draw(archive, "box/A3_1.png", 2)
    unused = problem(send(archive.file("box/a.csv", csv_text(ROWS)).parent), "unused-file")
    assert (unused["file"], unused["count"]) == ("box/A3_1.png", 1)


def test_a_merged_row_keeps_its_own_picture_among_namesakes(archive):
    archive.map(naming("{說明}"))
    for number in (1, 2, 3):
        draw(archive, f"box{number}/1.png", number)
        archive.file(f"box{number}/a.csv", csv_text([row(f"A{number}", note="1.png")]))
    send(archive.folder / "box1", archive.folder / "box2")
    send(archive.folder / "box3")
    for title in ("壺", "杯"):
        archive.publish(f"編號,題名\nA1,{title}\nA2,大{title}\n", "--merge")
    run("set_default", "museum", "type", "文字", "--publish")
    assert [heights(archive, key) for key in ("A1", "A2", "A3")] == [[1], [2], [3]]


def test_a_picture_given_to_one_record_is_for_it_alone(archive):
    archive.map(naming("*{編號}.png"))
    archive.publish(ROWS)
    museum, picture = Project.objects.get(slug="museum"), draw(archive, "own/A2.png", 5)
    run("publish_batch", corrections.correct(museum, "A1", {}, pictures=[picture]).pk)
    archive.publish(ROWS)
    assert (heights(archive), heights(archive, "A2")) == ([5], [])


def test_they_are_refused_as_a_whole_collection_or_if_no_field_names_pictures(archive, museum):
    path = draw(archive, "late/A1_1.png", 1)
    with pytest.raises(CommandError, match="no records"):
        send(path, "--complete")
    archive.map(MAPPING, "--publish")
    with pytest.raises(CommandError, match="Image"):
        send(path)


def test_a_typed_records_picture_outlives_a_merge_and_a_whole_row(archive, museum):
    typed = {"編號": ["B1"], "題名": ["碗"], "類別": ["瓷器"]}
    added = corrections.add_record(museum, typed, pictures=[draw(archive, "own/x.png", 5)])
    run("publish_batch", added.pk)
    archive.publish("編號,說明\nB1,青\n", "--merge")
    archive.publish([row("B1", "盤")])
    assert (archive.titles()["B1"], heights(archive, "B1")) == ("盤", [5])
