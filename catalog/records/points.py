"""Reads a record's point, and tells why a text is none."""

import re
import unicodedata

from django.utils.translation import gettext as _

_NUMBER = r"([-+]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+))°?"
_PAIR = re.compile(rf"{_NUMBER} ?, ?{_NUMBER}")
# No number of degrees is this large, and no grid's coordinate is so small.
_LEAST_METRES = 1000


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
