"""A point that is not where the address says."""

import pytest

from tests.archive import HEADER, MAPPING, problem, row

TAIPEI = "25.0330,121.5654"
PLACED = MAPPING.replace("[record]", '[record]\npoint = "{座標}"')
PLACED += '[[rule]]\nelement = "coverage"\nfield = "地點"\n'


def staged(archive, place, point):
    archive.map(PLACED)
    return archive.stage([(*row("A1"), place, point)], header=(*HEADER, "地點", "座標"))


@pytest.mark.parametrize("point", [TAIPEI, "-25.13,121.75"])
def test_a_point_elsewhere_is_a_warning(archive, point):
    summary = staged(archive, "基隆市 信義區", point)
    found = problem(summary, "place-disagrees")
    assert (summary["new"], found["field"]) == (1, "座標")
    assert "基隆市信義區" in found["message"]


@pytest.mark.parametrize(
    ("place", "point"),
    [
        ("臺北市大安區", TAIPEI),
        ("基隆市、臺北市", TAIPEI),
        ("東京", TAIPEI),
        # A bridge across the border, and a lighthouse on an islet that the outlines lack.
        ("臺中市后里區", "24.33055,120.763911"),
        ("基隆市中正區", "25.628988,122.075655"),
        ("嘉義", "23.51,120.80"),
        ("嘉義", "23.48,120.45"),
    ],
)
def test_a_point_that_may_be_right_is_none(archive, place, point):
    assert "place-disagrees" not in str(staged(archive, place, point))
