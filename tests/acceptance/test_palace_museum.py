"""The Palace Museum's open data, on a real server."""

import json
from urllib.parse import urlencode

import pytest
from sickle import Sickle

from tests.archive import PASSTHROUGH, outcomes
from tests.installation import Installation, fetch
from tests.postgresql import like_the_suite


@pytest.fixture(scope="module")
def site(tmp_path_factory, shared):
    site = Installation(tmp_path_factory.mktemp("palace"), **like_the_suite())
    site.run("migrate")
    site.run("load_mapping", shared / "data/palace-museum.toml")
    folder = shared / "data/palace-museum"
    site.summary = site.run_json("import_records", "palace-museum", folder, "--publish")
    site.exported = site.records("palace-museum")
    with site.serving() as site.address:
        yield site


def test_all_but_two_rows_are_published(site):
    assert outcomes(site.summary) == {"new": 38_238, "held": 2}
    assert "&#34886;" not in str(site.exported)


def test_every_record_that_holds_a_word_is_found_and_opens(site):
    holding = {each["number"] for each in site.exported if "乾隆" in str(each["lines"])}
    found, url = set(), f"{site.address}/api/records?{urlencode({'q': '乾隆', 'per_page': 100})}"
    while url:
        reply = json.loads(fetch(url))
        found.update(each["number"] for each in reply["results"])
        url = reply["next"]
    assert len(holding) > 4000
    assert holding <= found
    assert all("乾隆" in fetch(f"{site.address}/item/{n}/") for n in sorted(holding)[::200])


def test_a_third_party_client_harvests_every_record(site, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    records = Sickle(f"{site.address}/oai").ListRecords(metadataPrefix="oai_dc")
    identifiers = [each.header.identifier for each in records if each.metadata["title"]]
    assert len(identifiers) == len(set(identifiers)) == 38_238


@pytest.mark.standalone
def test_big5_dacatalog_comes_back_identical(site, tmp_path):
    packed = tmp_path / "export.zip"
    options = ("--format", "dacatalog", "--encoding", "big5", "--strict", "--output", packed)
    site.run("export_records", "palace-museum", *options)
    copy = Installation(tmp_path / "copy").with_project(PASSTHROUGH)
    copy.run("import_records", "museum", packed)

    def essentials(records):
        return {each["key"]: (each["lines"], each["link"], each["images"]) for each in records}

    assert essentials(copy.records("museum", "--batch", 1)) == essentials(site.exported)
