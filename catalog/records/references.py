"""Reads the file names, addresses and points on the map that a source field refers to."""

import re
import unicodedata

from django.utils.translation import gettext as _

_MARKS = "|｜;；\n"
_MARK = re.compile(f"[{_MARKS}]")
_ADDRESS = re.compile(r"https?://", re.IGNORECASE)
_BEFORE_ADDRESS = re.compile(rf"[{_MARKS}][^\S\n]*(?=https?://)", re.IGNORECASE)
_PICTURE = re.compile(r"\.(?:jpe?g|png|gif|tiff?|webp|bmp|jp2)\Z", re.IGNORECASE)
_STEP_END = re.compile(r"[?#&/]")
_NUMBER = r"([-+]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+))°?"
_PAIR = re.compile(rf"{_NUMBER} ?, ?{_NUMBER}")
# No number of degrees is this large, and no grid's coordinate is so small.
_LEAST_METRES = 1000


def may_be_several(text: str) -> bool:
    return _MARK.search(text) is not None


def is_picture_name(text: str) -> bool:
    return _PICTURE.search(text) is not None


def looks_like_picture(reference: str) -> bool:
    """Whether it is a picture's name, or an address such as /a.tif/full or /get?file=a.jpg&s=2."""
    steps = _STEP_END.split(reference) if _ADDRESS.match(reference) else [reference]
    return any(map(is_picture_name, steps))


def references_in(text: str) -> list[str]:
    """Splits a text. An address may hold a bar or a semicolon, so only another address ends it."""
    *others, last = _BEFORE_ADDRESS.split(text)
    runs = [run.strip().rstrip(_MARKS + " ") for run in others] + [last.strip()]
    pieces = (each for run in runs for each in ([run] if _ADDRESS.match(run) else _MARK.split(run)))
    return [piece for each in pieces if (piece := each.strip())]


def read_point(text: str) -> tuple[float, float]:
    """Latitude and longitude. Raises ValueError with the likely cause, for a librarian to read."""
    plain = " ".join(unicodedata.normalize("NFKC", text).replace("−", "-").split())
    if not (pair := _PAIR.fullmatch(plain.strip("()[] "))):
        raise ValueError(_("Write the latitude and the longitude in degrees, as in 23.0,120.2."))
    latitude, longitude = map(float, pair.groups())
    if latitude == longitude == 0:
        raise ValueError(_("0,0 usually means that the place is not known."))
    if abs(latitude) <= 90 and abs(longitude) <= 180:
        return latitude, longitude
    if abs(longitude) <= 90 and abs(latitude) <= 180:
        raise ValueError(_("The two seem to be swapped: the latitude comes first."))
    if min(abs(latitude), abs(longitude)) >= _LEAST_METRES:
        raise ValueError(_("It seems to be in metres, as TWD97 is. Convert it to degrees."))
    raise ValueError(_("A latitude is at most 90 degrees, and a longitude 180."))
