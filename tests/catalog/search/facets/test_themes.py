"""The theme facet and the page of the tree, on both engines."""

import random
from collections import Counter
from contextlib import suppress

import pytest
from lxml import html

from catalog.curating import themes
from catalog.errors import Refused
from catalog.models import Record
from catalog.models.themes import ThemeEdit
from catalog.records.items import stream_items
from catalog.search import theme_counts
from catalog.themes.tree import paths_down_to
from tests.catalogue import content, put


def publish(*paths):
    put({str(n): content(title=f"題{n}", themes=[each]) for n, each in enumerate(paths)})


def counted(client):
    """The count beside each link of the tree's page, by the link's words."""
    links = html.fromstring(client.get("/themes/").text).xpath("//main//a[@rel='nofollow']")
    said = {}
    for link in links:
        count = int(link.xpath("string((span | ../span)[@class='count'])"))
        query = link.get("href").partition("?")[2]
        assert client.get(f"/api/records?{query}").json()["count"] == count
        said[link.text_content().split()[0]] = count
    return said


def test_the_tree_counts_what_its_links_find(each_engine, client, keys):
    publish("漆器:雕漆", "器物:漆器", "器物:漆器", "书画:法书", "工藝:竹編")
    themes.move("漆器", "器物:漆器")
    themes.add("器物:漆器:雕漆")
    expected = {"器物": 3, "漆器": 3, "雕漆": 1, "書畫": 1, "法書": 1, "工藝": 1, "竹編": 1}
    assert counted(client) == expected
    assert keys(theme="漆器:雕漆") == ["0"]
    put({"4": None})
    page = client.get("/themes/")
    assert ("竹編" in page.text, "金石拓片" in page.text, page.cookies) == (False, True, {})


def test_a_rare_theme_of_the_tree_is_counted_beyond_the_limit(db, client, monkeypatch):
    monkeypatch.setattr(theme_counts, "MAX_FACET_VALUES", 1)
    publish("甲:一", "甲:一", "乙:二", "器物:玉器")
    assert counted(client) == {"器物": 1, "玉器": 1, "甲": 2, "一": 2}


def test_english_pages_have_the_english_names(db, client):
    publish("器物:漆器:雕漆", "書畫:法書")
    client.cookies["django_language"] = "en"
    for address in ("/", "/themes/", "/search?theme=器物"):
        page = html.fromstring(client.get(address).text)
        assert page.xpath("//main//a[starts-with(normalize-space(), 'Lacquer')]")
    assert "Artefacts 器物 › Lacquer 漆器 › 雕漆" in client.get("/search?theme=器物:漆器:雕漆").text


def test_a_path_that_a_parents_move_fills_again_is_its_own(db, keys):
    publish("器物:雜項", "文物:雜項")
    themes.move("器物:雜項", "書畫:繪畫")
    assert keys(theme="器物:雜項") == ["0"]
    themes.move("文物", "器物")
    assert keys(theme="器物:雜項") == ["1"]
    themes.undo(ThemeEdit.objects.latest("id").pk)
    assert keys(theme="器物:雜項") == ["0"]


@pytest.mark.slow
def test_after_any_moves_and_undoings_each_theme_finds_its_records(db, ask):
    chance = random.Random(3)

    def path():
        return ":".join(chance.choices("甲乙丙", k=chance.randint(1, 3)))

    publish(*(path() for _record in range(25)))
    for _step in range(30):
        edits = list(ThemeEdit.objects.order_by("id"))
        with suppress(Refused):
            if edits and chance.random() < 0.3:
                themes.undo(chance.choice(edits).pk)
            else:
                themes.move(path(), path())
        filed = (item.content.themes[0] for item in stream_items(Record.objects.all()))
        counts = Counter(each for whole in filed for each in paths_down_to(whole)[:8])
        assert {each: ask(theme=each).count for each in counts} == counts
