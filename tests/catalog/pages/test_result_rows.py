"""What a row of the results page shows, and where it leads."""

import pytest
from lxml import html

from catalog.search import grouping
from tests.catalogue import content, put

pytestmark = pytest.mark.django_db


@pytest.fixture
def page(client):
    def page(address):
        response = client.get(address, headers={"Accept-Language": "en"})
        assert response.status_code == 200
        return html.fromstring(response.content.decode())

    return page


def texts(within, path):
    return [each.text_content().strip() for each in within.xpath(path)]


@pytest.mark.parametrize("view", ["list", "grid"])
def test_a_row_opens_and_closes_by_links(page, client, view):
    put(
        {str(n): content(title="<b>乾隆通寶") for n in range(3)}
        | {"x": content(title="乾隆御筆之寶")}
    )
    rows = "//div[@class='results']/*[self::ol or self::ul]/li"
    folded = page(f"/search?q=乾隆&view={view}")
    (link,) = folded.xpath(f"{rows}//a[@class='more']")
    assert (len(folded.xpath(rows)), "2" in link.text) == (2, True)
    opened = page(link.get("href"))
    assert (len(opened.xpath(rows)), opened.xpath(f"{rows}//a[@class='more']")) == (3, [])
    (chip,) = opened.find_class("removable")
    assert chip.text_content().endswith("<b>乾隆通寶")
    assert len(page(chip.get("href")).xpath(rows)) == 2
    assert len(client.get("/api/records?q=乾隆").json()["results"]) == 4
    for listed, records in ((folded, 4), (opened, 3)):
        (download,) = listed.xpath("//a[contains(@href, 'download.jsonl')]/@href")
        assert len(client.get(download).getvalue().splitlines()) == records


@pytest.mark.parametrize("group", ["x", "-1", "9" * 30, "1.5"])
def test_a_group_that_is_junk_is_passed_over(page, group):
    put({"a": content(title="玉")})
    assert texts(page(f"/search?group={group}"), "//ol//h2") == ["玉"]


def test_the_pager_names_a_last_page_only_when_it_is_known(page, monkeypatch):
    put({str(n): content(title=f"玉{n // 2}") for n in range(40)})
    numbers = "//nav[contains(@class, 'pager')]//li[not(a[contains(@rel, 'next')])]"
    assert texts(page("/search?per_page=1"), numbers) == ["1", "2", "3", "…", "20"]
    monkeypatch.setattr(grouping, "FIRST_WINDOW", 20)
    assert texts(page("/search?per_page=1"), numbers) == ["1", "2", "3", "…"]
    assert page("/search?per_page=1&page=20").xpath("//a[contains(@rel, 'next')]") == []


@pytest.mark.parametrize(
    ("query", "marks", "snippet"),
    [
        ("", [], []),
        ("寒食", ["寒食"], []),
        ("蘇軾", ["蘇軾"], []),
        ("元豐", ["元豐"], []),
        ("丁某", ["丁某"], []),
        ("行書", ["行書"], ["說明：行書詩二首"]),
        ("黃州", ["黃州"], ["黃州帖"]),
        ("詩 紙本", ["詩", "紙本"], ["紙本"]),
    ],
)
def test_a_snippet_is_only_for_a_match_that_is_not_shown_already(page, query, marks, snippet):
    record = content(
        title=["寒食詩", "黃州帖"],
        creator=["蘇軾", "乙某", "丙某", "丁某"],
        subject="蘇軾",
        date=["北宋", "元豐五年"],
        description=("說明", "行書詩二首"),
        format="紙本",
    )
    put({"a": record})
    (row,) = page(f"/search?q={query}").xpath("//ol[contains(@class, 'hits')]/li")
    assert (texts(row, ".//mark"), texts(row, ".//p[not(@class)]")) == (marks, snippet)


@pytest.mark.parametrize("view", ["list", "grid"])
def test_a_result_has_its_creator_date_and_project(page, view):
    put(
        {
            "a": content(title="甲", creator=["<i>蘇軾", "黃庭堅"], date=("時代", "北宋")),
            "b": content(title="乙", years=(1736, 1795)),
        }
    )
    facts = texts(page(f"/search?view={view}"), "//*[@class='facts']/span")
    assert facts == ["<i>蘇軾、黃庭堅", "北宋", "館藏計畫", "1736–1795", "館藏計畫"]


@pytest.mark.parametrize("view", ["list", "grid"])
def test_the_records_of_an_opened_row_are_told_apart(page, view):
    put({key: content(title="乾隆通寶", identifier=("編號", key)) for key in ("錢1", "錢2")})
    folded, facts = page(f"/search?view={view}"), "//*[@class='facts']/span[1]"
    (link,) = folded.xpath("//div[@class='results']//a[@class='more']/@href")
    assert (texts(folded, facts), texts(page(link), facts)) == (["館藏計畫"], ["錢1", "錢2"])
