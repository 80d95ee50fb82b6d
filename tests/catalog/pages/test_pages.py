import lxml.html
import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from catalog.records.items import public_item
from tests.catalogue import content, project, put


def page_at(client, path):
    return lxml.html.fromstring(client.get(path).text)


@pytest.mark.parametrize("language", ["zh-hant", "en"])
def test_users_text_stays_text_on_every_page(client, public_paths, language):
    client.cookies["django_language"] = language
    for path in [*public_paths, "/search?q=<script>alert(1)</script>&creator=<img src=x>"]:
        page = page_at(client, path)
        assert page.get("lang") == {"en": "en", "zh-hant": "zh-Hant-TW"}[language]
        assert not page.xpath(
            "//script[not(@src or @type='application/ld+json')] | //img[@src='x']"
        )


def test_a_line_that_comes_twice_is_shown_once(db, client):
    number = put({"A": content(title="玉璧", date=["2001", "2003", "2001"])})["A"]
    assert page_at(client, f"/item/{number}/").xpath("//dl/dd/text()") == ["2001", "2003"]
    assert len(client.get(f"/api/records/{number}").json()["lines"]) == 4


def test_what_is_empty_leaves_no_trace(client, numbers):
    page = page_at(client, f"/item/{numbers['jade']}/")
    assert page.xpath("//dl[@class='metadata']/dt/text()") == ["著作者", "主題與關鍵字"]
    assert "連結到原始資料" not in page.text_content()
    assert not page.xpath("//article//img")


def test_a_withdrawn_record_is_gone_and_an_unknown_one_is_not_found(client, numbers):
    for path in ("/item/{}/", "/api/records/{}", "/item/{}/record.ris"):
        wanted = (numbers["gone"], 10**9, 10**30)
        assert [client.get(path.format(n)).status_code for n in wanted] == [410, 404, 404]


@pytest.mark.parametrize(
    "query", ["page=50000", "q=" + "玉" * 301, "&".join(f"subject={n}" for n in range(20))]
)
def test_a_search_over_a_limit_is_refused_and_pointed_to_the_exports(client, numbers, query):
    reply = client.get(f"/search?{query}")
    assert reply.status_code == client.get(f"/api/records?{query}").status_code == 400
    assert lxml.html.fromstring(reply.text).xpath("//main//a[@href='/data/']")


@pytest.mark.parametrize(
    "query", ['q="', "q=*", "q=-", "q=OR", "q=%00", "page=x", "page=-1&sort=x", "year_from=1e99"]
)
def test_nonsense_gets_a_results_page(client, numbers, query):
    assert client.get(f"/search?{query}").status_code == 200


def test_the_number_of_queries_does_not_grow_with_the_results(client, numbers):
    for n in range(5):
        put({"A": content(title="青花碗")}, project(f"other-{n}"))

    def queries(path):
        with CaptureQueriesContext(connection) as made:
            client.get(path)
        return [each["sql"].split()[0] for each in made]

    # Four look for a page to offer. A page with a folded row also asks if projects meet in it.
    for query, count in (("白玉", 12), ("青花", 13)):
        assert queries(f"/search?q={query}&match=exact") == ["SELECT"] * count
        # The first broad search for a word also reads a sample of its matches.
        assert set(queries(f"/search?q={query}")) == {"SELECT"}
        assert queries(f"/search?q={query}") == ["SELECT"] * (count + 1)


def test_crawlers_are_kept_out_of_facets(client, numbers):
    assert "Disallow: /search\n" in client.get("/robots.txt").text
    for path in ("/", "/search", f"/item/{numbers['V1']}/"):
        links = page_at(client, path).xpath("//a[starts-with(@href, '/search?')]")
        assert links
        assert all("nofollow" in link.get("rel", "") for link in links)


def test_the_language_switch_returns_only_to_this_site(client, db):
    assert client.get("/language/en?next=/data/")["Location"] == "/data/"
    assert client.get("/language/en?next=//example.org/")["Location"] == "/"


def test_the_title_orders_are_strokes_and_reading(client, numbers):
    def offered(path):
        links = page_at(client, path).find_class("toolbar")[0].find("nav").iter("a")
        return [each.get("href").partition("sort=")[2] for each in links]

    assert offered("/search") == ["", "strokes", "reading", "year", "newest"]
    assert offered("/search?sort=title") == offered("/search")
    toolbar = page_at(client, "/search?sort=title").find_class("toolbar")[0]
    assert toolbar.xpath("nav[1]//a[@aria-current]/@href") == ["/search?sort=strokes"]


def test_a_records_paths_are_those_of_its_routes(numbers):
    item = public_item(numbers["jade"])
    assert item.path == reverse("catalog:record", args=[item.number])
    assert item.image_path("a.jpg") == reverse("catalog:image", args=[item.number, "a.jpg"])
    assert item.media_path("a.mp3") == reverse("catalog:media", args=[item.number, "a.mp3"])
