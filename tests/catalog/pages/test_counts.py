"""A number beside a link is what that link gives."""

import random
import re
from functools import cache
from urllib.parse import urlencode

import pytest
from lxml import html

from tests.catalog.search.mixed_records import SEARCHES, publish_mixed_records
from tests.catalogue import content, put

pytestmark = pytest.mark.django_db

# Lists of facets, the histogram's bars, the map and its list, the front pages and folded rows.
COUNTED = (
    "//main//a[span[@class='count'] or strong or title or following-sibling::*[1][@class='count']]"
    " | //div[@class='results']//a[@class='more']"
)
TOTAL = "//p[contains(@class, 'total')] | //div[@class='project-head']/p/span[1]"


def last_number(element):
    return int(re.findall(r"\d[\d,]*", element.text_content())[-1].replace(",", ""))


class Visitor:
    def __init__(self, client):
        self.page = cache(lambda address: html.fromstring(client.get(address).text))

    def total(self, address):
        return last_number(self.page(address).xpath(TOTAL)[0])

    def counted_links(self, address):
        """The number that each link of the page promises, by its address."""
        promised = set()
        for link in self.page(address).xpath(COUNTED):
            beside = link.xpath("following-sibling::*[1][@class='count']")
            promised.add((link.get("href").partition("#")[0], last_number([*beside, link][0])))
        return sorted(promised)

    def broken_promises(self, links):
        return [(link, said, self.total(link)) for link, said in links if said != self.total(link)]


@pytest.fixture
def visitor(client):
    return Visitor(client)


@pytest.mark.parametrize(
    ("element", "both", "chosen", "other"),
    [
        ("date", ["宋", "明"], "period=宋", "明"),
        ("coverage", ["臺南市", "高雄市"], "place=臺南市", "高雄市"),
    ],
)
def test_another_choice_is_counted_as_it_replaces_the_chosen(visitor, element, both, chosen, other):
    records = {str(n): content(title=f"碗{n}", **{element: other}) for n in range(3)}
    put(records | {"both": content(title="盤", **{element: both})})
    (link,) = visitor.page(f"/search?{chosen}").xpath("//aside//a[span=$name]", name=other)
    assert last_number(link) == visitor.total(link.get("href")) == 4


def test_a_chosen_value_is_taken_back_by_a_link_with_no_number(visitor):
    put({"a": content(title="碗", subject="瓷"), "b": content(title="盤")})
    (link,) = visitor.page("/search?subject=瓷").xpath("//aside//a[@aria-current]")
    assert (link.text_content().split(), visitor.total(link.get("href"))) == (["瓷", "移除"], 2)


def test_the_map_counts_the_counties_that_are_not_chosen(visitor):
    counties = ["臺南市", "高雄市", "花蓮縣", "花蓮縣"]
    records = {str(n): content(title=f"廟{n}", coverage=each) for n, each in enumerate(counties)}
    put(records | {"both": content(title="路", coverage=["臺南市", "花蓮縣"])})
    links = visitor.counted_links("/map?place=臺南市&place=高雄市")
    assert ("/search?" + urlencode({"place": "花蓮縣", "view": "map"}), 3) in links
    assert visitor.broken_promises(links) == []


@pytest.mark.parametrize("address", ["/", "/projects/p0/", "/map"])
@pytest.mark.slow
def test_every_number_of_the_front_pages(visitor, address):
    publish_mixed_records(random.Random(1))
    links = visitor.counted_links(address)
    assert len(links) > 10
    assert visitor.broken_promises(links) == []


@pytest.mark.parametrize("seed", range(len(SEARCHES)))
@pytest.mark.slow
def test_numbers_along_a_walk_through_the_results(visitor, seed):
    chance = random.Random(seed)
    publish_mixed_records(chance)
    address, followed = f"/search?{urlencode(SEARCHES[seed], doseq=True)}", 0
    for _step in range(3):
        query = address.partition("?")[2]
        facet = chance.choice(["period", "place", "theme", "subject", "creator"])
        for page in (address, f"/map?{query}", f"/search/facets/{facet}?{query}"):
            links = visitor.counted_links(page)
            some = chance.sample(links, min(6, len(links)))
            assert visitor.broken_promises(some) == [], page
            followed += len(some)
        address = chance.choice(visitor.counted_links(address) or [(address, 0)])[0]
    assert followed > 10


@pytest.mark.parametrize(
    ("match", "name", "chosen"),
    [
        ("exact", "theme", "器物:瓷:碗"),
        ("broad", "theme", "器物:瓷:碗"),
        ("broad", "period", "北宋"),
        ("broad", "place", "臺南市:中西區"),
    ],
)
def test_a_count_of_the_api_is_what_its_value_finds(client, match, name, chosen):
    publish_mixed_records(random.Random(2))

    def ask(value):
        return client.get("/api/records", {"match": match, "per_page": 1, name: value}).json()

    def counts(values):
        for each in values:
            yield each["value"], each["count"]
            yield from counts(each.get("children", []))

    listed = dict(counts(ask(chosen)["facets"][name]))
    assert chosen in listed
    assert listed == {value: ask(value)["count"] for value in listed}
