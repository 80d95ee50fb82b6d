"""The map of a search's places, and the small one on a record's page."""

from bisect import bisect_right
from collections.abc import Iterable, Mapping
from functools import cache
from math import ceil
from operator import itemgetter
from typing import Any, NamedTuple

from catalog import search
from catalog.derived.places.boundaries import middle_of, place_at
from catalog.derived.places.drawing import COARSE, TAIWAN, path_of, sheet_of, width_of
from catalog.derived.places.gazetteer import county_of, name_of, parent_of, places_in
from catalog.records.items import Item
from catalog.search import FACETS, SearchState
from catalog.search.facets.choice import label_of
from catalog.search.results import FacetList

SHADES = 5
# The size of a name's characters in the drawing, as map.css has it.
_LETTER = 17
_FEW_NAMES = 12
_MOST_ON_A_RECORD = 12
# Names that would hide their places, or one another.
_NAME_OFFSETS = {
    "基隆市": (26, -20),
    "新竹市": (-38, -12),
    "新北市": (6, 8),
    "嘉義縣": (14, 4),
    "嘉義市": (-20, -4),
}


class Name(NamedTuple):
    text: str
    x: int
    y: int


def search_map(state: SearchState) -> dict[str, Any]:
    """The map of a search: the counties, or the chosen county's townships."""
    counties = set(map(county_of, state.values_of("place")))
    county = min(counties) if len(counties) == 1 and counties <= set(places_in()) else ""
    return place_map(state, search.facet_values(state, "place"), county)


def place_map(state: SearchState, listed: FacetList, county: str = "") -> dict[str, Any]:
    """For parts/map.html. `listed` is the place facet, with none of its values left off."""
    every = {x.value: x.count for each in listed.values for x in (each, *each.children)}
    counts = {place: every.get(place, 0) for place in places_in(county)}
    starts, sheet = _shade_starts(counts.values()), sheet_of(county)
    shades = _shades(len(starts))
    on_the_map = state.with_view("map")
    areas: list[dict[str, Any]] = [
        {
            "label": label_of(place),
            "path": path_of(place, sheet),
            "inset": sheet.insets.get(place),
            "count": count,
            "shade": shades[bisect_right(starts, count) - 1] if count else 0,
            "url": on_the_map.with_filter("place", place).url + ("#records" if county else ""),
            "is_chosen": state.has_filter("place", place),
        }
        for place, count in counts.items()
    ]
    ends = [*(start - 1 for start in starts[1:]), max(counts.values())]
    return {
        "sheet": sheet,
        # The chosen one comes last, so that no neighbour covers its outline.
        "areas": sorted(areas, key=itemgetter("is_chosen")),
        "listed": sorted(filter(itemgetter("count"), areas), key=lambda area: -area["count"]),
        "names": _names(county, counts),
        "legend": list(zip(shades, starts, ends, strict=False)),
        "county": county and label_of(county),
        "county_count": every.get(county, 0),
        "county_url": county and on_the_map.with_filter("place", county).url,
        "taiwan_url": on_the_map.without_filter("place").url,
    }


def record_map(item: Item) -> dict[str, Any] | None:
    """For parts/place.html. None if the record has no place in Taiwan."""
    places, point = item.properties["places"], item.properties["point"]
    if not places:
        return None
    drawn = {"sheet": TAIWAN, "outline": _outline(), "links": list(map(_link, places))}
    if point and not place_at(*point):
        return {"links": drawn["links"]}
    if point:
        return drawn | {"dots": [TAIWAN.position(point[::-1])]}
    shown = places[:_MOST_ON_A_RECORD]
    return drawn | {
        "marked": "".join(path_of(place, TAIWAN, COARSE) for place in shown),
        # A township is too small to find by its shape.
        "rings": [TAIWAN.position(middle_of(place)) for place in shown if parent_of(place)],
    }


def _link(place: str) -> tuple[str, str]:
    state = SearchState(view="map").with_filter("place", place)
    return FACETS["place"].chip_label(place, {}), state.url


@cache
def _outline() -> str:
    return "".join(path_of(county, TAIWAN, COARSE) for county in places_in())


def _shade_starts(counts: Iterable[int]) -> list[int]:
    """The least count of each shade. The steps widen, since a few places have most records."""
    found = [count for count in counts if count]
    if not found:
        return []
    least, most = min(found), max(found)
    steps = (least + (most - least) * (n / SHADES) ** 2 for n in range(1, SHADES))
    rounded = (ceil(float(f"{step:.2g}")) for step in steps)
    return sorted({least, *(start for start in rounded if least < start <= most)})


def _shades(wanted: int) -> list[int]:
    """The numbers of `wanted` shades, spread evenly from the lightest to the darkest."""
    if wanted == 1:
        return [SHADES - 1]
    return [1 + n * (SHADES - 1) // (wanted - 1) for n in range(wanted)]


def _names(county: str, counts: Mapping[str, int]) -> list[Name]:
    """The names drawn on the map. Of two that would overlap, that with more records stays."""
    sheet = sheet_of(county)
    names: list[Name] = []
    for place in sorted(counts, key=lambda place: -counts[place]):
        if county and len(counts) > _FEW_NAMES and width_of(place, sheet) < 2 * _LETTER:
            # The name would hide the township.
            continue
        text = name_of(place)
        text = text[:-1] if county and len(text) > 2 else text
        if inset := sheet.insets.get(place):
            x, y = inset.x + 8 + len(text) * _LETTER // 2, inset.y + _LETTER
        else:
            x, y = sheet.position(middle_of(place))
            across, down = _NAME_OFFSETS.get(place, (0, 0))
            x, y = x + across, y + down
        if not any(_overlap(Name(text, x, y), other) for other in names):
            names.append(Name(text, x, y))
    return names


def _overlap(one: Name, other: Name) -> bool:
    width = (len(one.text) + len(other.text)) * _LETTER / 2 + 4
    return abs(one.x - other.x) < width and abs(one.y - other.y) < _LETTER
