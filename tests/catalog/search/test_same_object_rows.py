"""The records of one object take one row, among the rows of equal titles, on every engine."""

import pytest
from lxml import html

from catalog.curating.same_object import take_back, tell_apart
from catalog.records.items import public_item
from catalog.search import SearchState, grouping
from catalog.search.index.sync import rebuild
from catalog.search.service import neighbouring_rows, search_in_rows
from tests.catalogue import content, project, put

pytestmark = pytest.mark.usefixtures("each_engine")


def send(slug, **titles):
    """Records with one key have one link."""
    records = {
        key: title and content(title=title, link=f"https://example.org/{key}")
        for key, title in titles.items()
    }
    return put(records, project(slug, f"{slug}計畫"))


def rows(state=None):
    found = search_in_rows(state or SearchState())
    others = [found.rows.others.get(item.number) for item in found.items]
    return sorted((each.count + 1, each.bond) if each else (1, "") for each in others)


@pytest.mark.parametrize("window", [2, 4000])
def test_a_row_says_what_its_matches_have_in_common(monkeypatch, window):
    monkeypatch.setattr(grouping, "FIRST_WINDOW", window)
    monkeypatch.setattr(grouping, "HITS_PER_ROW", 0)
    send("a", jade="玉璧", c1="通寶", c2="通寶", v1="花瓶", v2="花瓶", cup="茶碗")
    send("b", jade="白玉璧", c2="通寶", own="玉璧")
    assert rows() == [(1, ""), (1, ""), (2, "object"), (2, "title"), (3, "either")]
    only_a = SearchState().with_filter("project", "a")
    assert rows(only_a) == [(1, ""), (1, ""), (2, "title"), (2, "title")]
    assert rows(SearchState(q="白玉")) == [(1, "")]


def test_rows_follow_decisions_new_titles_and_withdrawals():
    a, b = send("a", jade="玉璧", ring="玉環"), send("b", jade="白玉璧")
    send("c", jade="玉璧一件")
    assert rows() == [(1, ""), (3, "object")]
    tell_apart(a["jade"], b["jade"])
    assert rows() == [(1, ""), (1, ""), (2, "object")]
    take_back(a["jade"], b["jade"])
    send("a", jade="玉環")
    assert rows() == [(1, ""), (3, "object")]
    send("b", jade="玉環")
    send("c", jade="玉環")
    assert rows() == [(4, "either")]
    send("a", jade=None)
    assert rows() == [(1, ""), (2, "object")]
    rebuild()
    assert rows() == [(1, ""), (2, "object")]


def test_objects_that_only_one_project_calls_alike_have_a_row_each():
    send("a", one="青花碗", two="青花碗")
    send("b", one="Blue bowl", two="龍紋碗")
    assert rows() == [(2, "object"), (2, "object")]
    assert rows(SearchState().with_filter("project", "b")) == [(1, ""), (1, "")]
    send("b", one=None, two=None)
    assert rows() == [(2, "title")]


def test_either_record_steps_from_their_one_row():
    a, b = send("a", first="一", jade="二", last="三"), send("b", jade="十二")
    for number in (a["jade"], b["jade"]):
        place = neighbouring_rows(SearchState(sort="year"), public_item(number))
        assert (place.previous.number, place.next.number) == (a["first"], a["last"])
        assert (place.position, place.count, place.listed) == (2, 3, a["jade"])


@pytest.mark.parametrize(
    ("second", "link", "heading", "count"),
    [
        ({}, "同一物件，收錄於 2 個計畫", "同一物件", 2),
        (
            {"twin": "玉璧"},
            "另有 2 筆同題名或同一物件，共 3 筆",
            "同題名或同一物件",
            3,
        ),
    ],
)
def test_a_row_opens_to_show_all(client, second, link, heading, count):
    def page(address):
        return html.fromstring(client.get(address).text)

    send("a", jade="玉璧", **second)
    send("b", jade="玉璧" if second else "白玉璧")
    (more,) = page("/search?q=璧").xpath("//ol//a[@class='more']")
    opened = page(more.get("href"))
    (chip,) = opened.find_class("removable")
    assert (more.text, len(opened.xpath("//ol//h2"))) == (link, count)
    assert heading in chip.text_content()
    assert chip.text_content().endswith("玉璧")
    assert "白" not in chip.text_content()
    assert heading in page(more.get("href").replace("/search", "/search/advanced")).text_content()
