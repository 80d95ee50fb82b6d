"""Whose a delivered file is, and how the work of finding it grows."""

import cProfile
import pstats

import pytest
from PIL import Image

from catalog.files import images
from tests.archive import MAPPING, csv_text, outcomes, row, run, run_json


def name_pictures(archive, templates):
    archive.map(MAPPING.replace("[record]", f"[record]\nimage = {templates!r}"))


def send(archive, folder, rows=(), pictures=None, flags=("--publish",)):
    """`pictures` gives each file's height, which tells it from the others."""
    for name, height in (pictures or {}).items():
        Image.new("RGB", (8, height)).save(archive.file(f"{folder}/{name}", b""))
    if rows:
        archive.file(f"{folder}/a.csv", csv_text(rows))
    return run_json("import_records", "museum", archive.folder / folder, *flags)


def heights(archive):
    def height_of(name):
        with Image.open(images.path_of(name, "original")) as picture:
            return picture.height

    return {key: list(map(height_of, item.content.images)) for key, item in archive.items().items()}


ROWS, PICTURES = [row("A1"), row("A1-1")], {"A1-2.jpg": 1, "a1-1-1.JPG": 2}
RIGHT = {"A1": [1], "A1-1": [2]}


@pytest.mark.parametrize(
    ("templates", "keys", "files"),
    [
        ("{編號}-*.jpg", ("A1", "A1-1"), ("A1-2.jpg", "A1-1-1.jpg")),
        ("{編號}*.jpg", ("A1", "A10"), ("A1a.jpg", "A10.jpg")),
        ("*{編號}.jpg", ("1", "21"), ("p1.jpg", "p21.jpg")),
        ("圖/{編號}*/*.jpg", ("A1", "A10"), ("圖/A1 壺/1.jpg", "圖/A10 杯/1.jpg")),
        ("{編號}/{編號}-*.jpg", ("A1", "A1-1"), ("A1/A1-1-1.jpg", "A1-1/A1-1-1.jpg")),
        (["{編號}.jpg", "{編號}-*.jpg"], ("A1", "A1-1"), ("A1-2.jpg", "A1-1.jpg")),
    ],
)
def test_a_file_belongs_to_the_longest_key_that_claims_it(archive, templates, keys, files):
    name_pictures(archive, templates)
    send(archive, "box", list(map(row, keys)), dict(zip(files, (1, 2), strict=True)))
    run("set_default", "museum", "type", "文字", "--publish")
    assert heights(archive) == dict(zip(keys, ([1], [2]), strict=True))


def test_also_where_files_are_named_after_another_field(archive):
    name_pictures(archive, "{說明}-*.jpg")
    send(archive, "box", [row("X", note="A1"), row("Y", note="A1-1")], PICTURES)
    assert heights(archive) == {"X": [1], "Y": [2]}
    assert outcomes(send(archive, "again", [row("X", note="A1")])) == {"unchanged": 1}


def test_a_file_that_no_longer_key_claims_stays(archive):
    name_pictures(archive, "{編號}-*.jpg")
    send(archive, "box", ROWS, {"A1-1.jpg": 1, "A1-2-1.jpg": 2})
    assert heights(archive) == {"A1": [1, 2], "A1-1": []}


@pytest.mark.parametrize("order", [ROWS, ROWS[::-1]], ids=["longer key later", "longer key first"])
def test_whichever_key_comes_first(archive, order):
    name_pictures(archive, "{編號}-*.jpg")
    send(archive, "first", order[:1], PICTURES)
    send(archive, "second", order[1:])
    assert heights(archive) == RIGHT


@pytest.mark.parametrize("folder", ["", "圖/", "{編號}/"])
def test_late_pictures_too(archive, folder):
    name_pictures(archive, folder + "{編號}-*.jpg")
    send(archive, "first", ROWS)
    files = [archive.file(name, b"") for name in PICTURES]
    for path, height in zip(files, PICTURES.values(), strict=True):
        Image.new("RGB", (8, height)).save(path)
        assert outcomes(run_json("import_records", "museum", path, "--publish")) == {"changed": 1}
    assert heights(archive) == RIGHT


def test_the_pictures_of_a_row_that_is_held_back_go_to_no_other(archive):
    name_pictures(archive, "{編號}-*.jpg")
    send(archive, "box", [row("A1"), row("A1-1", title="")], PICTURES)
    assert heights(archive) == {"A1": [1]}


def calls(work):
    with cProfile.Profile() as profile:
        work()
    return pstats.Stats(profile).total_calls


@pytest.mark.slow
def test_a_folder_for_each_object_takes_steps_in_proportion(archive):
    def steps(count):
        keys = [f"N{count}-{number}" for number in range(count)]
        files = {f"photos/{key}/01.jpg": 1 for key in keys}
        send(archive, f"box{count}", list(map(row, keys)), files, flags=())
        return calls(lambda: send(archive, f"box{count}"))

    name_pictures(archive, "{編號}/01.jpg")
    _first, few, some, many = map(steps, (1, 2, 22, 222))
    assert (many - some) / 200 < 1.2 * (some - few) / 20
    assert list(heights(archive).values()) == [[1]] * 247


@pytest.mark.slow
@pytest.mark.parametrize("template", ["{編號}/01.jpg", "{編號}/*.jpg"])
def test_a_row_takes_no_more_steps_after_many_uploads_of_late_pictures(archive, template):
    def steps_a_row():
        few, many = (calls(lambda n=n: archive.stage(rows[:n])) for n in (50, 150))
        return (many - few) / 100

    name_pictures(archive, template)
    rows = [row(f"A{number}") for number in range(150)]
    archive.publish(rows[:20])
    send(archive, "late0", pictures={"A0/01.jpg": 1})
    before = steps_a_row()
    for number in range(1, 20):
        send(archive, f"late{number}", pictures={f"A{number}/01.jpg": 1})
    assert steps_a_row() < 1.1 * before
    assert list(heights(archive).values()) == [[1]] * 20
