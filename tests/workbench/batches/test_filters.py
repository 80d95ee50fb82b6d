"""The workbench's lists, narrowed by their query strings."""

import pytest

from tests.archive import row, run
from tests.workbench.screens import PROJECT, Screen


@pytest.fixture
def listed(archive, librarian):
    batch = archive.publish([row("A1"), row("B2", title="玉琮"), row("C3", title="")])["batch"]
    run("withdraw", "museum", "A1", "--publish")
    archive.stage([row("D4")])

    def listed(path, links):
        page = Screen.at(librarian, PROJECT + path.format(batch=batch)).page
        return [" ".join(link.text_content().split()) for link in page.xpath(links)]

    return listed


@pytest.mark.parametrize(
    ("query", "kinds"),
    [
        ("", ["import", "withdrawal", "import"]),
        ("kind=withdraw", ["withdrawal"]),
        ("kind=import&state=published", ["import"]),
        ("state=failed", []),
        ("kind=%00&state=none", ["import", "withdrawal", "import"]),
    ],
)
def test_batches(listed, query, kinds):
    assert [text.split()[1] for text in listed(f"?{query}", "//tbody//a")] == kinds


@pytest.mark.parametrize(
    ("path", "titles"),
    [
        ("batches/{batch}/?outcome=new", ["玉璧", "玉琮"]),
        ("batches/{batch}/?outcome=new&q=b%002", ["玉琮"]),
        ("batches/{batch}/?problem=missing-required&field=題名", ["(no title)"]),
        ("batches/{batch}/?problem=missing-required&field=類別", []),
        ("records/", ["玉琮"]),
        ("records/?q=璧", []),
        ("records/?show=withdrawn&q=璧", ["玉璧"]),
    ],
)
def test_entries_and_records(listed, path, titles):
    assert listed(path, "//ul[contains(@class, 'entries')]//a[@lang]") == titles
