"""A record's places, from its coverage or else from its point."""

from catalog.content import Content
from catalog.derived.places.addresses import places_named
from catalog.derived.places.boundaries import place_at


def places_of(content: Content) -> tuple[str, ...]:
    coverage = content.values_of("coverage")
    if coverage and (places := places_named(tuple(coverage))):
        return places
    point = dict(content.extras).get("point") if content.extras else None
    return (place,) if point and (place := place_at(*point)) else ()
