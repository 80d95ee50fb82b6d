from catalog.pages.sorting import sort_choices
from catalog.search import SearchState


def offered(sort):
    return {state.sort: chosen for _label, state, chosen in sort_choices(SearchState(sort=sort))}


def test_pages_offer_strokes_and_reading_as_title_order():
    assert list(offered("relevance")) == ["relevance", "strokes", "reading", "year", "newest"]


def test_code_point_order_shows_only_when_the_address_asks_for_it():
    assert [name for name, chosen in offered("title").items() if chosen] == ["title"]
