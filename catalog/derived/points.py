"""Reads a point on the map: from degrees as people write them, or from metres on Taiwan's grids."""

import re
import unicodedata
from functools import cache
from typing import TYPE_CHECKING, NamedTuple

from django.utils.translation import gettext as _

if TYPE_CHECKING:
    from pyproj import Transformer

# The coordinate system of each value of `[record] grid`.
GRIDS = {
    "twd97": "EPSG:3826",
    # EPSG:3828 with the usual shift of its datum. PROJ has none, and would be 850 m out.
    "twd67": "+proj=tmerc +lon_0=121 +k=0.9999 +x_0=250000 +ellps=aust_SA +towgs84=-752,-358,-179",
    "twd97-119": "EPSG:3825",
}
# No number of degrees is this large, and no grid's coordinate is so small.
_LEAST_METRES = 1000
_LONGEST_TEXT = 200

# Applied before NFKC, which would make a letter of º.
_SIGNS = str.maketrans(
    dict.fromkeys("º˚∘度", "°")
    | dict.fromkeys("′’‘´ʹ分", "'")
    | dict.fromkeys("″”“〃〞ʺ秒", '"')
    | {"−": "-"}
)
_HEMISPHERES = {"北": "N", "南": "S", "東": "E", "东": "E", "西": "W"}
_HEMISPHERE_IN_CHINESE = re.compile("[北南][緯纬]?|[東东西][經经]?")
_DECIMAL = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)"
_SIXTIETHS = r"[0-9]{1,2}(?:\.[0-9]+)?"
_MARKED = rf"""[-+]?{_DECIMAL}(?: ?°(?: ?{_SIXTIETHS}(?: ?'(?: ?{_SIXTIETHS}(?: ?")?)?)?)?)?"""
# Only a hemisphere tells 22 59 51 or 22:59:51 from a date or a time.
_UNMARKED = rf"[0-9]{{1,3}}(?:[-: ]{_SIXTIETHS}){{1,2}}"
_ANGLE = f"(?:{_MARKED}|{_UNMARKED})"
_COORDINATE = re.compile(f"[NSEW][ :]{{0,2}}{_ANGLE}|{_ANGLE} ?[NSEW]|{_MARKED}")
_PAIR = re.compile(
    rf"({_COORDINATE.pattern})( ?[,;、/] ?| |(?<=[NSEW])|(?=[NSEW]))({_COORDINATE.pattern})"
)
_METRES = r"([-+]?(?:[0-9]{1,3}(?:,[0-9]{3})+|[0-9]+)(?:\.[0-9]*)?)(?: ?(?:M|公尺))?"
_PAIR_IN_METRES = re.compile(
    rf"(?:[EX][ :=]?)?{_METRES}E?(?: ?[,;、/] ?| )(?:[NY][ :=]?)?{_METRES}N?"
)


class _Coordinate(NamedTuple):
    degrees: float
    # N, S, E or W, if the text has one.
    hemisphere: str


def point_of(text: str, grid: str = "") -> tuple[float, float]:
    """Latitude and longitude. Raises ValueError with the likely cause, for a librarian to read."""
    plain = _plain(text)
    if metres := _metres_in(plain):
        if not grid:
            raise ValueError(
                _("It seems to be in metres. Choose its “grid”, such as TWD97, in the mapping.")
            )
        return _from_grid(*metres, grid)
    pair = _PAIR.fullmatch(plain)
    # Without a comma, 22 59.85 N is one coordinate.
    if not pair or (not pair[2].strip() and (pair[1].isdigit() or pair[3].isdigit())):
        raise ValueError(
            _("Write x and y in metres, as in 302500,2770500.")
            if grid
            else _("Write the latitude and the longitude in degrees, as in 23.0,120.2.")
        )
    latitude, longitude = _latitude_first(_coordinate(pair[1]), _coordinate(pair[3]))
    if latitude == longitude == 0:
        raise ValueError(_("0,0 usually means that the place is not known."))
    if grid:
        # Degrees in the columns of x and y may come in either order.
        return _near_taiwan(min(latitude, longitude), max(latitude, longitude))
    if abs(latitude) <= 90 and abs(longitude) <= 180:
        return latitude, longitude
    if abs(longitude) <= 90 and abs(latitude) <= 180:
        raise ValueError(_("The two seem to be swapped: the latitude comes first."))
    raise ValueError(_("A latitude is at most 90 degrees, and a longitude 180."))


def degrees_of(text: str) -> float | None:
    """One latitude or longitude, negative in the south and west. None if the text is neither."""
    if not _COORDINATE.fullmatch(plain := _plain(text)):
        return None
    try:
        degrees, hemisphere = _coordinate(plain)
    except ValueError:
        return None
    return degrees if abs(degrees) <= (90 if hemisphere in ("N", "S") else 180) else None


def _plain(text: str) -> str:
    """The text in ASCII signs and single spaces, with a capital letter for each hemisphere."""
    if len(text) > _LONGEST_TEXT:
        return ""
    text = unicodedata.normalize("NFKC", text.translate(_SIGNS)).replace("''", '"').upper()
    text = _HEMISPHERE_IN_CHINESE.sub(lambda found: _HEMISPHERES[found[0][0]], text)
    # Surveyors put the sign before the decimals: 24".5.
    text = re.sub(r'"(\.[0-9]+)', r'\1"', text)
    return " ".join(text.split()).strip("()[] ")


def _coordinate(text: str) -> _Coordinate:
    *larger, last = parts = list(map(float, re.findall(_DECIMAL, text)))
    if any(part >= 60 for part in parts[1:]) or (last and any(part % 1 for part in larger)):
        raise ValueError(_("Minutes and seconds are under 60, and only the last has decimals."))
    hemisphere = "".join(filter(str.isalpha, text))
    is_negative = text.lstrip("NSEW :").startswith("-")
    if is_negative and hemisphere in ("N", "E"):
        raise ValueError(_("The minus sign contradicts the hemisphere."))
    degrees = sum(part / 60**place for place, part in enumerate(parts))
    # Seven decimals are a centimetre. Decimal degrees stay as they were written.
    degrees = round(degrees, 7) if larger else degrees
    return _Coordinate(-degrees if is_negative or hemisphere in ("S", "W") else degrees, hemisphere)


def _latitude_first(first: _Coordinate, second: _Coordinate) -> tuple[float, float]:
    if first.hemisphere in ("E", "W") or second.hemisphere in ("N", "S"):
        first, second = second, first
    if first.hemisphere in ("E", "W") or second.hemisphere in ("N", "S"):
        raise ValueError(_("One of the two must be north or south, and the other east or west."))
    return first.degrees, second.degrees


def _metres_in(plain: str) -> tuple[float, float] | None:
    if not (pair := _PAIR_IN_METRES.fullmatch(plain)):
        return None
    x, y = (float(each.replace(",", "")) for each in pair.groups())
    return (x, y) if min(abs(x), abs(y)) >= _LEAST_METRES else None


def _from_grid(x: float, y: float, grid: str) -> tuple[float, float]:
    if y < 1_000_000 < x:
        raise ValueError(_("The two seem to be swapped: x, the smaller, comes first."))
    longitude, latitude = _to_degrees(grid).transform(x, y)
    return _near_taiwan(round(latitude, 7), round(longitude, 7))


def _near_taiwan(latitude: float, longitude: float) -> tuple[float, float]:
    if not (21.5 <= latitude <= 26.5 and 118 <= longitude <= 122.5):
        raise ValueError(_("It lies far from Taiwan, outside the grid that the mapping names."))
    return latitude, longitude


@cache
def _to_degrees(grid: str) -> "Transformer":
    # Few projects have a grid, so no other process pays for loading PROJ.
    from pyproj import Transformer

    return Transformer.from_crs(GRIDS[grid], "EPSG:4326", always_xy=True)
