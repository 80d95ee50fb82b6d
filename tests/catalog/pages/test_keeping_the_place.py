"""A reader who leaves a search, or empties it, finds it as it was."""

from urllib.parse import parse_qs, urlsplit

import pytest
from lxml import html

from tests.catalogue import content, put

pytestmark = pytest.mark.django_db


@pytest.fixture
def get(client):
    return lambda address: html.fromstring(client.get(address).text)


@pytest.mark.parametrize("view", ["list", "grid", "map"])
def test_back_to_results_leads_to_the_records_own_row(get, numbers, view):
    second_page = get(f"/search?q=青花&sort=year&view={view}&page=2")
    (link,) = second_page.xpath("//a[contains(., '青花瓷瓶23')]/@href")
    (back,) = get(link).xpath("//a[. = '回搜尋結果']/@href")
    rows = get(back).xpath("//li[@id = $id]", id=urlsplit(back).fragment)
    assert ["青花瓷瓶23" in row.text_content() for row in rows] == [True]


def test_a_folded_record_leads_back_to_the_row_of_its_title(get):
    numbers = put({key: content(title="熙寧元寶") for key in "ab"})
    (back,) = get(f"/item/{numbers['b']}/?q=元寶").xpath("//a[. = '回搜尋結果']/@href")
    assert get(back).xpath("//ol[contains(@class, 'hits')]/li/@id") == [urlsplit(back).fragment]


@pytest.mark.parametrize("match", ["", "&match=exact"])
def test_the_advanced_form_sends_the_search_that_it_came_from(get, numbers, match):
    query = f"q=青花&in_creator=景德鎮&subject=瓷器&year_from=1700&sort=year&view=grid{match}"
    for link in get(f"/search?{query}").xpath("//a[normalize-space() = '進階搜尋']/@href"):
        (form,) = get(link).xpath("//main//form")
        assert {name: [value] for name, value in form.form_values() if value} == parse_qs(query)


def test_years_that_find_nothing_can_be_changed(get, numbers):
    page = get("/search?q=青花&match=exact&year_from=1900&year_to=1950")
    assert [dict(form.form_values()) for form in page.xpath("//main//form")] == [
        {"q": "青花", "match": "exact", "year_from": "1900", "year_to": "1950"}
    ]
