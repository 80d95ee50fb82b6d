"""Decodes a scan strip by strip, so that a large one need never be in memory whole.

libvips only unpacks and shrinks the samples. What they mean is left to `pixels`.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

from PIL import ExifTags, Image
from PIL.TiffImagePlugin import TiffImageFile

from catalog.files import pixels
from catalog.files.pixels import Dimensions
from catalog.files.vips import vips

# Pillow takes four bytes a pixel, and makes a few copies.
MAX_PIXELS_AT_ONCE = 16_000_000
_STRIP_PIXELS = 500_000
_Tag = ExifTags.Base
_LOADERS = {"JPEG": "jpegload", "MPO": "jpegload", "PNG": "pngload", "TIFF": "tiffload"}
_DEEP_GREYS = ("I;16", "I;16B")
_MODES = ("1", "L", "LA", "P", "RGB", "RGBA", "CMYK", *_DEEP_GREYS)
_MODES_BY_BANDS = {1: "L", 2: "LA", 3: "RGB", 4: "RGBA"}


class _NotStreamed(Exception):
    """libvips would read these samples otherwise than Pillow does."""


def is_large(image: Image.Image, side: int) -> bool:
    """Whether decoding it for that side takes much memory. A JPEG can skip most of its pixels."""
    image.draft("RGB", (side, side))
    return math.prod(image.size) > MAX_PIXELS_AT_ONCE


def write_rgb(
    path: Path, image: Image.Image, size: Dimensions, raw: IO[bytes]
) -> Image.Transpose | None:
    """Writes bare sRGB rows, and gives the turn that makes them an upright picture of that size.

    `image` is the file at `path`, opened and not yet decoded.
    """
    profile, start = image.info.get("icc_profile"), raw.tell()
    if is_large(image, max(size)):
        turn = pixels.turn_of(image)
        # Pillow has the last word on a file that libvips cannot read.
        with suppress(_NotStreamed, vips().Error):
            _write(_streamed(path, image, pixels.turned(size, turn)), profile, raw)
            return turn
        raw.seek(start)
        raw.truncate()
    picture, turn = pixels.shrunk(image, max(size))
    # The two ways of rounding a side may differ by a pixel.
    if picture.size != (stored := pixels.turned(size, turn)):
        picture = picture.resize(stored)
    _write(_cut(picture), image.info.get("icc_profile"), raw)
    return turn


def _write(strips: Iterator[Image.Image], profile: bytes | None, raw: IO[bytes]) -> None:
    for strip in strips:
        raw.write(pixels.on_paper(strip, profile).tobytes())
    raw.flush()


def _cut(picture: Image.Image) -> Iterator[Image.Image]:
    for top, rows in _rows(picture.height, math.prod(picture.size)):
        yield picture.crop((0, top, picture.width, top + rows))


def _rows(height: int, source_pixels: int) -> Iterator[tuple[int, int]]:
    step = max(1, height * _STRIP_PIXELS // source_pixels)
    return ((top, min(step, height - top)) for top in range(0, height, step))


def _streamed(path: Path, image: Image.Image, size: Dimensions) -> Iterator[Image.Image]:
    scan = _in_eight_bits(path, image)
    mode = "CMYK" if image.mode == "CMYK" else _MODES_BY_BANDS.get(scan.bands)
    if not mode or Image.getmodebands(mode) != scan.bands:
        raise _NotStreamed
    source_pixels, packed = scan.width * scan.height, mode
    if (scan.width, scan.height) != size:
        # Multiplied by opacity, as Pillow does it, so that hidden colours stay hidden.
        if mode.endswith("A"):
            colours, opacity = scan[:-1], scan[-1]
            scan = ((colours * opacity) / 255 + 0.5).cast("uchar").bandjoin(opacity)
            packed = mode.replace("A", "a")
        scan = scan.resize(size[0] / scan.width, vscale=size[1] / scan.height)
    region = vips().Region.new(scan)
    for top, rows in _rows(size[1], source_pixels):
        samples = region.fetch(0, top, size[0], rows)
        yield Image.frombytes(packed, (size[0], rows), samples).convert(mode)


def _in_eight_bits(path: Path, image: Image.Image) -> Any:
    if image.format not in _LOADERS or image.mode not in _MODES:
        raise _NotStreamed
    tags = dict(image.tag_v2) if isinstance(image, TiffImageFile) else {}
    scan = _loaded(path, image)
    # Opacity that is multiplied in, or a channel that is none; and samples of 12 bits.
    if tags.get(_Tag.ExtraSamples, ()) not in ((), (2,)) or 12 in tags.get(_Tag.BitsPerSample, ()):
        raise _NotStreamed
    if image.mode in _DEEP_GREYS and (scan.format, scan.bands) == ("ushort", 1):
        return _deep_grey(scan, _loaded(path, image), tags)
    if image.mode in _DEEP_GREYS or scan.format not in ("uchar", "ushort"):
        raise _NotStreamed
    return scan if scan.format == "uchar" else (scan >> 8).cast("uchar")


def _deep_grey(scan: Any, again: Any, tags: dict[int, Any]) -> Any:
    """The file is read twice, since its real depth shows only in its peak."""
    # libvips has turned WhiteIsZero round already.
    is_negative = tags.get(_Tag.PhotometricInterpretation) == 0
    scan, again = (scan.invert(), again.invert()) if is_negative else (scan, again)
    _black, white = pixels.integer_range(0, again.max(), tags)
    grey = scan.linear(255 / white, 0.5).cast("uchar")
    return (grey.invert() if is_negative else grey).copy(interpretation="b-w")


def _loaded(path: Path, image: Image.Image) -> Any:
    """By the loader for the format that Pillow found, and never by one that libvips guesses."""
    load = getattr(vips().Image, _LOADERS[str(image.format)])
    # A scan in one strip is over libtiff's usual limit. `images` has limited its pixels.
    page = {"page": image.tell()} if image.format == "TIFF" else {}
    return load(str(path), access="sequential", fail_on="error", unlimited=True, **page)
