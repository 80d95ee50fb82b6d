"""The shapes of the places, in degrees east and north, and the geometry that uses them."""

import json
from collections.abc import Iterable, Sequence
from functools import cache, lru_cache
from importlib.resources import files
from itertools import accumulate, pairwise
from math import hypot
from typing import Any, NamedTuple

from catalog.derived.places.gazetteer import parent_of

XY = tuple[float, float]
# A ring's last point is its first.
Ring = Sequence[XY]

# About a kilometre: piers, lighthouses and new land lie off the drawn coast.
_OFFSHORE = 0.01


class Box(NamedTuple):
    west: float
    south: float
    east: float
    north: float

    @classmethod
    def around(cls, rings: Iterable[Ring], margin: float = 0) -> "Box":
        xs, ys = zip(*(point for ring in rings for point in ring), strict=True)
        return cls(min(xs) - margin, min(ys) - margin, max(xs) + margin, max(ys) + margin)

    def holds(self, point: XY) -> bool:
        return self.west <= point[0] <= self.east and self.south <= point[1] <= self.north


def is_inside(point: XY, rings: Iterable[Ring]) -> bool:
    """Whether the point is inside the rings. A ring within another is a hole."""
    x, y = point
    crossings = sum(
        x < x1 + (y - y1) * (x2 - x1) / (y2 - y1)
        for ring in rings
        for (x1, y1), (x2, y2) in pairwise(ring)
        if (y1 > y) != (y2 > y)
    )
    return crossings % 2 == 1


def distance_to_edge(point: XY, rings: Iterable[Ring]) -> float:
    return min(_distance(point, start, end) for ring in rings for start, end in pairwise(ring))


def simplified(line: Sequence[XY], tolerance: float) -> list[XY]:
    """Simplifies a line by Douglas–Peucker. Its ends stay, so that neighbours still meet."""
    kept, waiting = {0, len(line) - 1}, [(0, len(line) - 1)]
    while waiting:
        first, last = waiting.pop()
        between = ((_distance(line[n], line[first], line[last]), n) for n in range(first + 1, last))
        distance, farthest = max(between, default=(0, 0))
        if distance > tolerance:
            kept.add(farthest)
            waiting += [(first, farthest), (farthest, last)]
    return [line[n] for n in sorted(kept)]


def _distance(point: XY, start: XY, end: XY) -> float:
    x, y, dx, dy = point[0] - start[0], point[1] - start[1], end[0] - start[0], end[1] - start[1]
    along = min(1, max(0, (x * dx + y * dy) / (dx * dx + dy * dy))) if dx or dy else 0
    return hypot(x - along * dx, y - along * dy)


@lru_cache(maxsize=4096)
def place_at(latitude: float, longitude: float) -> str:
    """The township that a point is in, or "" outside Taiwan."""
    point = longitude, latitude
    band = _townships_at(round(latitude, 1))
    near = [(place, rings) for place, box, rings in band if box.holds(point)]
    for place, rings in near:
        if is_inside(point, rings):
            return place
    distances = ((distance_to_edge(point, rings), place) for place, rings in near)
    distance, nearest = min(distances, default=(0, ""))
    return nearest if distance <= _OFFSHORE else ""


def rings_of(place: str, tolerance: float = 0) -> list[Ring]:
    """A place's outline. Neighbours share arcs, so they fit together at any tolerance."""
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
def _townships_at(latitude: float) -> list[tuple[str, Box, list[Ring]]]:
    """The townships near a tenth of a degree, so that a point is not tested against them all."""
    return [each for each in _townships() if each[1].south - 0.1 < latitude < each[1].north + 0.1]


@cache
def _townships() -> list[tuple[str, Box, list[Ring]]]:
    shapes = ((place, rings_of(place)) for place in filter(parent_of, _table()["areas"]))
    return [(place, Box.around(rings, _OFFSHORE), rings) for place, rings in shapes]
