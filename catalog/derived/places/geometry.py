"""Lines and rings on a plane."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from math import hypot
from typing import NamedTuple

XY = tuple[float, float]
# A ring's last point is its first.
Ring = Sequence[XY]


class Box(NamedTuple):
    west: float
    south: float
    east: float
    north: float

    @classmethod
    def around(cls, rings: Iterable[Ring]) -> "Box":
        xs, ys = zip(*(point for ring in rings for point in ring), strict=True)
        return cls(min(xs), min(ys), max(xs), max(ys))

    def holds(self, point: XY) -> bool:
        return self.west <= point[0] <= self.east and self.south <= point[1] <= self.north

    def widened(self, margin: float) -> "Box":
        return Box(self.west - margin, self.south - margin, self.east + margin, self.north + margin)


def is_inside(point: XY, rings: Iterable[Ring]) -> bool:
    """A ring within another is a hole."""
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
    """By Douglas and Peucker's method. The ends stay, so neighbours still meet."""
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
