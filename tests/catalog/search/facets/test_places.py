"""The place facet, the maps and the broad search's use of places, on each engine."""

from dataclasses import replace
from urllib.parse import unquote

import lxml.html
import pytest

from tests.catalogue import content, put


def at(point, **lines):
    return replace(content(**lines), extras=(("point", point),))


RECORDS = {
    "tower": at((22.9975, 120.2025), title="赤崁樓"),
    "temple": content(title="武廟", coverage=["臺南縣鹽水鎮", "台南市東區"]),
    "street": content(title="街景", coverage="臺北市南京東路", years=(1935, 1935)),
    "shrine": at((35.68, 139.77), title="神社", coverage="日本東京", years=(1935, 1935)),
    "gift": at((35.68, 139.77), title="匾", coverage="Tainan"),
}


@pytest.fixture
def api(each_engine, client):
    put(RECORDS)
    return lambda **parameters: client.get("/api/records", parameters).json()


def keys(reply):
    return sorted(record["key"] for record in reply["results"])


def tree(values):
    return [(each["value"], each["count"], *tree(each.get("children", []))) for each in values]


def page(client, path, **parameters):
    return lxml.html.fromstring(client.get(path, parameters).text)


def test_a_county_takes_in_its_townships_and_counts_a_record_once(api):
    exact = api()
    assert [each["places"] for each in exact["results"]] == [
        ["臺南市:中西區"],
        ["臺南市:鹽水區", "臺南市:東區"],
        ["臺北市"],
        [],
        ["臺南市"],
    ]
    assert tree(exact["facets"]["place"]) == [("臺南市", 3), ("臺北市", 1)]
    assert tree(api(match="broad", place="台南市")["facets"]["place"]) == [
        ("臺南市", 3, ("臺南市:中西區", 1), ("臺南市:東區", 1), ("臺南市:鹽水區", 1))
    ]
    assert keys(api(place="臺南縣鹽水鎮")) == ["temple"]
    assert keys(api(place=["台南市：中西區", "臺北市"])) == ["street", "tower"]
    assert keys(api(place="東京")) == []


def test_a_broad_search_finds_records_by_their_places(api):
    for q in ("臺南", "台南市", "Tainan", "府城"):
        assert keys(api(match="broad", q=q)) == ["gift", "temple", "tower"], q
    for q in ("鹽水區", "月津", "Yanshui"):
        assert keys(api(match="broad", q=q)) == ["temple"], q
    for q in ("中西區", "臺南市中西區"):
        assert keys(api(match="broad", q=q)) == ["tower"], q
    assert keys(api(match="broad", q="日治")) == ["street"]
    assert keys(api(match="broad", in_title="臺南")) == []
    assert keys(api(q="中西區")) == []


def test_the_map_leads_from_counties_to_townships(api, client):
    def links(shown):
        drawn = shown.xpath("//*[@class='place-map']//svg/a/@href")
        assert sorted(drawn) == sorted(shown.xpath("//*[@class='place-map-list']//li/a/@href"))
        return sorted(unquote(each).removeprefix("/search?") for each in drawn)

    whole = page(client, "/map")
    assert len(whole.xpath("//*[@class='place-map']//path")) == 22
    assert links(whole) == ["place=臺北市&view=map", "place=臺南市&view=map"]
    assert whole.xpath("//svg/a/path/@class") == ["shade-1", "shade-5"]
    assert links(page(client, "/search", view="map", q="街景")) == ["q=街景&place=臺北市&view=map"]

    township = page(client, "/map", place="臺南市:中西區")
    assert len(township.xpath("//*[@class='place-map']//path")) == 37
    assert len(links(township)) == 3
    assert township.xpath("//svg/a[@aria-current]/title/text()") == ["中西區：1"]
    assert links(page(client, "/map", q="神社")) == []
    assert not page(client, "/map", place="<b>:").xpath("//*[@class='place-map']")


def test_a_record_shows_its_point_or_its_area(api, client):
    def marks(key):
        (url,) = (each["url"] for each in api()["results"] if each["key"] == key)
        part = page(client, url).xpath("//*[contains(@class, 'record-place')]")
        return part and (part[0].xpath(".//svg/*/@class"), len(part[0].xpath(".//li/a")))

    assert marks("tower") == (["dot"], 1)
    assert marks("temple") == (["marked", "ring", "ring"], 2)
    assert marks("street") == (["marked"], 1)
    assert marks("gift") == ([], 1)
    assert marks("shrine") == []
