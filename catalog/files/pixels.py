"""Turns a scan into what a screen expects: upright, eight bits deep, in sRGB and on white."""

import io
import math
from contextlib import suppress
from typing import IO, Any, cast

from PIL import ExifTags, Image, ImageChops, ImageCms, ImageMath, TiffImagePlugin
from PIL.PngImagePlugin import PngImageFile, PngStream
from PIL.TiffImagePlugin import II, MM, TiffImageFile

Dimensions = tuple[int, int]

_Tag = ExifTags.Base
_WHITE_IS_ZERO, _BLACK_IS_ZERO = 0, 1
_UNSIGNED, _SIGNED = 1, 2
_TURNS = {
    2: Image.Transpose.FLIP_LEFT_RIGHT,
    3: Image.Transpose.ROTATE_180,
    4: Image.Transpose.FLIP_TOP_BOTTOM,
    5: Image.Transpose.TRANSPOSE,
    6: Image.Transpose.ROTATE_270,
    7: Image.Transpose.TRANSVERSE,
    8: Image.Transpose.ROTATE_90,
}
_SIDEWAYS = {_TURNS[orientation] for orientation in (5, 6, 7, 8)}
# Scanners put samples of 8 or 12 bits into wider fields without saying so.
_USUAL_WHITES = (2**8 - 1, 2**12 - 1, 2**16 - 1)
# Highlights in a scan that runs from 0.0 to 1.0 may overshoot this far.
_FLOAT_HEADROOM = 4
_PNG_SIGNATURE_LENGTH, _PNG_CHECKSUM_LENGTH = 8, 4

# Pillow can unpack these greys, but lists each for only one byte order or polarity.
for _order, _bits, _modes in (
    (II, 12, ("I;16", "I;12")),
    (MM, 12, ("I;16", "I;12")),
    (MM, 16, ("I;16B", "I;16B")),
    (II, 32, ("I", "I;32")),
    (MM, 32, ("I", "I;32B")),
):
    for _polarity in (_WHITE_IS_ZERO, _BLACK_IS_ZERO):
        _layout = (_order, _polarity, (_UNSIGNED,), 1, (_bits,), ())
        TiffImagePlugin.OPEN_INFO.setdefault(_layout, _modes)


def for_screen(image: Image.Image, side: int) -> Image.Image:
    """In RGB, within `side` pixels, and with none of the file's metadata.

    The image must be opened from a file object: from a path, Pillow scrambles a turned TIFF.
    """
    picture, turn = shrunk(image, side)
    paper = on_paper(picture, image.info.get("icc_profile"))
    return paper if turn is None else paper.transpose(turn)


def shrunk(image: Image.Image, side: int) -> tuple[Image.Image, Image.Transpose | None]:
    """In eight bits and its own colours, with the turn that it still needs."""
    image.draft("RGB", (side, side))
    _decode(image)
    # Pillow turns a TIFF as it decodes it.
    turn = None if isinstance(image, TiffImageFile) else turn_of(image)
    picture = _in_eight_bits(image)
    picture.thumbnail((side, side))
    return picture, turn


def on_paper(picture: Image.Image, profile: bytes | None) -> Image.Image:
    """In sRGB and on white."""
    paper = Image.new("RGB", picture.size, "white")
    opacity = picture.getchannel("A") if "A" in picture.getbands() else None
    paper.paste(_in_srgb(picture, profile), mask=opacity)
    return paper


def within(size: Dimensions, side: int) -> Dimensions:
    scale = min(1, side / max(size))
    return max(1, round(size[0] * scale)), max(1, round(size[1] * scale))


def upright_size(image: Image.Image) -> Dimensions:
    """Without decoding the image."""
    # Pillow gives a TIFF's size as it will be once turned.
    return image.size if isinstance(image, TiffImageFile) else turned(image.size, turn_of(image))


def turned(size: Dimensions, turn: Image.Transpose | None) -> Dimensions:
    return (size[1], size[0]) if turn in _SIDEWAYS else size


def _decode(image: Image.Image) -> None:
    # libtiff gives samples in the machine's byte order, and Pillow would swap these again.
    if isinstance(image, TiffImageFile) and image.tile[0].codec_name == "libtiff":
        layout, *rest = cast(tuple[Any, ...], image.tile[0].args)
        if layout.startswith(("I;16B", "I;32B", "F;32B")):
            image.tile = [image.tile[0]._replace(args=(layout.replace("B", "N"), *rest))]
    image.load()


def turn_of(image: Image.Image) -> Image.Transpose | None:
    """Not `exif_transpose`, which writes the EXIF data anew and fails on any odd tag in it."""
    if isinstance(image, PngImageFile) and image.tile:
        with suppress(Exception):
            _read_late_chunks(image)
    with suppress(Exception):
        # A PNG's own method would decode the whole picture.
        return _TURNS.get(Image.Image.getexif(image).get(_Tag.Orientation, 1))
    return None


def _read_late_chunks(image: PngImageFile) -> None:
    """A PNG may tell its orientation after its pixels."""
    file = cast(IO[bytes], image.fp)
    file.seek(_PNG_SIGNATURE_LENGTH)
    chunks = PngStream(file)
    while (chunk := chunks.read())[0] != b"IEND":
        kind, start, length = chunk
        if kind in (b"eXIf", b"tEXt", b"zTXt", b"iTXt"):
            chunks.call(kind, start, length)
            image.info.update(chunks.im_info)
        file.seek(start + length + _PNG_CHECKSUM_LENGTH)


def _in_eight_bits(image: Image.Image) -> Image.Image:
    """As L, LA, RGB, RGBA or CMYK, which can be shrunk smoothly and given to a profile."""
    if image.mode == "F" or image.mode.startswith("I"):
        return _deep_grey(image)
    if image.mode in ("1", "L", "LA", "La"):
        mode = "LA" if image.has_transparency_data else "L"
    elif image.mode == "CMYK":
        mode = "CMYK"
    else:
        mode = "RGBA" if image.has_transparency_data else "RGB"
    return image if image.mode == mode else image.convert(mode)


def _deep_grey(image: Image.Image) -> Image.Image:
    tags = dict(image.tag_v2) if isinstance(image, TiffImageFile) else {}
    levels = image if image.mode in ("I", "F") else image.convert("I")
    if image.mode == "F":
        # Zero times an infinity is NaN, and the greater of NaN and zero is zero.
        if not all(map(math.isfinite, _extremes(levels))):
            levels = ImageMath.lambda_eval(lambda m: m["max"](m["x"] + m["x"] * 0, 0.0), x=levels)
        black, white = 0.0, _float_white(_extremes(levels)[1])
    elif _extremes(levels)[0] < 0 and _first(tags, _Tag.SampleFormat) != _SIGNED:
        # Pillow holds unsigned 32 bits as signed.
        levels = ImageMath.lambda_eval(lambda m: (m["x"] >> 16) & 0xFFFF, x=levels)
        black, white = 0, 0xFFFF
    else:
        black, white = integer_range(*_extremes(levels), tags)
    scale = 255 / (white - black)
    grey = levels.point(lambda level: level * scale + (0.5 - black * scale)).convert("L")
    if _first(tags, _Tag.PhotometricInterpretation) == _WHITE_IS_ZERO:
        grey = ImageChops.invert(grey)
    if (clear := image.info.get("transparency")) is not None:
        opacity = ImageMath.lambda_eval(lambda m: m["notequal"](m["x"], clear) * 255, x=levels)
        grey.putalpha(opacity.convert("L"))
    return grey


def _float_white(peak: float) -> float:
    if peak <= _FLOAT_HEADROOM:
        return 1
    return next((white for white in _USUAL_WHITES if peak <= white), peak)


def integer_range(least: float, peak: float, tags: dict[int, Any]) -> tuple[int, int]:
    """The levels of black and white in a deep grey with these extremes and TIFF tags."""
    bits = _first(tags, _Tag.BitsPerSample) or 16
    full = 2 ** (bits - (_first(tags, _Tag.SampleFormat) == _SIGNED)) - 1
    stated = _first(tags, _Tag.MaxSampleValue)
    if least < 0:
        return -full - 1, full
    if stated and peak <= stated < full:
        return 0, stated
    # A page in WhiteIsZero may rightly hold only small numbers.
    if bits < 16 or _first(tags, _Tag.PhotometricInterpretation) == _WHITE_IS_ZERO:
        return 0, full
    return 0, min(full, next((white for white in _USUAL_WHITES if peak <= white), full))


def _extremes(levels: Image.Image) -> tuple[float, float]:
    return cast(tuple[float, float], levels.getextrema())


def _first(tags: dict[int, Any], tag: int) -> int | None:
    """Some tags have a value for each channel."""
    value = tags.get(tag)
    value = value[0] if isinstance(value, tuple) and value else value
    return value if isinstance(value, int) else None


def _in_srgb(picture: Image.Image, profile: bytes | None) -> Image.Image:
    """A profile that is broken, or is for other channels, is passed over as browsers do."""
    if profile:
        with suppress(ImageCms.PyCMSError, OSError, TypeError, ValueError):
            source = ImageCms.ImageCmsProfile(io.BytesIO(profile))
            mode = "RGB" if source.profile.xcolor_space == "RGB " else picture.mode
            if picture.mode != "CMYK" or mode == "CMYK":
                srgb = ImageCms.createProfile("sRGB")
                colours = picture.convert(mode.removesuffix("A"))
                return ImageCms.buildTransform(source, srgb, colours.mode, "RGB").apply(colours)
    return picture.convert("RGB")
