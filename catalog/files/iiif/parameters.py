"""Reads the parameters of an Image API 3 request, and says which sizes may be asked for."""

import math
import re
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from django.utils.translation import gettext as _

from catalog.files.headers import Dimensions

QUALITIES = ("default", "color", "gray", "bitonal")
MEDIA_TYPES = {"jpg": "image/jpeg", "png": "image/png"}

_WHOLE = "([0-9]{1,12})"
_DECIMAL = r"([0-9]{1,12}(?:\.[0-9]{1,30})?|\.[0-9]{1,30})"
# The limits of one answer, however large the picture is. JPEG cannot hold a much longer side.
MAX_AREA = 25_000_000
MAX_SIDE = 65_000
TILE = 512


class BadParameter(Exception):
    status = 400


class NeedsUpscaling(BadParameter):
    status = 501


class Region(NamedTuple):
    left: int
    top: int
    width: int
    height: int


@dataclass(frozen=True)
class ImageRequest:
    region: Region
    size: Dimensions
    is_mirrored: bool
    degrees: int
    quality: str
    format: str


def parse(whole: Dimensions, region: str, size: str, rotation: str, file: str) -> ImageRequest:
    quality, _dot, suffix = file.partition(".")
    if quality not in QUALITIES:
        raise _not_among("quality", QUALITIES)
    if suffix not in MEDIA_TYPES:
        raise _not_among("format", tuple(MEDIA_TYPES))
    turn = re.fullmatch(r"(!?)0*(0|90|180|270|360)(?:\.0+)?", rotation)
    if not turn:
        raise _not_among("rotation", ("0", "90", "180", "270", "!0", "!90", "!180", "!270"))
    part = _region(region, whole)
    scaled = _size(size, (part.width, part.height))
    return ImageRequest(part, scaled, bool(turn[1]), int(turn[2]) % 360, quality, suffix)


def _region(text: str, whole: Dimensions) -> Region:
    width, height = whole
    if text == "full":
        return Region(0, 0, width, height)
    if text == "square":
        side = min(whole)
        return Region((width - side) // 2, (height - side) // 2, side, side)
    if found := re.fullmatch(",".join([_WHOLE] * 4), text):
        left, top, across, down = map(int, found.groups())
    elif found := re.fullmatch("pct:" + ",".join([_DECIMAL] * 4), text):
        shares = zip(found.groups(), whole * 2, strict=True)
        left, top, across, down = (_rounded(Fraction(share) * side / 100) for share, side in shares)
    else:
        raise _not_among("region", ("full", "square", "x,y,w,h", "pct:x,y,w,h"))
    region = Region(left, top, min(across, width - left), min(down, height - top))
    if region.width < 1 or region.height < 1:
        message = _("The region holds no pixel of the picture, which is %(width)d by %(height)d.")
        raise BadParameter(message % {"width": width, "height": height})
    return region


def _size(text: str, region: Dimensions) -> Dimensions:
    form = text.removeprefix("^")
    if form == "max":
        return largest_answer(region)
    across, down = _scales(form, region)
    width, height = _rounded(region[0] * across), _rounded(region[1] * down)
    if across > 1 or down > 1:
        message = _("The size is larger than the region, which is %(width)d by %(height)d.")
        refusal = BadParameter if form == text else NeedsUpscaling
        raise refusal(message % {"width": region[0], "height": region[1]})
    if not (across and down and (width or height)):
        raise BadParameter(_("The size is less than one pixel."))
    # The last tile of a row may be a sliver.
    width, height = max(1, width), max(1, height)
    if form.startswith("!"):
        return largest_answer((width, height))
    if width * height > MAX_AREA or max(width, height) > MAX_SIDE:
        message = _("An answer can have at most %(area)s pixels, and %(side)s on a side.")
        raise BadParameter(message % {"area": f"{MAX_AREA:,}", "side": f"{MAX_SIDE:,}"})
    return width, height


def _scales(form: str, region: Dimensions) -> tuple[Fraction, Fraction]:
    if found := re.fullmatch(f"(!?){_WHOLE},{_WHOLE}", form):
        across, down = Fraction(int(found[2]), region[0]), Fraction(int(found[3]), region[1])
        if not found[1]:
            return across, down
        scale = min(across, down)
    elif found := re.fullmatch(f"{_WHOLE},", form):
        scale = Fraction(int(found[1]), region[0])
    elif found := re.fullmatch(f",{_WHOLE}", form):
        scale = Fraction(int(found[1]), region[1])
    elif found := re.fullmatch(f"pct:{_DECIMAL}", form):
        scale = Fraction(found[1]) / 100
    else:
        raise _not_among("size", ("max", "w,", ",h", "w,h", "!w,h", "pct:n"))
    return scale, scale


def _rounded(number: Fraction) -> int:
    return math.floor(number + Fraction(1, 2))


def _not_among(parameter: str, forms: tuple[str, ...]) -> BadParameter:
    message = _("The IIIF parameter “%(parameter)s” must be one of: %(forms)s")
    return BadParameter(message % {"parameter": parameter, "forms": " | ".join(forms)})


def largest_answer(size: Dimensions) -> Dimensions:
    """What IIIF's size `max` gives for a picture or region of this size."""
    scale = min(1, math.sqrt(MAX_AREA / math.prod(size)), MAX_SIDE / max(size))
    return max(1, int(size[0] * scale)), max(1, int(size[1] * scale))


def levels(size: Dimensions) -> list[Dimensions]:
    """The size, and each half of the one before, down to the first that fits one tile."""
    found = [size]
    while max(found[-1]) > TILE:
        width, height = found[-1]
        found.append((-(-width // 2), -(-height // 2)))
    return found
