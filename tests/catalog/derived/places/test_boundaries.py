import pytest

from catalog.derived.places.boundaries import middle_of, place_at
from catalog.derived.places.drawing import TAIWAN, sheet_of
from catalog.derived.places.gazetteer import english_names, parent_of


@pytest.mark.parametrize(
    ("point", "place"),
    [
        ((22.9975, 120.2025), "臺南市:中西區"),
        ((25.0340, 121.5645), "臺北市:信義區"),
        ((23.4791, 120.4411), "嘉義市:西區"),
        ((22.05, 121.55), "臺東縣:蘭嶼鄉"),
        ((26.155, 119.94), "連江縣:南竿鄉"),
        # Just off the southern cape.
        ((21.893, 120.86), "屏東縣:恆春鎮"),
        # The strait, Xiamen and Tokyo.
        ((24.0, 119.9), ""),
        ((24.48, 118.15), ""),
        ((35.68, 139.77), ""),
    ],
)
def test_the_place_of_a_point(point, place):
    assert place_at(*point) == place


def test_every_township_holds_its_middle_and_is_on_both_maps():
    for place in filter(parent_of, english_names()):
        assert place_at(*middle_of(place)[::-1]) == place
        for sheet in (TAIWAN, sheet_of(parent_of(place))):
            x, y = sheet.position(middle_of(place))
            assert 0 < x < sheet.width
            assert 0 < y < sheet.height
