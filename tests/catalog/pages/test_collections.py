"""The tree, the way up and a level's page, as links that need no script."""

import lxml.html
import pytest

from catalog.pages.collections import AROUND
from catalog.search.showcase import showcase
from tests.catalog.collections import in_a_collection, put_an_album
from tests.catalogue import put


@pytest.fixture
def album(db):
    return put_an_album(120)


def page(client, url):
    response = client.get(url)
    assert response.status_code == 200, url
    return lxml.html.fromstring(response.text)


def links(document, within):
    return {
        each.text_content().strip(): each.get("href") for each in document.xpath(f"{within}//a")
    }


TREE, WAY_UP = "//nav[contains(@class, 'tree')]", "//div[@class='way-up']"


def test_a_part_shows_the_way_up_and_the_siblings_around_it(client, album):
    shown = page(client, f"/item/{album['60']}/")
    way = links(shown, WAY_UP)
    assert list(way)[:3] == ["書畫", "<b>冊頁</b>", "花卉冊"]
    assert [way["前一項"], way["後一項"]] == [f"/item/{album[n]}/" for n in ("59", "61")]
    leaves = [text for text in links(shown, TREE) if text.startswith("第")]
    assert leaves == [f"第{n}開" for n in range(60 - AROUND, 61 + AROUND)]
    assert shown.xpath(f"{TREE}//a[@aria-current]/text()") == ["第60開"]


@pytest.mark.parametrize(("start", "words"), [("1", "顯示後面的項目"), ("120", "顯示前面的項目")])
def test_every_sibling_is_reached_once_by_following_links(client, album, start, words):
    url, seen = f"/item/{album[start]}/", []
    while url:
        found = links(page(client, url), TREE)
        seen += [text for text in found if text.startswith("第")]
        url = found.get(words)
    assert sorted(seen) == sorted(f"第{n}開" for n in range(1, 121))


def test_a_whole_lists_its_first_parts_and_leads_to_all_and_to_a_search(client, album):
    shown = page(client, f"/item/{album['album']}/")
    own = links(shown, "//section[@class='own-parts']")
    assert list(own)[:2] == ["花卉冊 第1開", "花卉冊 第2開"]
    results = page(client, own["依序瀏覽全部 120 筆"])
    assert results.findtext(".//h1/span") == "花卉冊"
    assert list(links(results, "//ol[contains(@class, 'hits')]"))[9] == "花卉冊 第10開"
    (form,) = shown.xpath("//section[@id='collection']//form")
    assert form.form_values()[-1] == ("part_of", str(album["album"]))


def test_a_level_has_its_search_as_its_page_and_the_project_leads_to_it(client, album):
    outer = page(client, links(page(client, "/projects/museum/"), TREE)["書畫"])
    inner = page(client, links(outer, TREE)["<b>冊頁</b>"])
    assert inner.findtext(".//h1/span") == "<b>冊頁</b>"
    assert next(iter(links(inner, WAY_UP))) == "書畫"
    assert "花卉冊" in links(inner, TREE)
    # Dropping a level drops those below it, which mean nothing alone.
    (chip,) = inner.xpath("//a[contains(@class, 'chip')][contains(., '書畫')]/@href")
    assert "within" not in chip


def test_sheets_of_one_title_each_have_a_row_in_the_collections_order(client, db):
    sheets = {str(n): in_a_collection("地圖", parent="map") for n in range(3)}
    numbers = put({"map": in_a_collection("地圖"), **sheets})
    shown = page(client, f"/search?part_of={numbers['map']}&sort=order")
    assert len(shown.xpath("//ol[contains(@class, 'hits')]/li")) == 3
    assert list(links(page(client, f"/item/{numbers['1']}/"), TREE)) == [
        "地圖",
        "第 1 件",
        "第 2 件",
        "第 3 件",
    ]


def test_a_page_asks_the_database_for_each_level_and_not_each_sibling(
    client, album, django_assert_max_num_queries
):
    client.get(f"/item/{album['60']}/")
    with django_assert_max_num_queries(30):
        client.get(f"/item/{album['61']}/")


@pytest.mark.parametrize("asked", ["below=x", "after=0", "before=" + "9" * 19, "below=²", "below="])
def test_a_branch_that_is_not_there_is_not_found(client, album, asked):
    assert client.get(f"/projects/museum/tree?{asked}").status_code == 404


@pytest.mark.parametrize("asked", ["part_of=x", "part_of=" + "9" * 30, "within=無&project=none"])
def test_a_collection_that_is_not_there_has_no_results(client, album, asked):
    assert client.get(f"/api/records?{asked}").json()["count"] == 0
    assert not page(client, f"/search?{asked}").xpath(TREE)


def test_the_home_page_shows_a_postcards_front_and_never_its_back(db):
    def side(title, name, **said):
        return in_a_collection(title, images=[f"https://example.org/{name}.jpg"], **said)

    cards = {"other": side("臺北橋（背面）", "back")}
    for n in range(5):
        cards[f"{n}"] = in_a_collection(f"明信片{n}")
        cards[f"{n}b"] = side(f"郵戳{n}", f"{n}b", parent=f"{n}", order="2")
        cards[f"{n}a"] = side(f"風景{n}", f"{n}a", parent=f"{n}", order="1")
    put(cards)
    assert sorted(item.key for item in showcase()) == [f"{n}a" for n in range(5)]


def pictured(title, name, **said):
    return in_a_collection(title, images=[f"https://example.org/{name}.jpg"], **said)


def test_a_back_is_not_shown_even_as_the_first_part(db):
    backs = ["Back of postcard", "Moscow postcard back", "臺南（背）", "Verso: stamp", "橋_背面2"]
    cards = {}
    for n, title in enumerate([*backs, "Back Bay", "Horseback", "駝背"]):
        cards |= {f"{n}": in_a_collection(f"明信片{n}"), title: pictured(title, n, parent=f"{n}")}
    put(cards)
    assert {item.key for item in showcase()} == {"Back Bay", "Horseback", "駝背"}


@pytest.mark.parametrize("front", ["whole", "first"])
def test_an_untitled_back_does_not_follow_its_withdrawn_front(db, front):
    cards = {"whole": in_a_collection("明信片"), "first": pictured("", "a", parent="whole")}
    cards = cards if front == "first" else {"whole": pictured("明信片", "a")}
    put(cards | {"back": pictured("", "b", parent="whole")})
    assert [item.key for item in showcase()] == [front]
    put({front: None})
    assert showcase() == []
