"""The five reports' sample records, from their source files to their pages."""

import json

import lxml.html
import pytest

from catalog.models import Record
from importers.projects.bundled import bundled_slugs, sample_records
from tests.archive import run, run_json

pytestmark = pytest.mark.parametrize("slug", bundled_slugs())


@pytest.fixture
def expected(db, shared, slug):
    folder = shared / "conformance" / slug
    run("load_mapping", slug)
    sources = [path for path in folder.iterdir() if path.name != "expected.json"]
    summary = run_json("import_records", slug, *sources, "--publish")
    return json.loads((folder / "expected.json").read_text()) | {"summary": summary}


def metadata_of(page):
    column = []
    for node in page.xpath("//dl[@class='metadata']//*[self::dt or self::dd]"):
        if node.tag == "dt":
            column.append({"heading": node.text_content().rstrip("："), "lines": []})
        else:
            column[-1]["lines"].append(node.text_content())
    return column


def test_pages_come_out_line_for_line(client, expected):
    assert Record.objects.public().count() == len(expected["pages"])
    for wanted in expected["pages"]:
        number = Record.objects.get(key=wanted["key"]).pk
        page = lxml.html.fromstring(client.get(f"/item/{number}/").text)
        heading = page.find(".//h1").text_content()
        assert "".join(heading.split()) == "".join("".join(wanted["title"]).split())
        assert metadata_of(page) == wanted["metadata"]
        (link,) = page.xpath("//a[contains(., '連結到原始資料')]")
        assert (link.get("href"), link.get("target")) == (wanted["link"], "_blank")


def test_rows_that_lack_a_required_element_are_held_back(client, expected):
    errors = [each for each in expected["summary"]["problems"] if each["severity"] == "error"]
    assert [each["key"] for each in errors] == [each["key"] for each in expected["held_back"]]
    for error, wanted in zip(errors, expected["held_back"], strict=True):
        assert wanted["missing"] in error["message"]
        assert client.get(f"/item/{Record.objects.get(key=wanted['key']).pk}/").status_code == 404


def test_every_field_is_mapped_or_listed(expected):
    assert "unlisted-field" not in [each["code"] for each in expected["summary"]["problems"]]


def test_private_values_cannot_be_reached(client, expected, slug):
    paths = ["/", f"/projects/{slug}/", "/search", "/api/records"]
    for number in Record.objects.values_list("id", flat=True):
        paths += [f"/item/{number}/", f"/api/records/{number}"]
    public = "".join(client.get(path).text for path in paths)
    for secret in expected["never_public"]:
        assert secret not in public
        assert client.get("/api/records", {"q": f'"{secret}"'}).json()["count"] == 0
        assert secret not in client.get("/api/suggest", {"q": secret[:-1]}).text


def test_the_bundled_samples_publish(db, slug):
    run("load_mapping", slug)
    assert run_json("import_records", slug, sample_records(slug), "--publish")["new"] > 0
