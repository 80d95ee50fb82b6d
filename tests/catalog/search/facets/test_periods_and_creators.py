"""Periods, people and the facets that pages leave out, on each engine."""

import lxml.html
import pytest
from django.utils import translation

from catalog.derived.periods.timeline import TIMELINE
from catalog.search import FACETS
from tests.catalogue import content, put

RECORDS = {
    "north": content(
        title="碗", date="北宋", creator="李奇茂", type="器", themes=["器物:瓷:碗:大"]
    ),
    "south": content(
        title="盤", date="宋紹興二年", creator="李奇茂（繪畫）", type="器", themes=["器物:瓷:盤"]
    ),
    "qing": content(
        title="清 乾隆 瓶",
        creator=["李奇茂 繪", "李奇茂 書", "(清)鄭燮"],
        type="器",
        themes=["器物:瓷:瓶"],
    ),
    "han": content(title="漢 銅鏡", type="器", language="中文", themes=["器物:瓷:鏡"]),
    "print": content(title="圖", date="1750", years=(1750, 1750), type="器", themes=["器物:瓷"]),
}


@pytest.fixture
def api(each_engine, client):
    put(RECORDS)
    return lambda **parameters: client.get("/api/records", parameters).json()


def tree(values):
    return [(each["value"], each["count"], *tree(each.get("children", []))) for each in values]


def keys(reply):
    return [record["key"] for record in reply["results"]]


def test_periods_are_in_order_and_take_in_their_parts(api):
    broad, exact = api(match="broad"), api()
    assert tree(broad["facets"]["period"]) == [("漢", 1), ("宋", 2), ("清", 1)]
    periods = [each["periods"] for each in exact["results"]]
    assert periods == [["北宋"], ["南宋"], ["清"], ["漢"], []]
    assert exact["facets"] == broad["facets"]
    assert ("reading" in broad, "reading" in exact) == (True, False)
    song = api(match="broad", period="宋")
    assert tree(song["facets"]["period"]) == [("宋", 2, ("北宋", 1), ("南宋", 1))]
    assert keys(api(period="宋代")) == keys(song) == ["north", "south"]
    assert keys(api(period=["北宋", "清"])) == ["north", "qing"]
    assert keys(api(period="無此朝")) == []


@pytest.mark.parametrize("match", ["broad", "exact"])
def test_one_person_is_one_entry(api, ask, match):
    assert tree(api(match=match)["facets"]["creator"]) == [("李奇茂", 3), ("鄭燮", 1)]
    for spelling in ("李奇茂", "李奇茂（繪畫）", "李奇茂 繪"):
        assert keys(api(match=match, creator=spelling)) == ["north", "south", "qing"]
        entry = ask(match=match, creator=spelling).facets["creator"].values[0]
        assert (entry.label, entry.selected, entry.state.filters) == ("李奇茂", True, ())


def test_pages_show_only_real_choices(api, client):
    def shown(path):
        page = lxml.html.fromstring(client.get(path).text)
        return " ".join(page.xpath("//section[@class='facet']//a/@href"))

    for path in ("/search", "/search?match=exact", "/projects/museum/"):
        links = shown(path)
        assert "type=" not in links
        assert "has_image=" not in links
        assert ("language=" in links) == path.startswith("/search")
        assert "period=" in links
        # Down to 器物:瓷:碗, and no further.
        assert "%3A%E7%A2%97" in links
        assert "%E5%A4%A7" not in links
    chosen = lxml.html.fromstring(client.get("/search?type=器").text)
    assert "資料類型" in chosen.xpath("//section[@class='facet']/h2/text()")
    (top,) = api()["facets"]["theme"]
    assert (top["value"], [each["value"] for each in top["children"]]) == ("器物", ["器物:瓷"])


def test_the_home_page_leads_in_by_period_unless_records_have_only_years(db, client):
    def ways_in():
        return lxml.html.fromstring(client.get("/").text).xpath(
            "//ul[contains(@class, 'periods')]//@href"
        )

    put(RECORDS)
    assert [link.partition("=")[0] for link in ways_in()] == ["/search?period"] * 3
    put({str(n): content(title="信", years=(1950, 1950)) for n in range(9)})
    assert {link.partition("=")[0] for link in ways_in()} == {"/search?year_from"}


def test_every_period_has_an_english_label():
    with translation.override("en"):
        labels = FACETS["period"].labels(TIMELINE, {})
    assert labels["清"] == "Qing 清"
    assert [period for period, label in labels.items() if label == period] == []
