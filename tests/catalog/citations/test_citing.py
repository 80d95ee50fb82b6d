import json
import re

import bibtexparser
import lxml.html
import pytest
import rispy
from django.utils import timezone
from lxml import etree

from tests.catalogue import content, put

pytestmark = pytest.mark.django_db


@pytest.fixture
def path():
    record = content(
        title=[("品名", "集古錄 {跋} 100%\n</script>")],
        creator=[("作者", "歐陽修"), "Mackay, George Leslie"],
        type=["文字", "靜態圖像"],
        date=[("時代", "1064")],
        years=(1064, 1064),
        images=["https://example.org/1.jpg"],
    )
    return f"/item/{put({'A': record})['A']}/"


def test_ris_has_one_type_and_whole_names(client, path):
    text = client.get(f"{path}record.ris").text
    (entry,) = rispy.loads(text)
    assert text.count("TY  -") == 1
    assert entry["authors"] == ["歐陽修", "Mackay, George Leslie"]
    assert (entry["title"], entry["year"]) == ("集古錄 {跋} 100% </script>", "1064")


def test_bibtex_has_whole_names_and_escapes_tex(client, path):
    steps = [
        bibtexparser.middlewares.SeparateCoAuthors(),
        bibtexparser.middlewares.SplitNameParts(),
    ]
    library = bibtexparser.parse_string(
        client.get(f"{path}record.bib").text, append_middleware=steps
    )
    (entry,) = library.entries
    assert [name.last for name in entry["author"]] == [["{歐陽修}"], ["{Mackay, George Leslie}"]]
    assert r"100\%" in entry["title"]
    assert not library.failed_blocks


def test_csl_json(client, path):
    (entry,) = json.loads(client.get(f"{path}record.csl.json").text)
    assert (entry["author"][0], entry["issued"]) == (
        {"literal": "歐陽修"},
        {"date-parts": [[1064]]},
    )


def test_the_head_describes_the_record_without_labels(client, path):
    page = lxml.html.fromstring(client.get(path).text)
    linked = json.loads(page.findtext(".//script[@type='application/ld+json']"))
    assert linked["name"] == "集古錄 {跋} 100% </script>"
    assert (
        page.xpath("//meta[@name='DC.title' or @property='og:title']/@content")
        == [linked["name"]] * 2
    )
    assert page.xpath("//meta[@name='DC.creator']/@content")[0] == "歐陽修"
    assert page.xpath("//link[@rel='canonical']/@href") == [f"http://testserver{path}"]
    for style in ("apa", "chicago", "mla"):
        assert page.get_element_by_id(style).text.startswith("歐陽修")


@pytest.mark.parametrize(
    ("lines", "start"),
    [
        ({"creator": [("作者", "甲"), "乙"], "date": "1997"}, "甲、乙（1997）。"),
        ({"creator": "甲"}, "甲。"),
        ({}, ""),
    ],
)
def test_an_empty_part_leaves_the_citation_with_its_punctuation(client, monkeypatch, lines, start):
    now = timezone.now()
    monkeypatch.setattr(timezone, "now", lambda: now)
    number = put({"A": content(title=[("品名", "玉璧")], **lines)})["A"]
    page = lxml.html.fromstring(client.get(f"/item/{number}/").text)
    end = f"http://testserver/item/{number}/（{timezone.localdate():%Y/%m/%d}瀏覽）。"
    assert page.get_element_by_id("citation").text == f"{start}[玉璧]。《典藏聯合目錄》。{end}"


def test_the_sitemaps_list_every_public_record_once(client, monkeypatch):
    monkeypatch.setattr("catalog.pages.sitemaps.NUMBERS_PER_SITEMAP", 3)
    numbers = put({str(n): content(title="玉") for n in range(8)})
    put({"4": None})

    def places(url):
        return [each.text for each in etree.fromstring(client.get(url).content).iter("{*}loc")]

    listed = " ".join(url for part in places("/sitemap.xml") for url in places(part))
    public = [str(number) for key, number in numbers.items() if key != "4"]
    assert re.findall(r"/item/(\d+)/", listed) == public


def test_opensearch_leads_to_the_results(client, path):
    (url,) = etree.fromstring(client.get("/opensearch.xml").content).iter("{*}Url")
    assert path in client.get(url.get("template").replace("{searchTerms}", "集古")).text
