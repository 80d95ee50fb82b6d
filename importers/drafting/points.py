"""Finds the fields that give a point on the map, their order, and their grid."""

import re
from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

from catalog.derived.points import point_of
from importers.drafting import values
from importers.drafting.guesses import Guess, Guesses
from importers.drafting.profile import Table
from importers.drafting.signals import UNKNOWN

_SYSTEM = r"twd|tm|wgs\w*|gis|coord\w*|point|pos|map|geo|lat|loc"
_AXIS = rf"(?i)(?:.*[^a-z]|.*(?:{_SYSTEM})|p|)(?:{{}})(?:[^a-z].*)?"
_NORTH = re.compile(_AXIS.format("y|n|northing|縱[座坐]標")).fullmatch
_EAST = re.compile(_AXIS.format("x|e|easting|long|橫[座坐]標")).fullmatch
_MAY_BE_LETTERED = ("point", "not-dc", "description", "coverage", UNKNOWN)
# Degrees to the nearest hundred metres, or degrees and minutes. A size or a count is neither.
_PRECISE = re.compile(r"[1-9][0-9]*\.[0-9]{3}|[°度]|^[0-9]{6,7}\b").search
_ISLANDS = re.compile("(?:澎湖|金門|連江)縣|^(?:澎湖|金門|連江|馬祖)$").search
_MOST_AXES = 6


class Point(NamedTuple):
    template: str
    grid: str
    guesses: tuple[Guess, ...]
    # Tests that keep out the rows whose metres may be of another zone.
    only_if: Sequence[Table] = ()


def point_in(guesses: Guesses) -> Point | None:
    """The point that most rows have. Degrees are preferred to a grid."""
    found = [*_pairs(guesses), *_wholes(guesses)]
    if not found:
        return None
    point = max(found, key=lambda each: each.guesses[0].column.given * (0.8 if each.grid else 1))
    if point.grid in ("", "twd97-119") or not values.mostly(point.guesses[0].column, "[0-9]{6}.*"):
        return point
    # The outlying islands have a zone of their own, and would land in the east of Taiwan.
    places = ((e.name, [*filter(_ISLANDS, e.column.values)]) for e in guesses.of("coverage"))
    return point._replace(only_if=[{"field": name, "is_not": on} for name, on in places if on])


def _pairs(guesses: Guesses) -> Iterator[Point]:
    lettered = [e for e in guesses.of(*_MAY_BE_LETTERED) if values.share(e.column, _PRECISE) > 0.4]
    norths = guesses.of("latitude") + [e for e in lettered if _NORTH(e.heading.steps[-1])]
    easts = guesses.of("longitude") + [e for e in lettered if _EAST(e.heading.steps[-1])]
    places = {each.name: place for place, each in enumerate(guesses)}
    pairs = [
        (n, e)
        for n, e in product(norths[:_MOST_AXES], easts[:_MOST_AXES])
        if n.parent == e.parent and n is not e
    ]
    for north, east in sorted(pairs, key=lambda p: abs(places[p[0].name] - places[p[1].name])):
        grid = _grid_of(north, guesses)
        # The headings may be the wrong way round, so the values decide.
        for first, second, on in (
            *((north, east, ""), (east, north, "")),
            *((east, north, grid), (north, east, grid)),
        ):
            pairs_of_texts = zip(first.column.real_values, second.column.real_values, strict=False)
            if _mostly_points([",".join(each) for each in pairs_of_texts], on):
                template = f"{first.field.placeholder},{second.field.placeholder}"
                yield Point(template, on, (first, second))
                break


def _wholes(guesses: Guesses) -> Iterator[Point]:
    for guess in guesses.of("point", "latitude", "longitude"):
        texts, template = guess.column.real_values, guess.field.placeholder
        orders = [(template, texts)]
        if guess.column.repeated and len(texts) > 1:
            # A list of two numbers. GeoJSON and its imitators put the longitude first.
            one, two = (f"{{{guess.name}/@item[{place}]}}" for place in (1, 2))
            orders = [
                (f"{two},{one}", [f"{texts[1]},{texts[0]}"]),
                (f"{one},{two}", [",".join(texts[:2])]),
            ]
        for (written, given), grid in product(orders, ("", _grid_of(guess, guesses))):
            if _mostly_points(given, grid):
                yield Point(written, grid, (guess,))
                break


def _mostly_points(texts: list[str], grid: str) -> bool:
    """An odd value costs only its own row, so half are enough. 0,0 is a place not surveyed."""

    def is_a_point(text: str) -> bool:
        try:
            return bool(point_of(text, grid))
        except ValueError:
            return False

    surveyed = [text for text in texts if text.strip("0.,")]
    return bool(surveyed) and sum(map(is_a_point, surveyed)) * 2 >= len(surveyed)


def _grid_of(axis: Guess, guesses: Guesses) -> str:
    if re.search("(?<![0-9])(?:19)?67(?![0-9])", axis.name):
        return "twd67"
    is_offshore = any(values.share(e.column, _ISLANDS) > 0.5 for e in guesses.of("coverage"))
    return "twd97-119" if is_offshore or "119" in axis.name else "twd97"
