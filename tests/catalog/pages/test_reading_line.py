import pytest
from lxml import html

from tests.catalogue import content, put

pytestmark = pytest.mark.django_db


@pytest.fixture(autouse=True)
def _records(db):
    put(
        {
            "letter": content(title="尺牘", creator="蘇軾", date="北宋", subject="法書"),
            "bottle": content(title="玉鼻煙壺"),
            "book": content(title="Peh8-oe7-ji7 e5 chheh", identifier="PR000000291"),
        }
    )


def page(client, q, **more):
    return html.fromstring(client.get("/search", {"q": q, **more}).content.decode())


def marks(found):
    return {each.text for each in found.iter("mark")}


def test_a_page_says_how_it_read_the_query_and_links_to_the_exact_search(client):
    found = page(client, "宋代 蘇東坡")
    (line,) = found.find_class("reading")
    assert "「宋代」當作年代（宋）；「蘇東坡」也找 蘇軾。" in line.text_content()
    assert "蘇軾" in marks(found)
    exact = html.fromstring(client.get(line.find("a").get("href")).content.decode())
    assert exact.find_class("no-results")
    assert "match" not in exact.find_class("reading")[0].find("a").get("href")


def test_the_api_is_exact_unless_asked(client):
    assert client.get("/api/records", {"q": "蘇東坡"}).json()["count"] == 0
    reply = client.get("/api/records", {"q": "鼻煙湖", "match": "broad"}).json()
    assert (reply["count"], reply["reading"]["did_you_mean"]) == (1, "鼻煙壺")


def test_did_you_mean_is_a_link_and_stays_text(client):
    (notice,) = page(client, "鼻煙湖 OR <b>x</b>").find_class("notice")
    assert notice.find("a").text_content() == "鼻煙壺 OR <b>x</b>"


def test_loose_spellings_are_marked_as_catalogued(client):
    assert marks(page(client, "Pe̍h-uē-jī")) == {"Peh8-oe7-ji7"}
    assert marks(page(client, "pr291")) == {"PR000000291"}
