"""Decodes a scan into what a screen expects: upright, eight bits deep, in sRGB and on white.

libvips does the work a strip at a time, so a large scan is never in memory whole.
"""

import io
import logging
import math
import warnings
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from typing import Any, TypeVar

from PIL import Image, UnidentifiedImageError
from PIL.ExifTags import Base as Tag
from PIL.TiffImagePlugin import ImageFileDirectory_v2

from catalog.files.headers import Dimensions, Scan, turned

T = TypeVar("T")
# A `pyvips.Image`. The library has no types.
VipsImage = Any

# Values of the TIFF tags PhotometricInterpretation, SampleFormat and Compression.
_WHITE_IS_ZERO, _BLACK_IS_ZERO, _RGB, _PALETTE, _CMYK, _YCBCR = 0, 1, 2, 3, 5, 6
_UNSIGNED, _SIGNED = 1, 2
_JPEG = 7
_MOST_CHANNELS = 6
# Scanners put samples of 8 or 12 bits into wider fields without saying so.
_USUAL_WHITES = (2**8 - 1, 2**12 - 1, 2**16 - 1)
# Highlights in a scan that runs from 0.0 to 1.0 may overshoot this far.
_FLOAT_HEADROOM = 4


@cache
def vips() -> Any:
    """Imports pyvips on first use: it is heavy, and its threads would not survive a fork."""
    # It logs each unknown tag of a scan as a warning.
    logging.getLogger("pyvips").setLevel(logging.ERROR)
    import pyvips

    # Its cache would hold deleted files open. One thread to a request leaves cores for pages.
    pyvips.cache_set_max(0)
    pyvips.concurrency_set(1)
    return pyvips


def decode(
    scan: Scan, size: Dimensions, save: Callable[[VipsImage], T], spool: Path | None = None
) -> T:
    """Calls `save` with the scan as a screen shows it at that size, and returns its result.

    The pixels are read only as `save` asks for them. A picture that must be turned is held in
    memory meanwhile, or in the file `spool` if one is given.
    """
    if _suits_libvips(scan):
        with suppress(vips().Error):
            load = partial(_load, scan, jpeg_shrink(scan, size))
            picture = _for_screen(load, scan, turned(size, scan.orientation))
            return save(_upright(picture, scan.orientation, spool))
    # Pillow turns a TIFF as it unpacks it.
    orientation = 1 if scan.format == "TIFF" else scan.orientation
    load = partial(_load_tiff, _unpacked_by_pillow(scan), "none")
    return save(_upright(_for_screen(load, scan, turned(size, orientation)), orientation, spool))


def jpeg_shrink(scan: Scan, size: Dimensions) -> int:
    """The factor by which a JPEG's decoder can shrink it and still fill that size."""
    room = min(scan.size) // max(size) if scan.format == "JPEG" else 1
    return next((factor for factor in (8, 4, 2) if factor <= room), 1)


def _suits_libvips(scan: Scan) -> bool:
    """Whether libvips has a loader for the format, and understands a TIFF's colours."""
    if scan.format != "TIFF":
        return scan.format not in ("BMP", "JPEG2000", "HEIF", "AVIF")
    colours = scan.tag(Tag.PhotometricInterpretation)
    if scan.tag(Tag.SamplesPerPixel) > _MOST_CHANNELS:
        return False
    if colours in (_WHITE_IS_ZERO, _BLACK_IS_ZERO):
        return True
    if scan.tag(Tag.SampleFormat, _UNSIGNED) != _UNSIGNED or scan.tag(Tag.BitsPerSample) > 16:
        return False
    is_jpeg = scan.tag(Tag.Compression) == _JPEG
    return colours in (_RGB, _PALETTE, _CMYK) or (colours == _YCBCR and is_jpeg)


def _load(scan: Scan, shrink: int) -> VipsImage:
    """Opens the file with the loader for its format, and never one that libvips guesses."""
    if scan.tag(Tag.BitsPerSample) == 12 and scan.tag(Tag.SamplesPerPixel, 1) == 1:
        return _load_twelve_bits(scan)
    # A scan in one strip is over the loaders' own limits. `images` has limited its pixels.
    options: dict[str, Any] = {
        "JPEG": {"unlimited": True, "shrink": shrink},
        "PNG": {"unlimited": True},
        "TIFF": {"unlimited": True, "page": scan.frame},
    }
    load = getattr(vips().Image, f"{scan.format.lower()}load")
    image = load(
        str(scan.path), access="sequential", fail_on="error", **options.get(scan.format, {})
    )
    if image.width * image.height > math.prod(scan.size):
        raise vips().Error("The picture is larger than its header says.")
    if _is_negative(scan) and image.format in ("ushort", "uint"):
        # libvips has inverted these over the whole field, but their real depth is not known yet.
        grey = image[0].invert()
        return grey.bandjoin(image[1:]) if image.bands > 1 else grey
    return image


def _load_tiff(data: bytes, fail_on: str) -> VipsImage:
    return vips().Image.tiffload_buffer(data, access="sequential", fail_on=fail_on, unlimited=True)


def _is_negative(scan: Scan) -> bool:
    return scan.tag(Tag.PhotometricInterpretation, _BLACK_IS_ZERO) == _WHITE_IS_ZERO


def _load_twelve_bits(scan: Scan) -> VipsImage:
    """libvips has no samples of 12 bits, so a new header tells it of three of 4 bits for each."""
    header, tags = ImageFileDirectory_v2(), scan.tags
    kept = (Tag.ImageLength, Tag.Compression, Tag.InterColorProfile)
    layout = (Tag.RowsPerStrip, Tag.StripByteCounts, Tag.TileLength, Tag.TileByteCounts)
    header.update({tag: tags[tag] for tag in (*kept, *layout) if tag in tags})
    header.update({tag: 3 * tags[tag] for tag in (Tag.ImageWidth, Tag.TileWidth) if tag in tags})
    header[Tag.BitsPerSample], header[Tag.PhotometricInterpretation] = 4, _BLACK_IS_ZERO
    # Pillow counts these from the header's end, and libtiff takes them for tiles too.
    header[Tag.StripOffsets] = tags.get(Tag.StripOffsets) or tags[Tag.TileOffsets]
    header.save(data := io.BytesIO())
    data.write(scan.path.read_bytes())
    # libvips has stretched each digit from 0..15 to 0..255.
    digits = _load_tiff(data.getvalue(), "error").bandfold(factor=3) >> 4
    return digits.recomb([[256, 16, 1]]).cast("ushort")


def _unpacked_by_pillow(scan: Scan) -> bytes:
    """The samples as a plain TIFF, for a file that the bundled libvips cannot read.

    That is BMP, JPEG 2000, HEIC, AVIF, and TIFF in Lab, YCbCr, old-style JPEG, LZMA or Zstandard.
    libvips also stops at a faulty tag or checksum, which Pillow passes over.
    """
    # From a path, Pillow would scramble a turned TIFF.
    with scan.path.open("rb") as file, warnings.catch_warnings(action="ignore"):
        may_misread = file.read(2) == b"MM" or scan.tag(Tag.SampleFormat, _UNSIGNED) == _UNSIGNED
        image: Image.Image = Image.open(file, formats=[scan.format])
        # A HEIC file opens at its main picture, which need not be its first.
        if scan.frame:
            image.seek(scan.frame)
        if image.mode in ("I", "F") and may_misread:
            raise UnidentifiedImageError("Pillow may get these samples' sign or byte order wrong.")
        if image.has_transparency_data:
            image = image.convert("RGBA")
        elif image.mode in ("LAB", "YCbCr"):
            image = image.convert("RGB")
            image.info.pop("icc_profile", None)
        image.save(data := io.BytesIO(), "TIFF", compression="raw")
    return data.getvalue()


def _for_screen(load: Callable[[], VipsImage], scan: Scan, size: Dimensions) -> VipsImage:
    image = load()
    channels = 4 if image.interpretation == "cmyk" else 3 if image.bands >= 3 else 1
    # A TIFF's ExtraSamples of 0 is a channel of no stated meaning.
    has_opacity = image.bands > channels and scan.tag(Tag.ExtraSamples, 1) != 0
    if channels == 1 and image.format != "uchar":
        colours = _deep_grey(image[0], load()[0], scan)
    else:
        colours = image[:channels].cast("uchar", shift=True)
    if not has_opacity:
        return _in_srgb(_resized(colours, size), image)
    opacity = image[channels].cast("uchar", shift=True)
    # Flattened before it is shrunk, so that hidden colours stay hidden.
    return _resized(_in_srgb(colours, image).bandjoin(opacity).flatten(background=255), size)


def _deep_grey(levels: VipsImage, again: VipsImage, scan: Scan) -> VipsImage:
    """Scales grey to eight bits. It reads the file twice, as only the peak shows the real depth."""
    if is_float := levels.format in ("float", "double"):
        # An infinity or a NaN counts as zero.
        levels, again = ((each.abs() < 1e38).ifthenelse(each, 0) for each in (levels, again))
    least, peak = (statistics := again.stats())(0, 0)[0], statistics(1, 0)[0]
    black, white = (0, _float_white(peak)) if is_float else _integer_range(least, peak, scan)
    scale = 255 / (white - black)
    grey = levels.linear(scale, 0.5 - black * scale).cast("uchar")
    return grey.invert() if _is_negative(scan) else grey


def _float_white(peak: float) -> float:
    if peak <= _FLOAT_HEADROOM:
        return 1
    return next((white for white in _USUAL_WHITES if peak <= white), peak)


def _integer_range(least: float, peak: float, scan: Scan) -> tuple[int, int]:
    """The levels of black and white in a deep grey scan that has these extremes."""
    bits = scan.tag(Tag.BitsPerSample, 16)
    full = 2 ** (bits - (scan.tag(Tag.SampleFormat) == _SIGNED)) - 1
    stated = scan.tag(Tag.MaxSampleValue)
    if least < 0:
        return -full - 1, full
    if stated and peak <= stated < full:
        return 0, stated
    # A page in WhiteIsZero may rightly hold only small numbers.
    if bits < 16 or _is_negative(scan):
        return 0, full
    return 0, min(full, next((white for white in _USUAL_WHITES if peak <= white), full))


def _resized(picture: VipsImage, size: Dimensions) -> VipsImage:
    return picture.resize(size[0] / picture.width, vscale=size[1] / picture.height, kernel="cubic")


def _in_srgb(colours: VipsImage, source: VipsImage) -> VipsImage:
    """Applies the source's profile. One for other channels is passed over, as browsers do."""
    profile = source.get("icc-profile-data") if source.get_typeof("icc-profile-data") else b""
    space = {b"GRAY": "b-w", b"RGB ": "srgb", b"CMYK": "cmyk"}.get(profile[16:20])
    if colours.bands == 1 and space != "b-w":
        colours = colours.bandjoin([colours, colours])
    own_space = {1: "b-w", 3: "srgb", 4: "cmyk"}[colours.bands]
    colours = colours.copy(interpretation=own_space)
    if space == own_space:
        return colours.icc_transform("srgb", embedded=True, intent="perceptual")
    if own_space == "cmyk":
        paper = colours.invert()
        return (paper[:3] * paper[3] / 255 + 0.5).cast("uchar").copy(interpretation="srgb")
    return colours


def _upright(picture: VipsImage, orientation: int, spool: Path | None) -> VipsImage:
    # Turning reads across the rows, which memory and tiles allow but a stream does not.
    if orientation != 1 and spool:
        picture.tiffsave(str(spool), tile=True)
        picture = vips().Image.tiffload(str(spool))
    elif orientation != 1:
        picture = picture.copy_memory()
    picture = picture.copy()
    picture.set_type(vips().GValue.gint_type, "orientation", orientation)
    return picture.autorot()
