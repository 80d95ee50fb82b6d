"""SVG paths for the places: Taiwan with its outlying islands in insets, or one county."""

from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from catalog.derived.places.boundaries import XY, Box, Ring, middle_of, rings_of
from catalog.derived.places.gazetteer import places_in

# How much shorter a degree of longitude is than one of latitude, at Taiwan's middle.
_NARROWING = 0.915
# In the drawing's units, each a little under a pixel on a wide page.
_SIDE, _MARGIN, _ISLET = 540, 24, 2
FINE, COARSE = 0.7, 2.5


class Frame(NamedTuple):
    x: int
    y: int
    width: int
    height: int


class Panel(NamedTuple):
    """A part of the earth, and the frame that it is fitted into."""

    box: Box
    frame: Frame

    @property
    def scale(self) -> float:
        west, south, east, north = self.box
        across = self.frame.width / (east - west) / _NARROWING
        return min(across, self.frame.height / (north - south))

    def position(self, point: XY) -> tuple[int, int]:
        (west, south, east, north), frame, scale = self.box, self.frame, self.scale
        x = frame.x + frame.width / 2 + (point[0] - (west + east) / 2) * scale * _NARROWING
        y = frame.y + frame.height / 2 - (point[1] - (south + north) / 2) * scale
        return round(x), round(y)


@dataclass(frozen=True, eq=False)
class Sheet:
    """A whole map, made of one or more panels."""

    width: int
    height: int
    # A point is drawn in the first panel that holds it, or else in the last.
    panels: tuple[Panel, ...]
    # The frame around each place that is moved from where it lies.
    insets: dict[str, Frame]

    def panel_for(self, point: XY) -> Panel:
        return next((each for each in self.panels if each.box.holds(point)), self.panels[-1])

    def position(self, point: XY) -> tuple[int, int]:
        return self.panel_for(point).position(point)


_WUQIU = Box(119.43, 24.96, 119.49, 25.01)
TAIWAN = Sheet(
    560,
    740,
    (
        Panel(Box(119.86, 25.9, 120.55, 26.42), Frame(8, 30, 134, 104)),
        Panel(_WUQIU, Frame(116, 156, 24, 24)),
        Panel(Box(118.1, 24.35, 118.52, 24.56), Frame(6, 178, 132, 76)),
        Panel(Box(119.25, 23.15, 119.78, 23.83), Frame(8, 292, 108, 150)),
        Panel(Box(119.98, 21.87, 122.04, 25.33), Frame(140, 4, 416, 732)),
    ),
    {
        "連江縣": Frame(2, 4, 146, 136),
        "金門縣": Frame(2, 148, 146, 110),
        "澎湖縣": Frame(2, 266, 120, 182),
    },
)


@cache
def sheet_of(county: str) -> Sheet:
    """The map of a county, or of all Taiwan if the county is ""."""
    if not county:
        return TAIWAN
    far = [place for place in places_in(county) if _WUQIU.holds(middle_of(place))]
    near = (place for place in places_in(county) if place not in far)
    box = Box.around(ring for place in near for ring in rings_of(place))
    scale = Panel(box, Frame(0, 0, _SIDE, _SIDE)).scale
    height = round((box.north - box.south) * scale)
    whole = Panel(box, Frame(_MARGIN, _MARGIN, _SIDE, height))
    inset = Frame(2, 2, 110, 100)
    panels = (*(Panel(_WUQIU, Frame(12, 26, 90, 72)) for _place in far), whole)
    return Sheet(_SIDE + 2 * _MARGIN, height + 2 * _MARGIN, panels, dict.fromkeys(far, inset))


@cache
def path_of(place: str, sheet: Sheet, tolerance: float = FINE) -> str:
    degrees = tolerance / sheet.panel_for(middle_of(place)).scale
    rings = ((ring, sheet.panel_for(ring[0])) for ring in rings_of(place, degrees))
    return "".join(_path(ring, panel) for ring, panel in rings if panel.box.holds(ring[0]))


@cache
def width_of(place: str, sheet: Sheet) -> float:
    box = Box.around(rings_of(place))
    return (box.east - box.west) * _NARROWING * sheet.panel_for(middle_of(place)).scale


def _path(ring: Ring, panel: Panel) -> str:
    points = list(map(panel.position, ring))
    if len(set(points)) <= 3:
        # An islet is drawn larger than it is, or it would vanish.
        x, y = points[0]
        points = [(x - _ISLET, y), (x, y - _ISLET), (x + _ISLET, y), (x, y + _ISLET)]
    steps = (
        f"{x2 - x1} {y2 - y1}" for (x1, y1), (x2, y2) in pairwise(points) if (x1, y1) != (x2, y2)
    )
    return f"M{points[0][0]} {points[0][1]}l{' '.join(steps)}z".replace(" -", "-")
