"""The Palace Museum's open data, on a real server."""

import json
import re
from urllib.parse import urlencode

import pytest
from playwright.sync_api import expect
from sickle import Sickle

from tests.archive import PASSTHROUGH, outcomes
from tests.browser import (
    axe_violations,
    browsing,
    chromium,  # noqa: F401
)
from tests.installation import Installation, fetch
from tests.postgresql import like_the_suite

pytestmark = pytest.mark.slow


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


@pytest.mark.standalone
def test_a_word_is_replaced_everywhere_and_put_back_by_clicks(site, chromium):  # noqa: F811
    holding = [each for each in site.exported if "琺瑯" in str(each["lines"])]
    sample = f"{site.address}/api/records/{holding[0]['number']}"
    before = json.loads(fetch(sample))["lines"]
    site.add_admin("mei", "a long walk in the hills")
    with browsing(chromium, site.address) as open_page:
        page = open_page()
        page.goto("/staff/projects/palace-museum/replace/")
        page.get_by_label("使用者名稱").fill("mei")
        page.get_by_label("密碼").fill("a long walk in the hills")
        page.get_by_role("button", name="登入").click()
        page.get_by_label("要尋找的文字").fill("琺瑯")
        page.get_by_label("取代為").fill("法藍")
        assert not axe_violations(page)
        page.get_by_role("button", name="產生預覽").click()
        expect(page.locator(".tallies .changed")).to_contain_text(f"{len(holding):,}")
        page.get_by_role("button", name="發布這個批次").click()
        expect(page.locator("body")).to_contain_text(re.compile(r"批次 \d+ 已發布。"))
        assert str(json.loads(fetch(sample))["lines"]) == str(before).replace("琺瑯", "法藍")
        page.locator("summary", has_text="復原").click()
        page.locator(".sure[open] > button").click()
        expect(page.locator("body")).to_contain_text(re.compile(r"批次 \d+ 已復原。"))
    assert json.loads(fetch(sample))["lines"] == before
