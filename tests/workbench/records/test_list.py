"""The list of records gives the same answers by each of its ways of finding them."""

import pytest

from catalog.models import Project
from catalog.search import Unavailable
from importers import batches
from importers.batches.corrections import correct, mend_row
from importers.models import Entry, Role
from tests.archive import HEADER, MAPPING, row, run
from tests.workbench.screens import PROJECT, Screen
from workbench.records import finding, views
from workbench.records.tabs import CODES, problem_name

WITH_PICTURES = MAPPING.replace(
    "[record]", '[record]\nimage = "{圖}"\nonly_if = { field = "庫房", is_not = ["密"] }'
)


def publish(archive, rows):
    pictured = [(*each, "https://example.org/1.jpg" if each[0] == "A1" else "") for each in rows]
    archive.publish(pictured, header=(*HEADER, "圖"))


@pytest.fixture
def collection(archive):
    archive.map(WITH_PICTURES, "--publish")
    publish(
        archive, [row("A1", "臺灣玉璧"), row("B2", "台灣 Vase"), row("W3", "臺灣圖"), row("X4")]
    )
    run("withdraw", "museum", "W3", "--publish")
    batches.publish(correct(Project.objects.get(), "B2", {"說明": ["青瓷。"]}))
    publish(
        archive,
        [
            *(row("A1", "臺灣玉璧"), row("B2", "台灣 Vase", note="白瓷。"), row("X4", store="密")),
            *(row("X5", store="密"), row("H6", "臺灣碗", kind=""), row("", "無號")),
            *(row("D7", "甲"), row("D7", "乙")),
        ],
    )


def keys(screen):
    return screen.page.xpath("//form/ul/li/div/small[1]/text()")


def at(client, query):
    return Screen.at(client, f"{PROJECT}records/?{query}")


EXPECTED = {
    "": ["A1", "B2"],
    "show=nonsense&after=x&problem=%00": ["A1", "B2"],
    "q=台灣": ["A1", "B2"],
    "q=臺灣玉": ["A1"],
    "q=vas": ["B2"],
    "q=b2": ["B2"],
    "q=%25": [],
    "show=held": ["H6"],
    "show=held&q=台": ["H6"],
    "show=excluded": ["X4", "X5"],
    "show=withdrawn": ["W3"],
    "show=withdrawn&q=台灣": ["W3"],
    "show=corrected": ["B2"],
    "show=no-picture": ["B2"],
    "show=no-picture&q=a1": [],
    "problem=correction-conflict": ["B2"],
    "problem=no-image&q=台": ["B2", "H6"],
}


@pytest.mark.slow
def test_every_way_finds_the_same(collection, librarian, monkeypatch):
    def listed():
        return {query: keys(at(librarian, query)) for query in EXPECTED}

    def unavailable(*arguments):
        raise Unavailable

    assert listed() == EXPECTED
    monkeypatch.setattr(finding, "WINDOW", 1)
    monkeypatch.setattr(finding, "LARGE_BATCH", 3)
    monkeypatch.setattr(finding, "RANGE_PER_STEP", 2)
    for few in (6, 0):
        monkeypatch.setattr(finding, "MAX_CANDIDATES", few)
        assert listed() == EXPECTED
    monkeypatch.setattr(finding.Candidates, "indexed", unavailable)
    assert listed() == EXPECTED


def test_rows_say_their_state(collection, librarian):
    def states(query):
        return at(librarian, query).page.xpath("//form//span[@class='states']/span/text()")

    assert "白瓷" in at(librarian, "").follow("Vase").text
    assert states("") == ["Public", "Public", "Corrected"]
    assert states("show=excluded") == ["Excluded", "Excluded"]
    assert states("show=withdrawn") == ["withdrawn"]
    assert states("show=held") == ["Held back"]


def test_rows_without_a_key_of_their_own_are_listed_until_corrected(collection, librarian):
    def loose(query):
        titles = at(librarian, query).page.xpath("//*[@id='rows']//li//a/text()")
        return [title.strip() for title in titles]

    assert loose("show=held") == ["無號", "甲", "乙"]
    assert loose("problem=duplicate-key&q=乙") == ["乙"]
    assert "mend" in at(librarian, "show=held").follow("無號").url
    assert "No key" in at(librarian, "show=problem").text
    batches.publish(mend_row(Entry.objects.get(title="無號"), {"編號": ["N8"]}))
    assert loose("show=held") == ["甲", "乙"]
    assert "No key" not in at(librarian, "show=problem").text


@pytest.mark.parametrize("large", [1, 2000])
def test_only_present_problems_are_offered(archive, librarian, monkeypatch, large):
    monkeypatch.setattr(finding, "LARGE_BATCH", large)
    archive.publish([row("A1", kind=""), row("A2", "玉琮")])
    offered = at(librarian, "show=problem")
    assert keys(offered.follow("A required element is empty")) == ["A1"]
    archive.publish([row("A1"), row("A2", "玉琮")])
    assert "A required element" not in at(librarian, "show=problem").text
    assert all(map(problem_name, CODES))


def test_pages_follow_each_other(archive, librarian, log_in, monkeypatch):
    archive.publish([row(f"A{number}") for number in range(5)])
    monkeypatch.setattr(views, "PER_PAGE", 2)
    first = at(librarian, "q=玉")
    last = first.follow("Next page").follow("Next page")
    assert "5 records" in first.text
    assert (keys(first), keys(last)) == (["A0", "A1"], ["A4"])
    assert "Next page" not in last.text
    assert keys(first.follow("Next page")) == ["A2", "A3"]
    assert not at(log_in("lin", Role.CONTRIBUTOR), "").page.xpath("//*[@name='record']")


def test_a_search_that_runs_out_of_time_says_so_and_goes_on(archive, librarian, monkeypatch):
    archive.publish([row("A1"), row("A2", "玉琮")])
    monkeypatch.setattr(finding, "PAGE_TIMEOUT_SECONDS", -1)
    monkeypatch.setattr(finding, "NUMBERS_PER_STEP", 1)
    first = at(librarian, "q=琮")
    assert "Only some of the records" in first.text
    assert "No record was found" not in first.text
    assert keys(first.follow("Next page")) == ["A2"]


def test_an_untitled_part_is_called_as_visitors_see_it(archive, librarian):
    archive.map(MAPPING.replace("[record]", '[record]\nparent = "{庫房}"'))
    archive.publish([("W", "冊頁", "玉器", "", ""), ("A", "", "玉器", "", "W")])
    assert "冊頁（1）" in at(librarian, "").follow("冊頁（1）").page.find(".//h1").text_content()
