"""Results show the words that matched in a document, and link to their page or time."""

import re
from html import unescape

import pytest
from django.conf import settings
from django.db import connection
from django.test.utils import CaptureQueriesContext

from catalog.search import passages
from tests.catalogue import content, put
from tests.texts import with_cues, with_pages

pytestmark = pytest.mark.django_db


@pytest.fixture
def client(client):
    client.cookies[settings.LANGUAGE_COOKIE_NAME] = "en"
    return client


def report():
    return with_pages(content(title="報告"), "前言", *[f"第{n}座糖廠" for n in range(5)])


def links(page):
    return [
        (unescape(url), label)
        for url, label in re.findall('<li><a href="(/item/.*?)".*?>(.*?)<', page)
    ]


def test_a_result_shows_a_few_passages_and_leads_to_all(client):
    number = put({"a": report()})["a"]
    page = client.get("/search?in_text=糖廠").text
    (name,) = dict(report().extras)["media"]
    every = [(f"/item/{number}/media/{name}#page={n}", f"Page {n}") for n in range(2, 7)]
    assert links(page) == every[:3]
    assert "第0座<mark>糖廠</mark>" in page
    assert "Text of documents and transcripts" in page
    (address,) = re.findall(r'href="([^"]*/passages\?.*?)"', page)
    listed = client.get(unescape(address))
    assert links(listed.text) == every
    assert "5 passages match" in listed.text
    assert not listed.cookies
    assert links(client.get(f"/item/{number}/passages?q=第4座").text) == every[-1:]
    assert "/passages?" not in client.get("/search?q=前言").text


def test_only_a_public_record_with_text_has_a_page_of_passages(client):
    numbers = put({"a": report(), "b": content(title="糖廠")})
    assert client.get(f"/item/{numbers['a']}/passages").status_code == 200
    put({"a": None})
    for number in numbers.values():
        assert client.get(f"/item/{number}/passages?in_text=糖廠").status_code == 404


def test_a_documents_text_stays_text(client):
    number = put({"a": with_pages(content(title="甲"), "<script>糖廠</script>")})["a"]
    for path in ("/search", f"/item/{number}/passages"):
        page = client.get(path, {"in_text": '糖廠 OR "><i>'}).text
        assert "&lt;script&gt;<mark>糖廠</mark>&lt;/script&gt;" in page
        assert "><i>" not in page


def test_a_word_is_not_found_within_another_or_cut_in_two(client):
    pages = ["A smart party, for a start. " * 400, "counterrevolutionary " * 3 + "Art of smartness"]
    put({"a": with_pages(content(title="甲"), *pages)})
    (passage,) = client.get("/api/records?in_text=art").json()["results"][0]["passages"]
    assert (passage["page"], passage["text"]) == (
        2,
        "…counterrevolutionary counterrevolutionary Art of smartness",
    )


def test_the_api_the_form_and_downloads_take_in_text(client):
    talk = with_cues(content(title="訪談"), {0: "𠊎在", 754.5: "糖廠長大"})
    number = put({"a": talk, "b": content(title="糖廠")})["a"]
    (result,) = client.get("/api/records?in_text=糖廠").json()["results"]
    (passage,) = result["passages"]
    assert passage.pop("url").startswith(f"http://testserver/item/{number}/?")
    assert passage == {"page": None, "seconds": 754.5, "text": "𠊎在\n糖廠長大", "marks": [[3, 5]]}
    assert len(client.get("/search/download.jsonl?in_text=糖廠").getvalue().splitlines()) == 1
    assert re.search(
        'name="in_text"\\s+value="糖廠"', client.get("/search/advanced?in_text=糖廠").text
    )


def test_passages_take_no_further_queries(client):
    def queries(count):
        put({str(n): with_pages(content(title=f"報告{n}"), f"糖廠{n}") for n in range(count)})
        client.get("/search?in_text=糖廠")
        with CaptureQueriesContext(connection) as asked:
            assert len(links(client.get("/search?in_text=糖廠").text)) == count
        return len(asked)

    assert queries(2) == queries(12)


def test_past_the_limits_a_page_says_that_there_is_more(client, monkeypatch):
    numbers = put({"a": report(), "b": with_pages(content(title="另一份報告"), "糖廠")})
    monkeypatch.setattr(passages, "MOST_CHARACTERS", 10)
    page = client.get("/search?in_text=糖廠").text
    assert (len(links(page)), page.count("/passages?")) == (3, 2)
    monkeypatch.setattr(passages, "MOST_LISTED", 4)
    listed = client.get(f"/item/{numbers['a']}/passages?in_text=糖廠").text
    assert len(links(listed)) == 4
    assert "These are the first" in listed


def test_a_hurried_broad_search_still_reads_to_the_rarest_word(client, monkeypatch):
    monkeypatch.setattr(passages, "CHARACTERS_IN_PASSING", 0)
    pages = ["糖廠" + "此處從略。" * 200] * 40
    pages[30] += "Formosa"
    put({"a": with_pages(content(title="報告"), *pages)})
    page = client.get("/search?q=糖廠+formosa").text
    assert [label for _url, label in links(page)] == ["Page 31"]
    assert "/passages?" in page
    assert len(links(client.get("/search?in_text=糖廠+formosa").text)) == 3


def test_a_phrase_is_found_between_any_two_captions(client):
    cues = {second: f"廠區{second}號" + "啊" * 390 + "糖" for second in range(60)}
    number = put({"a": with_cues(content(title="訪談"), cues)})["a"]
    page = client.get(f"/item/{number}/passages?in_text=糖廠").text
    assert [label for _url, label in links(page)] == [f"0:{n:02}" for n in range(59)]
