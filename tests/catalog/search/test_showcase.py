import pytest

from catalog.search.showcase import MOST, showcase
from tests.catalogue import content, project, put

pytestmark = pytest.mark.usefixtures("each_engine")


def pictured(name, count, theme="器物:陶瓷", address="https://example.org/"):
    return {
        f"{name}{n}": content(
            title=f"{name}{n}", images=[f"{address}{name}{n}.jpg"], themes=[theme]
        )
        for n in range(count)
    }


def keys(within=None):
    return [item.key for item in showcase(within)]


def test_small_projects_and_themes_get_their_turn_and_delivered_pictures_lead():
    put(pictured("瓶", 60) | pictured("璧", 1, "器物:玉器") | pictured("鏡", 1, address=""))
    posters = project("posters")
    put({"海報": content(title="海報", images=["https://example.org/p.jpg"])}, posters)
    chosen = keys()
    assert (len(chosen), chosen[0], chosen[2], chosen[3]) == (MOST, "鏡0", "海報", "璧0")
    assert keys(posters) == ["海報"]
    put({"無圖": content(title="無圖")})
    assert keys() == chosen


def test_no_title_or_picture_comes_twice_and_nothing_withdrawn_stays():
    put({f"錢{n}": content(title="乾隆通寶", images=[f"{n}.jpg"]) for n in range(40)})
    put({name: content(title=name, images=["none.jpg"]) for name in "甲乙丙"})
    put({"另": content(title="乾隆通寶", images=["other.jpg"])}, project("other"))
    shown = showcase()
    assert len(shown) == 2
    assert [item.content.images for item in shown].count(("none.jpg",)) == 1
    assert [item.content.title for item in shown].count("乾隆通寶") == 1
    put({item.key: None for item in showcase(project())})
    assert len(keys(project())) == 2
    assert "錢1" in keys(project())


def test_visitors_are_offered_only_with_and_without_a_picture(ask):
    put(pictured("鏡", 2, address="") | pictured("瓶", 1) | {"無": content(title="無")})
    offered = ask().facets["has_image"].values
    assert [(each.value, each.count) for each in offered] == [("1", 3), ("0", 1)]
