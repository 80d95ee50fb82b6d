"""Today's counties and townships."""

from collections.abc import Iterable
from functools import cache
from importlib.resources import files

MARK = ":"


@cache
def english_names() -> dict[str, str]:
    """Of every place, the counties first."""
    table = files(__package__).joinpath("divisions.tsv").read_text("utf-8")
    rows = (line.split("\t") for line in table.splitlines() if not line.startswith("#"))
    return {row[0]: row[1] for row in rows}


@cache
def places_in(county: str = "") -> tuple[str, ...]:
    """A county's townships. With no county, the counties."""
    return tuple(place for place in english_names() if parent_of(place) == county)


def parent_of(place: str) -> str:
    return place.rpartition(MARK)[0]


def county_of(place: str) -> str:
    return place.partition(MARK)[0]


def name_of(place: str) -> str:
    return place.rpartition(MARK)[2]


def narrowest(places: Iterable[str]) -> tuple[str, ...]:
    """Each once, and no county beside one of its townships."""
    found = dict.fromkeys(places)
    wider = set(map(parent_of, found))
    return tuple(place for place in found if place not in wider)
