"""Points in degrees, minutes and seconds, and on Taiwan's grids."""

import pytest

from catalog.derived.points import degrees_of, point_of

# About a metre, in degrees.
METRE = 1e-5


@pytest.mark.parametrize(
    "text",
    [
        "22°59'51\"N,120°12'09\"E",
        "22°59'51\"N 120°12'09\"E",
        "22°59'51\",120°12'09\"",
        "22° 59′ 51″ N, 120° 12′ 9″ E",
        "22º59’51”n; 120º12’09”e",
        "22°59'51''N120°12'09''E",
        "２２°５９＇５１＂Ｎ，１２０°１２＇０９＂Ｅ",
        "N22°59.85' E120°12.15'",
        "N 22.9975, E 120.2025",
        "22.9975° N 120.2025° E",
        "22.9975 120.2025",
        "北緯22度59分51秒,東經120度12分09秒",
        "東經：120度12分9秒、北緯：22度59分51秒",
        "北緯22.9975度東經120.2025度",
        "22 59 51 N, 120:12:09 E",
        "120.2025E,22.9975",
    ],
)
def test_degrees_are_read_as_people_write_them(text):
    assert point_of(text) == (22.9975, 120.2025)


@pytest.mark.parametrize(
    "text", ["33°30'S,70°45'W", "-33°30',−70°45'", "西經70度45分,南緯33度30分", "-33.5S,-70.75W"]
)
def test_south_and_west_are_negative(text):
    assert point_of(text) == (-33.5, -70.75)


@pytest.mark.parametrize(
    ("text", "grid", "cause"),
    [
        ("22°61'N,120°E", "", "under 60"),
        ("22.5°30'N,120°E", "", "decimals"),
        ("22N,120N", "", "east or west"),
        ("-22N,120E", "", "minus"),
        ("22 59.85 N", "", "in degrees"),
        ("22°59'51\"N", "", "in degrees"),
        ("約22.9975,120.3", "", "in degrees"),
        ("302,500,2,770,500", "", "“grid”"),
        ("2770500,302500", "twd97", "swapped"),
        ("302500,277050", "twd97", "far from Taiwan"),
        ("99999999999,99999999999", "twd67", "far from Taiwan"),
        ("1,1", "twd97", "far from Taiwan"),
        ("0,0", "twd97", "not known"),
        ("不詳,不詳", "twd97", "in metres"),
    ],
)
def test_what_is_no_point_has_its_cause(text, grid, cause):
    with pytest.raises(ValueError, match=cause):
        point_of(text, grid)


@pytest.mark.parametrize(
    ("text", "grid", "point"),
    [
        ("302500,2770500", "twd97", (25.04172, 121.52028)),
        ("302,500.0,2,770,500.0", "twd97", (25.04172, 121.52028)),
        ("250000 2544283", "twd97-119", (23, 119)),
        ("121.52028,25.04172", "twd97", (25.04172, 121.52028)),
        ("25.04172,121.52028", "twd67", (25.04172, 121.52028)),
    ],
)
def test_metres_on_a_grid_become_degrees(text, grid, point):
    assert point_of(text, grid) == pytest.approx(point, abs=METRE)


@pytest.mark.parametrize(("x", "y"), [(302500, 2770500), (168200, 2544200), (230000, 2430000)])
def test_twd67_has_its_own_datum(x, y):
    # The usual plane formula from TWD67 to TWD97, which moves a point some 830 m east.
    a, b = 0.00001549, 0.000006521
    shifted = f"{x + 807.8 + a * x + b * y},{y - 248.6 + a * y + b * x}"
    expected = point_of(shifted, "twd97")
    assert point_of(f"{x},{y}", "twd67") == pytest.approx(expected, abs=5 * METRE)


@pytest.mark.parametrize(
    ("text", "degrees"),
    [
        ("北緯25度02分24秒", 25.04),
        ("0°30'W", -0.5),
        ("121.5", 121.5),
        *[(each, None) for each in ("", "91N", "302500", "12:30:00", "89-10-21", "22°60'", "N")],
    ],
)
def test_one_coordinate(text, degrees):
    assert degrees_of(text) == degrees


@pytest.mark.parametrize(
    ("text", "grid"),
    [
        ("25°02′30″北,121°31′13″東", ""),
        ("25°02'30\".2N 121°31'13\".0E", ""),
        ("E302500,N2770500", "twd97"),
    ],
)
def test_surveyors_notations(text, grid):
    assert point_of(text, grid) == pytest.approx((25.0417, 121.5203), abs=0.0002)
