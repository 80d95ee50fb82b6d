"""The index's order for each value of `sort`, other than relevance."""

from catalog.search.engines.base import Order

ORDERS = {
    "title": Order("strokes_order"),
    "strokes": Order("strokes_order"),
    "reading": Order("reading_order"),
    "year": Order("year_order"),
    "newest": Order("newest_order", descending=True),
}
