import errno
import io
import os
import shutil
import threading
from collections import namedtuple

import pytest
from django.db import connection
from PIL import Image, ImageChops, ImageStat

from catalog.files import decoding, images
from catalog.files.iiif import parameters, pyramids, service_path
from catalog.models import Project, Record
from catalog.support.locks import KeptWaiting
from tests.catalogue import content, project, put
from unioncat.serving.queues import PAGES, PICTURES, queue_for

RED, GREEN, BLUE, WHITE = (255, 0, 0), (0, 255, 0), (0, 0, 255), (255, 255, 255)


def quarters(size):
    picture = Image.new("RGB", (2, 2))
    picture.putdata([RED, GREEN, BLUE, WHITE])
    return picture.resize(size, Image.Resampling.NEAREST)


@pytest.fixture
def keep(tmp_path):
    def keep(picture, **options):
        picture.save(tmp_path / "scan", "TIFF", **options)
        return images.keep(tmp_path / "scan")

    return keep


def publish(name, limit=1600, slug="museum"):
    into = project(slug)
    Project.objects.filter(pk=into.pk).update(image_size=limit)
    put({"A1": content(title="地圖", images=(name,))}, into)
    return Record.objects.get(project=into).pk


@pytest.fixture
def service(db, keep):
    name = keep(quarters((1200, 600)))
    return service_path(publish(name), name)


def picture_at(client, path):
    response = client.get(path, follow=True)
    assert response.status_code == 200, response.getvalue()
    picture = Image.open(io.BytesIO(response.getvalue()))
    assert response["Content-Type"] == picture.get_format_mimetype()
    assert not {"exif", "icc_profile", "xmp"} & set(picture.info)
    return picture


def test_the_information_names_tiles_and_sizes(client, service):
    redirect = client.get(service)
    assert (redirect.status_code, redirect["Access-Control-Allow-Origin"]) == (303, "*")
    response = client.get(redirect["Location"])
    assert response["Content-Type"].startswith("application/ld+json;profile=")
    information = response.json()
    assert information["id"] == f"http://testserver{service}"
    assert (information["width"], information["height"]) == (1200, 600)
    assert [size["width"] for size in information["sizes"]] == [300, 600, 1200]
    assert information["tiles"] == [{"width": 512, "scaleFactors": [1, 2, 4]}]
    plain = client.get(f"{service}/info.json", headers={"Accept": "application/json"})
    assert plain["Content-Type"] == "application/json"


def test_regions_sizes_and_rotations(client, service):
    for asked, size, corner in [
        ("full/max/0", (1200, 600), RED),
        ("full/^max/360", (1200, 600), RED),
        ("square/100,/90", (100, 100), BLUE),
        ("600,0,9999,300/,30/0", (60, 30), GREEN),
        ("pct:50,50,50.0,50/pct:12.5/0", (75, 38), WHITE),
        ("full/!100,5000/180", (100, 50), WHITE),
        ("full/^30,70/270", (70, 30), GREEN),
        ("full/300,/!0", (300, 150), GREEN),
        ("full/300,/!90", (150, 300), WHITE),
        ("1199,599,512,512/1,1/0", (1, 1), WHITE),
        ("0,599,1200,512/300,/0", (300, 1), BLUE),
    ]:
        picture = picture_at(client, f"{service}/{asked}/default.png")
        assert (picture.size, picture.getpixel((0, 0))) == (size, corner), asked


def test_qualities(client, service):
    grey = picture_at(client, f"{service}/full/max/0/gray.jpg")
    assert (grey.mode, 0 < grey.getpixel((0, 0)) < 200) == ("L", True)
    bitonal = picture_at(client, f"{service}/full/100,/0/bitonal.png")
    assert {level for _count, level in bitonal.getcolors()} == {0, 255}


def test_errors_have_their_status_and_are_open_to_any_origin(client, service):
    regions = [
        "1200,0,1,1",
        "0,0,0,5",
        "-1,0,5,5",
        "pct:100,0,5,5",
        "1,2,3",
        "０,0,5,5",
        "9" * 5000,
    ]
    bad_sizes = ["full", "0,", "5,0", "1201,", "!2000,3000", "pct:100.01", "pct:0.001", "pct:nan"]
    expected = {
        **{f"{region}/max/0/default.jpg": 400 for region in regions},
        **{f"full/{size}/0/default.jpg": 400 for size in bad_sizes},
        **{f"full/max/{turn}/default.jpg": 400 for turn in ("45", "-90", "450", "!!0")},
        **{f"full/max/0/{file}": 400 for file in ("native.jpg", "default.tif", "default")},
        **{f"full/^{size}/0/default.jpg": 501 for size in ("1201,", "pct:200", "!2000,3000")},
        "full/max/default.jpg": 404,
        "../x.jpg/info.json": 404,
    }
    for asked, status in expected.items():
        response = client.get(f"{service}/{asked}")
        assert response.status_code == status, asked
        assert response["Access-Control-Allow-Origin"] == "*"
    assert client.options(f"{service}/info.json")["Access-Control-Allow-Headers"] == "*"
    assert client.post(f"{service}/info.json").status_code == 405
    assert not pyramids.cache_folder().exists()


def test_an_answer_is_bounded():
    whole = (10_000, 10_000)
    with pytest.raises(parameters.BadParameter, match="at most 25,000,000 pixels"):
        parameters.parse(whole, "full", "5001,", "0", "default.jpg")
    assert parameters.parse(whole, "full", "!9000,9000", "0", "default.jpg").size == (5000, 5000)
    assert parameters.largest_answer((10_000, 10_000)) == (5000, 5000)
    assert parameters.largest_answer((130_000, 100)) == (65_000, 50)


def test_each_project_shows_a_shared_picture_at_its_own_size(client, db, keep):
    name = keep(quarters((2000, 1000)))
    for limit, largest, display, thumbnail in [
        (None, 2000, 1600, 400),
        (1800, 1800, 1600, 400),
        (1600, 1600, 1600, 400),
        (800, 800, 800, 400),
        (100, 100, 100, 100),
    ]:
        number = publish(name, limit, slug=f"limit-{limit}")
        service, route = service_path(number, name), f"/item/{number}/images/{name}"
        for path, width in {
            f"{service}/full/max/0/default.jpg": largest,
            f"{service}/0,0,9999,9999/^max/0/default.jpg": largest,
            f"{route}?size=largest": largest,
            f"{route}?size=original": display,
            route: display,
            f"{route}?size=thumbnail": thumbnail,
        }.items():
            assert picture_at(client, path).size == (width, width // 2), path
        assert client.get(f"{service}/info.json").json()["width"] == largest
        assert client.get(f"{service}/{largest},0,9,9/max/0/default.jpg").status_code == 400


def test_nothing_of_a_withdrawn_record_comes_from_any_cache(client, service):
    tile = f"{service}/full/max/0/default.jpg"
    known = {"If-None-Match": client.get(tile)["ETag"]}
    assert client.get(tile, headers=known).status_code == 304
    Project.objects.update(image_size=100)
    assert client.get(tile, headers=known).status_code == 200
    Record.objects.update(version=None)
    for path in (service, f"{service}/info.json", tile):
        assert client.get(path, headers=known).status_code == 404


def test_a_faulty_copy_from_an_earlier_release_does_not_show(client, db, keep):
    name = keep(quarters((300, 200)), tiffinfo={274: 6})
    Image.new("RGB", (300, 200)).save(images.path_of(name, "display"))
    picture = picture_at(client, f"{service_path(publish(name), name)}/full/max/0/default.png")
    assert (picture.size, picture.getpixel((0, 0))) == ((200, 300), BLUE)


def test_a_record_gives_no_picture_but_its_own(client, service, keep):
    other = service.rpartition("/")[0] + "/" + keep(quarters((20, 20)))
    assert client.get(f"{other}/full/max/0/default.jpg").status_code == 404


@pytest.mark.parametrize("size", [(1025, 1031), (2049, 1), (3, 1100)])
def test_the_tiles_of_each_level_make_up_the_picture(client, db, keep, size):
    name = keep(quarters(size))
    service = service_path(publish(name, None), name)
    for power, level in enumerate(parameters.levels(size)):
        whole, step = Image.new("RGB", level), 512 << power
        for left in range(0, size[0], step):
            for top in range(0, size[1], step):
                x, y = left >> power, top >> power
                across, down = min(512, level[0] - x), min(512, level[1] - y)
                asked = f"{left},{top},{step},{step}/{across},{down}/0/default.png"
                tile = picture_at(client, f"{service}/{asked}")
                assert tile.size == (across, down)
                whole.paste(tile, (x, y))
        difference = ImageStat.Stat(ImageChops.difference(whole, quarters(size).resize(level)))
        assert max(difference.mean) < (0.001 if power == 0 else 3) or min(size) < 4


def test_the_least_recently_used_goes(db, keep, settings):
    size = (350, 330)
    first, second, third = (
        keep(Image.frombytes("RGB", size, os.urandom(350 * 330 * 3))) for _ in range(3)
    )
    for age, name in enumerate((first, second)):
        pyramids.opened(name, size).close()
        os.utime(pyramids.cache_folder() / pyramids.file_name(name, size), (age, age))
    held = sum(path.stat().st_size for path in pyramids.cache_folder().iterdir())
    settings.PICTURE_CACHE_MB = 1.25 * held / 2**20
    for name in (first, third):
        pyramids.opened(name, size).close()
    left = {path.name for path in pyramids.cache_folder().iterdir()}
    assert left == {pyramids.file_name(name, size) for name in (first, third)}


def test_a_cleared_or_spoilt_cache_is_made_again(client, service):
    tile = f"{service}/full/max/0/default.png"
    expected = client.get(tile).content
    (pyramid,) = pyramids.cache_folder().iterdir()
    pyramid.write_bytes(pyramid.read_bytes()[:500])
    assert client.get(tile).content == expected
    shutil.rmtree(pyramids.cache_folder())
    assert client.get(tile).content == expected


@pytest.mark.parametrize("fault", [OSError(errno.ENOSPC, "No space"), KeptWaiting(), None])
def test_a_full_disk_or_a_long_queue_leaves_nothing_behind(client, service, monkeypatch, fault):
    def fail(*_arguments):
        raise fault

    tile = f"{service}/full/max/0/default.png"
    with monkeypatch.context() as patch:
        if fault:
            patch.setattr(os, "fsync", fail)
        else:
            patch.setattr(shutil, "disk_usage", lambda _path: namedtuple("Usage", "free")(1000))
        response = client.get(tile)
    assert (response.status_code, response["Access-Control-Allow-Origin"]) == (503, "*")
    assert not list(pyramids.cache_folder().iterdir())
    assert client.get(tile).status_code == 200


def test_a_crowd_prepares_a_picture_once(db, keep, monkeypatch):
    name, prepared, lengths = keep(quarters((900, 900))), [], []
    decode = decoding.decode
    monkeypatch.setattr(decoding, "decode", lambda *a, **k: prepared.append(1) or decode(*a, **k))

    def visit():
        with pyramids.opened(name, (900, 900)) as pyramid:
            lengths.append(len(pyramid.read()))
        connection.close()

    crowd = [threading.Thread(target=visit) for _ in range(4)]
    for each in crowd:
        each.start()
    for each in crowd:
        each.join()
    assert (len(prepared), len(lengths), len(set(lengths))) == (1, 4, 1)


def test_pictures_have_threads_of_their_own():
    assert queue_for(f"{service_path(1, 'a.jpg')}/info.json") == PICTURES != PAGES
