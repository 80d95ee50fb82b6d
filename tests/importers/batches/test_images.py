import io
import struct

import pytest
from PIL import Image

from catalog.files import images
from tests.archive import MAPPING, codes, csv_text, outcomes, problem, row, run, run_json


def picture(size=(900, 600), colour="red", kind="PNG", **options):
    data = io.BytesIO()
    Image.new("RGB", size, colour).save(data, kind, **options)
    return data.getvalue()


@pytest.fixture(autouse=True)
def _description_names_the_image(archive):
    archive.map(MAPPING.replace("[record]", '[record]\nimage = "{說明}"'))


def deliver(archive, reference, folder="box"):
    archive.file(f"{folder}/a.csv", csv_text([row("A1", note=reference)]))
    return run_json("import_records", "museum", archive.folder / folder, "--publish")


def image_of(archive):
    (name,) = archive.items()["A1"].content.images
    return name


@pytest.mark.parametrize("reference", ["圖/A1.TIF", "a1.tif", "D:\\掃描\\圖\\A1.TIF"])
def test_a_delivered_image_is_kept_with_a_thumbnail(archive, reference):
    archive.file("box/圖/A1.TIF", picture(kind="TIFF"))
    assert not codes(deliver(archive, reference))
    with Image.open(images.path_of(image_of(archive), "thumbnail")) as thumbnail:
        assert (thumbnail.format, thumbnail.size) == ("JPEG", (400, 267))


def test_an_image_beside_a_single_file_is_found_and_outlives_the_delivery(archive):
    beside = archive.file("A1.png", picture())
    archive.publish([row("A1", note="A1.png")])
    name = image_of(archive)
    beside.unlink()
    run("set_default", "museum", "type", "文字", "--publish")
    assert image_of(archive) == name


def test_a_corrected_sheet_keeps_the_pictures_sent_before(archive):
    archive.file("box/A1.png", picture())
    deliver(archive, "A1.png")
    assert outcomes(deliver(archive, "A1.png", folder="later")) == {"unchanged": 1}


def test_a_new_picture_under_the_same_name_changes_the_record(archive):
    archive.file("box/A1.png", picture())
    deliver(archive, "A1.png")
    archive.file("box/A1.png", picture(colour="blue"))
    assert outcomes(deliver(archive, "A1.png")) == {"changed": 1}


def test_nothing_outside_the_delivery_is_read(archive, tmp_path):
    (tmp_path / "outside.png").write_bytes(picture())
    rows = [row("A1", note="../outside.png"), row("A2", note=str(tmp_path / "outside.png"))]
    assert problem(archive.publish(rows), "image-not-found")["count"] == 2


@pytest.mark.parametrize(("data", "cause"), [(picture()[:200], "damaged"), (picture(), "pixels")])
def test_an_unusable_image_is_left_out_with_the_cause(archive, monkeypatch, data, cause):
    if cause == "pixels":
        monkeypatch.setattr(images, "MAX_PIXELS", 1000)
    archive.file("box/A1.png", data)
    assert cause in problem(deliver(archive, "A1.png"), "bad-image")["message"]
    assert archive.items()["A1"].content.images == ()


def test_an_image_is_served_only_while_its_record_is_public(archive, client):
    archive.file("box/A1.png", picture())
    deliver(archive, "A1.png")
    address = f"{archive.items()['A1'].path}images/{image_of(archive)}"
    assert client.get(address)["Content-Type"].startswith("image/")
    run("withdraw", "museum", "A1", "--publish")
    assert client.get(address).status_code in (404, 410)


def test_a_fault_in_a_pictures_metadata_does_not_end_the_import(archive):
    entries = struct.pack("<HHII", 274, 3, 1, 6) + struct.pack("<HHI4s", 282, 2, 4, b"300")
    exif = b"Exif\0\0II*\0\x08\0\0\0\2\0" + entries + bytes(4)
    archive.file("box/A1.jpg", picture(kind="JPEG", exif=exif))
    assert not codes(deliver(archive, "A1.jpg"))
    with Image.open(images.path_of(image_of(archive), "display")) as copy:
        assert copy.size == (600, 900)


def test_an_earlier_releases_copies_are_made_again_once(archive, client):
    archive.file("box/A1.png", picture(colour="white"))
    deliver(archive, "A1.png")
    name = image_of(archive)
    copies = [images.path_of(name, size) for size in images.LONGEST_SIDE]
    for copy in copies:
        copy.write_bytes(picture(colour="black", kind="JPEG"))
    address = f"{archive.items()['A1'].path}images/{name}"
    # With no validator, a browser fetches it afresh after an hour.
    headers = client.head(address).headers
    assert headers["Cache-Control"] == "private, max-age=3600"
    assert not {"ETag", "Last-Modified"} & set(headers)
    run("verify")

    run("set_default", "museum", "type", "文字", "--publish")
    assert image_of(archive) == name
    for copy in copies:
        with Image.open(copy) as remade:
            assert remade.getpixel((0, 0)) == (255, 255, 255)
    files = [copy.stat().st_ino for copy in copies]
    assert images.keep(images.path_of(name, "original")) == name
    assert [copy.stat().st_ino for copy in copies] == files
    run("verify")


def delivered(archive, *names):
    """The kept name of each, all different."""
    return tuple(
        images.keep(archive.file(name, picture((8, 8 + place)))) for place, name in enumerate(names)
    )


@pytest.mark.parametrize(
    ("template", "value"),
    [
        ("{編號}_*.png", ""),
        ("{說明}", "圖\\a1_*"),
        ("*/{編號}_*.png", ""),
        ("{說明}", "A1_1.png; A1_2.png|A1_10.png"),
        ("圖/{編號}_{說明}.png", "1\n2\n10"),
    ],
)
def test_a_record_takes_several_pictures_in_order(archive, template, value):
    archive.map(MAPPING.replace("[record]", f'[record]\nimage = "{template}"'))
    kept = delivered(
        archive, *(f"box/圖/{name}.png" for name in ("A1_1", "A1_2", "A1_10", "A10_1"))
    )
    (unused,) = deliver(archive, value)["problems"]
    assert (unused["code"], unused["file"], unused["count"]) == (
        "unused-file",
        "box/圖/A10_1.png",
        1,
    )
    assert archive.items()["A1"].content.images == kept[:3]


def test_a_star_finds_pictures_beside_a_file_and_in_earlier_deliveries(archive):
    kept = delivered(archive, "圖/A[1]_2.png", "box/圖/A[1]_1.png")
    archive.publish([row("A1", note="圖/A[1]_*.png")])
    deliver(archive, "圖/A[1]_*.png")
    assert archive.items()["A1"].content.images == kept[::-1]


@pytest.mark.parametrize("value", ["*", "B_*.png", "../*.png"])
def test_a_star_that_matches_nothing_is_reported(archive, value):
    delivered(archive, "box/A1.png", "outside.png")
    source = archive.file("box/a.csv", csv_text([row("A1", note=value)]))
    summary = run_json("import_records", "museum", source, "--publish")
    assert value in problem(summary, "image-not-found")["message"]
    assert archive.items()["A1"].content.images == ()


def test_a_delivered_name_may_hold_a_semicolon(archive):
    kept = delivered(archive, "box/a;b.png")
    assert not codes(deliver(archive, "a;b.png"))
    assert archive.items()["A1"].content.images == kept
