import errno
import io
import math
import random
import struct

import pytest
from PIL import Image, ImageCms, ImageFile

from catalog.errors import Refused
from catalog.files import headers, images
from tests.catalog.files import scans


def saved(image, kind, **options):
    data = io.BytesIO()
    image.save(data, kind, **options)
    return data.getvalue()


@pytest.fixture
def shown(settings, tmp_path):
    settings.DATA_DIR = tmp_path

    def display_copy(data):
        (tmp_path / "scan").write_bytes(data)
        with Image.open(images.path_of(images.keep(tmp_path / "scan"), "display")) as copy:
            assert not {"exif", "icc_profile"} & set(copy.info)
            return copy.copy()

    return display_copy


def greys(copy):
    """At the middle of each square of 16 pixels, row by row."""
    rows, columns = range(8, copy.height, 16), range(8, copy.width, 16)
    return [copy.getpixel((x, y))[1] for y in rows for x in columns]


def near(*levels):
    return pytest.approx(levels, abs=4)


def squares(mode="L"):
    levels = Image.frombytes("L", (3, 2), bytes([0, 50, 100, 150, 200, 250]))
    levels = levels.resize((48, 32), Image.Resampling.NEAREST)
    if mode == "I;16":
        return levels.convert("I").point(lambda level: level * 257).convert(mode)
    return levels.convert(mode)


UPRIGHT = {
    1: (0, 50, 100, 150, 200, 250),
    2: (100, 50, 0, 250, 200, 150),
    3: (250, 200, 150, 100, 50, 0),
    4: (150, 200, 250, 0, 50, 100),
    5: (0, 150, 50, 200, 100, 250),
    6: (150, 0, 200, 50, 250, 100),
    7: (250, 100, 200, 50, 150, 0),
    8: (100, 250, 50, 200, 0, 150),
}


@pytest.mark.parametrize(
    ("kind", "mode", "options"),
    [
        *((kind, "RGB", {}) for kind in ("JPEG", "PNG", "WEBP", "HEIF", "AVIF")),
        *(("TIFF", mode, {}) for mode in ("L", "P", "RGB", "RGBA", "CMYK", "I;16")),
        *(("TIFF", mode, {"compression": "tiff_lzw"}) for mode in ("L", "RGB", "I;16")),
    ],
)
def test_every_orientation_comes_out_upright(shown, kind, mode, options):
    for orientation, expected in UPRIGHT.items():
        exif = Image.Exif()
        exif[274] = orientation
        copy = shown(saved(squares(mode), kind, exif=exif.tobytes(), **options))
        assert copy.size == ((48, 32) if orientation < 5 else (32, 48))
        assert greys(copy) == near(*expected), orientation


@pytest.mark.parametrize(
    ("mode", "options"),
    [
        # As phones write them: in tiles, deeper than eight bits, or as a cut-out.
        ("RGB", {"tile_size": 64}),
        ("I;16", {}),
        ("RGBA", {}),
    ],
)
def test_the_forms_of_heic(shown, mode, options):
    copy = shown(saved(squares(mode).resize((192, 128), 0), "HEIF", **options))
    assert greys(copy.resize((48, 32), 0)) == near(*UPRIGHT[1])


def test_a_heic_shows_its_main_picture(shown):
    others = {"save_all": True, "append_images": [squares("RGB")], "primary_index": 1}
    assert greys(shown(saved(Image.new("RGB", (64, 64)), "HEIF", **others))) == near(*UPRIGHT[1])


@pytest.mark.parametrize("kind", ["HEIF", "AVIF"])
def test_a_phones_picture_that_is_cut_short_is_refused(shown, kind):
    with pytest.raises(Refused):
        shown(saved(Image.effect_noise((128, 128), 60).convert("RGB"), kind)[:-3000])


@pytest.mark.parametrize("kind", ["JPEG", "PNG", "WEBP"])
def test_a_resolution_given_as_text_does_not_hide_the_orientation(shown, kind):
    entries = struct.pack("<HHII", 274, 3, 1, 6) + struct.pack("<HHI4s", 282, 2, 4, b"300")
    exif = b"Exif\0\0II*\0\x08\0\0\0\2\0" + entries + bytes(4)
    assert greys(shown(saved(squares(), kind, exif=exif))) == near(*UPRIGHT[6])


@pytest.mark.parametrize("kind", ["JPEG", "PNG", "WEBP"])
def test_unreadable_exif_data_does_not_cost_the_picture(shown, kind):
    assert greys(shown(saved(squares(), kind, exif=b"Exif\0\0nonsense"))) == near(*UPRIGHT[1])


@pytest.mark.parametrize("deflate", [False, True])
@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize(
    ("code", "levels"),
    [
        ("12", [0, 2048, 4095]),
        ("H", [0, 2**15, 2**16 - 1]),
        ("I", [0, 2**31, 2**32 - 1]),
        ("f", [0.0, 0.5, 1.0]),
    ],
)
def test_deep_grey_in_either_polarity(shown, code, levels, order, deflate):
    for white_is_zero, expected in ((False, near(0, 128, 255)), (True, near(255, 128, 0))):
        data = scans.grey_tiff(levels, code, order, white_is_zero, deflate)
        assert greys(shown(data)) == expected


@pytest.mark.parametrize("form", [{}, {"order": ">", "deflate": True}])
@pytest.mark.parametrize(
    ("code", "levels", "tags"),
    [
        ("H", [0, 2048, 4095], {}),
        ("H", [0, 2**13, 2**14 - 1], {281: 2**14 - 1}),
        ("h", [-(2**15), 0, 2**15 - 1], {}),
        ("i", [0, 2**15, 2**16 - 1], {}),
        ("i", [0, 2**30, 2**31 - 1], {}),
        ("f", [0, 128, 255], {}),
        ("f", [0, 2**15, 2**16 - 1], {}),
        ("f", [-0.1, 0.5, 1.2], {}),
        ("f", [math.nan, 0.5, 1], {}),
        ("f", [math.inf, 0.5, 1], {}),
    ],
)
def test_the_real_depth_is_found(shown, code, levels, tags, form):
    assert greys(shown(scans.grey_tiff(levels, code, more=tags, **form))) == near(0, 128, 255)


def test_twelve_bits_in_tiles(shown):
    data = scans.grey_tiff([0, 2048, 4095], "12", ">", more={322: 48, 323: 16})
    # The strip's offset and length become the tile's.
    for strip, tile in ((273, 324), (279, 325)):
        data = data.replace(struct.pack(">HHI", strip, 3, 1), struct.pack(">HHI", tile, 3, 1))
    assert greys(shown(data)) == near(0, 128, 255)


@pytest.mark.parametrize(
    ("mode", "compression"),
    [
        *((mode, packing) for mode in ("RGB", "I;16", "I", "F") for packing in ("lzma", "zstd")),
        ("YCbCr", "tiff_lzw"),
        ("YCbCr", "jpeg"),
        ("RGBX", "raw"),
    ],
)
def test_rarer_kinds_of_tiff(shown, mode, compression):
    data = saved(squares(mode), "TIFF", compression=compression, tiffinfo={274: 6})
    assert greys(shown(data)) == near(*UPRIGHT[6])


def test_a_tag_out_of_range_does_not_cost_the_picture(shown):
    data = scans.grey_tiff([0, 128, 255], "B", more={274: 0, 296: 9})
    assert greys(shown(data)) == near(0, 128, 255)


@pytest.mark.parametrize("kind", ["PNG", "JPEG2000"])
def test_sixteen_bits_in_other_formats(shown, kind):
    assert greys(shown(saved(squares("I;16"), kind))) == near(*UPRIGHT[1])


ADOBE = scans.rgb_profile(*scans.ADOBE_RGB)


@pytest.mark.parametrize(
    ("kind", "mode", "colour", "profile", "expected"),
    [
        *(
            (kind, "RGB", (100, 160, 80), ADOBE, (57, 161, 73))
            for kind in ("JPEG", "PNG", "TIFF", "WEBP")
        ),
        ("PNG", "P", (100, 160, 80), ADOBE, (57, 161, 73)),
        ("PNG", "RGBA", (100, 160, 80, 128), ADOBE, (156, 208, 164)),
        ("TIFF", "RGB", (128, 128, 128), scans.rgb_profile(*scans.PROPHOTO), (146, 146, 146)),
        ("JPEG", "L", 128, scans.grey_profile(1.0), (188, 188, 188)),
        ("PNG", "LA", (128, 255), scans.grey_profile(1.0), (188, 188, 188)),
        ("TIFF", "I;16", 2**15, scans.grey_profile(1.0), (188, 188, 188)),
        ("TIFF", "L", 128, scans.rgb_profile(*scans.PROPHOTO), (146, 146, 146)),
        ("JPEG", "CMYK", (255, 0, 0, 0), scans.cmyk_profile(), (119, 119, 119)),
        ("TIFF", "CMYK", (255, 0, 0, 0), scans.cmyk_profile(), (119, 119, 119)),
        # None, a broken one, or one for other channels.
        ("TIFF", "CMYK", (255, 0, 0, 0), None, (0, 255, 255)),
        ("TIFF", "CMYK", (255, 0, 0, 0), ADOBE, (0, 255, 255)),
        ("JPEG", "RGB", (100, 160, 80), ADOBE[:200], (100, 160, 80)),
        ("JPEG", "RGB", (100, 160, 80), b"nonsense", (100, 160, 80)),
        ("JPEG", "RGB", (100, 160, 80), scans.cmyk_profile(), (100, 160, 80)),
        ("JPEG", "RGB", (100, 160, 80), scans.grey_profile(1.0), (100, 160, 80)),
    ],
    ids=lambda value: "profile" if isinstance(value, bytes) else None,
)
def test_colours_come_out_in_srgb(shown, kind, mode, colour, profile, expected):
    data = saved(Image.new(mode, (16, 16), colour), kind, icc_profile=profile, lossless=True)
    assert shown(data).getpixel((8, 8)) == near(*expected)


@pytest.mark.parametrize("profile", [None, "LAB", "sRGB"])
def test_lab(shown, profile):
    profile = profile and ImageCms.ImageCmsProfile(ImageCms.createProfile(profile)).tobytes()
    # L* 50, a* -30 and b* 30, as TIFF writes them.
    green = Image.frombytes("LAB", (16, 16), struct.pack("Bbb", 128, -30, 30) * 256)
    assert shown(saved(green, "TIFF", icc_profile=profile)).getpixel((8, 8)) == near(75, 132, 66)


@pytest.mark.parametrize(
    ("kind", "mode"), [("GIF", "P"), ("PNG", "P"), ("PNG", "L"), ("PNG", "I;16")]
)
def test_a_transparent_colour_is_white(shown, kind, mode):
    assert greys(shown(saved(squares(mode), kind, transparency=0))) == near(255, *UPRIGHT[1][1:])


@pytest.mark.parametrize("error", [TypeError, KeyError, struct.error, EOFError, MemoryError])
def test_any_error_of_the_decoder_is_a_refusal(shown, monkeypatch, error):
    def fail(_image):
        raise error

    data = saved(squares(), "BMP")
    monkeypatch.setattr(ImageFile.ImageFile, "load", fail)
    with pytest.raises(Refused, match="damaged"):
        shown(data)


@pytest.mark.parametrize("kind", headers.SUFFIXES)
def test_a_spoilt_file_is_shown_or_refused(shown, kind):
    exif, chance, refused = Image.Exif(), random.Random(1), 0
    exif.update({274: 6, 282: 300, 305: "scanner"})
    whole = saved(squares("RGB"), kind, exif=exif.tobytes(), icc_profile=ADOBE)
    for _ in range(60):
        data = bytearray(whole)
        for _ in range(3):
            data[chance.randrange(min(len(data), 200))] = chance.randrange(256)
        try:
            shown(data)
        except Refused:
            refused += 1
    assert refused


def test_a_full_disk_is_not_the_pictures_fault(shown, monkeypatch):
    def fail(*_arguments, **_options):
        raise OSError(errno.ENOSPC, "No space left on device")

    data = saved(squares(), "PNG")
    monkeypatch.setattr(Image.Image, "save", fail)
    with pytest.raises(OSError, match="No space"):
        shown(data)
