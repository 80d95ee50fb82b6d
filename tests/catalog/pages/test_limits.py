"""Public requests are bounded in size."""

import re

import pytest

from tests.catalogue import content, put


@pytest.mark.parametrize(
    "address", ["/search?q=", "/search?junk=", "/item/1/?q=", "/", "/oai?verb=", "/api/records?q="]
)
def test_a_huge_address_is_refused_and_not_repeated(db, client, address):
    response = client.get(address + "z" * 100_000)
    assert response.status_code == 414
    assert "65,536" in response.text
    assert "zzzz" not in response.text


def test_a_huge_form_is_refused_like_a_huge_address(db, client):
    response = client.post("/oai", {"verb": "ListRecords", "resumptionToken": "z" * 100_000})
    assert (response.status_code, "zzzz" in response.text) == (413, False)


def test_the_longest_search_that_is_allowed_fits_in_an_address(db, client):
    longest = {"q": "𠊎" * 300, "subject": [chr(0x20000 + n) * 300 for n in range(12)]}
    assert client.get("/search", longest).status_code == 200


@pytest.fixture
def long_records(db):
    return put({f"A{n}": content(title="卷", description="scroll " * 14_000) for n in range(320)})


@pytest.mark.slow
def test_a_download_of_too_much_text_is_refused(long_records, client):
    response = client.get("/search/download.jsonl")
    assert (response.status_code, "30,000,000" in response.text) == (400, True)


@pytest.mark.slow
def test_a_harvest_of_long_records_comes_whole_in_bounded_pages(long_records, client):
    arguments, numbers = {"metadataPrefix": "oai_dc"}, []
    while arguments:
        page = client.get("/oai", {"verb": "ListRecords", **arguments}).text
        assert len(page) < 5_200_000
        assert f'completeListSize="320" cursor="{len(numbers)}"' in page
        numbers += map(int, re.findall(r"<identifier>oai:[^<]*:(\d+)<", page))
        token = re.search(r">([^<]+)</resumptionToken>", page)
        arguments = token and {"resumptionToken": token[1]}
    assert numbers == sorted(long_records.values())
