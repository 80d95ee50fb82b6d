"""A pyramid and a display copy have the pixels that Pillow, a second decoder, finds in the scan."""

import io
import struct
import zlib

import pytest
from PIL import Image, ImageChops, ImageCms, ImageFile, ImageOps, ImageStat, TiffImagePlugin

from catalog.errors import Refused
from catalog.files import headers, images
from catalog.files.iiif import pyramids
from tests.catalog.files import scans

pytestmark = pytest.mark.django_db
ADOBE = scans.rgb_profile(*scans.ADOBE_RGB)


def saved(mode, kind, orientation=1, **options):
    ramp = Image.linear_gradient("L").resize((96, 64))
    bands = [ramp, ramp.rotate(90), ramp.rotate(180), ramp.rotate(30)]
    picture = Image.merge("RGBA", bands)
    if mode == "I;16":
        picture = ramp.convert("I").point(lambda level: level * 16)
    elif "A" not in mode:
        picture = picture.convert("RGB")
    data, exif = io.BytesIO(), Image.Exif()
    exif[274] = orientation
    picture.convert(mode).save(data, kind, exif=exif, **options)
    return data.getvalue()


def with_late_exif(png):
    exif = Image.Exif()
    exif[274] = 6
    chunk = b"eXIf" + exif.tobytes()[6:]
    late = struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk))
    return png[:-12] + late + png[-12:]


SCANS = {
    **{f"TIFF turned {turn}": saved("RGB", "TIFF", turn) for turn in range(1, 9)},
    **{f"TIFF {mode}": saved(mode, "TIFF") for mode in ("1", "L", "LA", "P", "RGBA", "CMYK")},
    **{f"PNG {mode}": saved(mode, "PNG", 6) for mode in ("1", "LA", "P", "RGBA", "I;16")},
    **{f"JPEG {mode}": saved(mode, "JPEG", 5) for mode in ("L", "RGB", "CMYK")},
    **{f"Adobe {kind}": saved("RGB", kind, icc_profile=ADOBE) for kind in ("JPEG", "PNG", "TIFF")},
    "CMYK profile": saved("CMYK", "TIFF", icc_profile=scans.cmyk_profile()),
    "LZW": saved("RGB", "TIFF", 8, compression="tiff_lzw"),
    "clear colour": saved("P", "PNG", transparency=0),
    "late EXIF": with_late_exif(saved("RGB", "PNG")),
    **{kind: saved("RGB", kind, 6) for kind in ("WEBP", "BMP", "GIF", "JPEG2000")},
}
# Each runs from black through middle grey to white.
DEEP_GREYS = {
    "12 bits in 16": scans.grey_tiff([0, 2048, 4095], "H"),
    "WhiteIsZero": scans.grey_tiff([2**16 - 1, 2**15, 0], "H", ">", True, True),
    "12 bits": scans.grey_tiff([0, 2048, 4095], "12"),
    "float": scans.grey_tiff([0.0, 0.5, 1.0], "f"),
}


def distance(one, other):
    assert one.size == other.size
    return max(ImageStat.Stat(ImageChops.difference(one, other)).mean)


def as_pillow_shows(data):
    image = ImageOps.exif_transpose(Image.open(io.BytesIO(data)))
    if image.mode == "I;16":
        image = image.point(lambda level: level / 16).convert("L")
    if profile := image.info.get("icc_profile"):
        srgb = ImageCms.createProfile("sRGB")
        image = ImageCms.profileToProfile(image, io.BytesIO(profile), srgb, outputMode="RGB")
    paper = Image.new("RGBA", image.size, "white")
    return Image.alpha_composite(paper, image.convert("RGBA")).convert("RGB")


@pytest.mark.slow
def test_a_pyramid_is_the_picture_for_the_screen(tmp_path):
    ramp = as_pillow_shows(scans.grey_tiff([0, 128, 255], "B"))
    for label, data in (SCANS | DEEP_GREYS).items():
        expected = ramp if label in DEEP_GREYS else as_pillow_shows(data)
        (tmp_path / "scan").write_bytes(data)
        name = images.keep(tmp_path / "scan")
        with Image.open(images.path_of(name, "display")) as display:
            assert distance(display, expected) < 20, label
        for limit in (None, 40):
            size = images.public_size(name, limit)
            with pyramids.opened(name, size) as file:
                found = Image.open(file).convert("RGB")
            wanted = expected.resize(headers.within(expected.size, limit or 1600))
            assert distance(found, wanted) < (10 if limit else 0.6), (label, limit)


def test_the_common_formats_are_never_decoded_whole(tmp_path, monkeypatch):
    for decoder in (ImageFile.ImageFile, TiffImagePlugin.TiffImageFile):
        monkeypatch.setattr(decoder, "load", None)
    for label, data in (SCANS | DEEP_GREYS).items():
        if label not in ("BMP", "JPEG2000"):
            (tmp_path / "scan").write_bytes(data)
            assert images.is_kept(images.keep(tmp_path / "scan")), label


@pytest.mark.parametrize("size", [(96, 64), (3300, 64)])
@pytest.mark.parametrize("kind", ["JPEG", "PNG", "TIFF"])
def test_a_scan_that_is_cut_short_is_refused(tmp_path, kind, size):
    Image.effect_noise(size, 40).save(data := io.BytesIO(), kind)
    (tmp_path / "scan").write_bytes(data.getvalue()[: data.tell() * 3 // 4])
    with pytest.raises(Refused, match="damaged"):
        images.keep(tmp_path / "scan")
