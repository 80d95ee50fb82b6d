"""The shapes of the places, in degrees east and north, and the place that a point is in."""

import json
from collections import defaultdict
from functools import cache, lru_cache
from importlib.resources import files
from itertools import accumulate, product
from typing import Any

from catalog.derived.places.divisions import parent_of
from catalog.derived.places.geometry import XY, Box, Ring, distance_to_edge, is_inside, simplified

_ALL = Box(118.0, 21.8, 122.2, 26.5)
# About a kilometre: piers, lighthouses and new land lie off the drawn coast.
_OFFSHORE = 0.01
_CELLS_IN_A_DEGREE = 50


@lru_cache(maxsize=4096)
def place_at(latitude: float, longitude: float) -> str:
    """Its township. Empty outside Taiwan."""
    point = longitude, latitude
    if not _ALL.holds(point):
        return ""
    near = _townships_by_cell().get((_cell(longitude), _cell(latitude)), ())
    for place, box, rings in near:
        if box.holds(point) and is_inside(point, rings):
            return place
    distances = ((distance_to_edge(point, rings), place) for place, _box, rings in near)
    distance, nearest = min(distances, default=(0, ""))
    return nearest if distance <= _OFFSHORE else ""


def rings_of(place: str, tolerance: float = 0) -> list[Ring]:
    """Neighbours share their arcs, so they fit together at any tolerance."""
    rings: list[Ring] = []
    for numbers in _table()["areas"][place]["rings"]:
        arcs = (_arc(n, tolerance) if n >= 0 else _arc(~n, tolerance)[::-1] for n in numbers)
        rings.append([point for arc in arcs for point in arc])
    return rings


def middle_of(place: str) -> XY:
    table = _table()
    x, y = table["areas"][place]["middle"]
    return x / table["units"], y / table["units"]


@cache
def _table() -> Any:
    return json.loads(files(__package__).joinpath("boundaries.json").read_text("utf-8"))


def _arc(number: int, tolerance: float) -> list[XY]:
    steps, units = _table()["arcs"][number], _table()["units"]
    points = zip(accumulate(steps[::2]), accumulate(steps[1::2]), strict=True)
    arc = [(x / units, y / units) for x, y in points]
    return simplified(arc, tolerance) if tolerance else arc


@cache
def _townships_by_cell() -> dict[tuple[int, int], list[tuple[str, Box, list[Ring]]]]:
    cells = defaultdict(list)
    for place in filter(parent_of, _table()["areas"]):
        rings = rings_of(place)
        box = Box.around(rings)
        west, south, east, north = map(_cell, box.widened(_OFFSHORE))
        township = place, box, rings
        for cell in product(range(west, east + 1), range(south, north + 1)):
            cells[cell].append(township)
    return dict(cells)


def _cell(degrees: float) -> int:
    return int(degrees * _CELLS_IN_A_DEGREE)
