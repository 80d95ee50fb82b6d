"""Tells whether a record's point lies where its address says."""

from functools import cache

from catalog.content import Content
from catalog.derived.places.boundaries import Box, Ring, distance_to_edge, place_at, rings_of
from catalog.derived.places.gazetteer import parent_of
from catalog.derived.places.reading import places_named

# About 2 km, in degrees: a bridge spans a border, and a point of two decimals is 800 m out.
_MARGIN = 0.02
# A point in no township but within this box may be a wreck, or on an islet that is not drawn.
_TAIWANS_SEAS = Box(west=114, south=10, east=124.5, north=27)


def places_far_from_point(content: Content) -> tuple[str, ...]:
    """The places that the coverage names, if the point is in or near none of their counties.

    Townships are not compared, since a trail or a canal is listed under only one of its own.
    """
    point = dict(content.extras).get("point")
    if not (point and (named := places_named(tuple(content.values_of("coverage"))))):
        return ()
    latitude, longitude = point
    if not (found := place_at(latitude, longitude)):
        return () if _TAIWANS_SEAS.holds((longitude, latitude)) else named
    counties = set(map(_county_of, named))
    # People write 新竹 and 嘉義 for both the city and the county around it.
    if _county_of(found)[:-1] in {county[:-1] for county in counties}:
        return ()
    distances = (distance_to_edge((longitude, latitude), _outline(each)) for each in counties)
    return named if min(distances) > _MARGIN else ()


def _county_of(place: str) -> str:
    return parent_of(place) or place


@cache
def _outline(county: str) -> list[Ring]:
    return rings_of(county, tolerance=_MARGIN / 10)
