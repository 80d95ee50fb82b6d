"""A TIFF of several pages."""

import io
import os
import zipfile

import pytest
from PIL import Image, TiffImagePlugin

from catalog.files.decoding import vips
from tests.archive import MAPPING, PASSTHROUGH, outcomes, problem, row, run, run_json

RED, GREEN, BLUE = (255, 0, 0), (0, 255, 0), (0, 0, 255)
REDUCED, MASK = {254: 1}, {254: 4, 262: 4}


def tiff(*frames):
    """Each frame is a size, a colour and any tags."""
    with TiffImagePlugin.AppendingTiffWriter(written := io.BytesIO()) as file:
        for size, colour, *tags in frames:
            picture = Image.new("RGB", size, colour)
            picture.save(file, "TIFF", compression="tiff_lzw", tiffinfo=dict(*tags))
            file.newFrame()
        return written.getvalue()


THREE = tiff(((30, 40), RED), ((60, 20), GREEN), ((30, 10), BLUE))


@pytest.fixture
def deliver(archive):
    def deliver(content):
        archive.file("A1.tif", content)
        return archive.publish([row("A1")])

    archive.map(MAPPING.replace("[record]", '[record]\nimage = "{編號}.tif"'))
    return deliver


@pytest.fixture
def shown(archive, client):
    def seen(address):
        picture = Image.open(io.BytesIO(client.get(address).getvalue()))
        return picture.size, tuple(255 * (level > 127) for level in picture.getpixel((0, 0)))

    def shown():
        item = archive.items()["A1"]
        names = item.content.images
        copies = [seen(f"{item.path}images/{name}") for name in names]
        whole = "full/max/0/default.png"
        assert [seen(f"/iiif/{item.number}/{name}/{whole}") for name in names] == copies
        return copies

    return shown


def test_each_page_is_a_picture_and_stays_one(archive, deliver, shown, data_dir):
    deliver(THREE)
    for path in data_dir.glob("images/*/*"):
        os.utime(path, (0, 0))
    run("prune")
    assert shown() == [((30, 40), RED), ((60, 20), GREEN), ((30, 10), BLUE)]
    assert outcomes(deliver(THREE)) == {"unchanged": 1}
    assert "agree" in run("verify")


def test_pages_that_are_shrunk(deliver, shown):
    deliver(tiff(((3200, 20), RED), ((3200, 20), GREEN), ((3200, 40), BLUE)))
    assert shown() == [((1600, 10), RED), ((1600, 10), GREEN), ((1600, 20), BLUE)]


def test_thumbnails_are_not_pages(deliver, shown):
    deliver(tiff(((3, 4), BLUE, REDUCED), ((30, 40), RED), ((3, 4), BLUE, MASK), ((9, 9), GREEN)))
    assert shown() == [((30, 40), RED), ((9, 9), GREEN)]


def test_a_pyramids_levels_are_not_pages(deliver, shown):
    deliver(vips().Image.black(600, 600, bands=3).tiffsave_buffer(tile=True, pyramid=True))
    assert shown() == [((600, 600), (0, 0, 0))]


def test_a_file_that_is_cut_short_or_has_too_many_pages_is_named(deliver, monkeypatch):
    assert "cut short" in str(problem(deliver(THREE[: len(THREE) // 2]), "bad-image"))
    monkeypatch.setattr("catalog.files.images.MAX_PAGES", 2)
    assert "more than 2 pages" in str(problem(deliver(THREE), "bad-image"))


def test_dacatalog_carries_the_file_once(archive, deliver, tmp_path):
    deliver(THREE)
    before, packed = archive.items()["A1"].content.images, tmp_path / "out.zip"
    run("export_records", "museum", "--format=dacatalog", "--output", packed)
    assert len(zipfile.ZipFile(packed).namelist()) == 2
    archive.slug = "copy"
    archive.map(PASSTHROUGH.replace('"museum"', '"copy"'))
    run_json("import_records", "copy", packed, "--publish")
    assert (len(before), archive.items()["A1"].content.images) == (3, before)
