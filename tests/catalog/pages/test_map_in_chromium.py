import pytest
from playwright.sync_api import expect

from tests.browser import (
    axe_violations,
    chromium,  # noqa: F401
    open_page,  # noqa: F401
)
from tests.catalogue import content, put

# ruff: noqa: F811
pytestmark = [pytest.mark.standalone, pytest.mark.django_db(transaction=True)]


def test_from_an_inset_to_a_township_and_its_record(open_page):
    addresses = ("金門縣金城鎮", "金門縣烏坵鄉", "嘉義市東區", "嘉義縣")
    put({each: content(title=f"{each}的廟", coverage=each) for each in addresses})
    page = open_page(viewport={"width": 390, "height": 900}, color_scheme="dark")
    page.goto("/map")
    violations = axe_violations(page)
    page.locator("svg a", has_text="金門縣").locator("rect").click(position={"x": 8, "y": 8})
    expect(page.locator(".total")).to_contain_text("2")
    page.locator(".place-map-list").get_by_role("link", name="烏坵鄉").click()
    expect(page.locator(".total")).to_contain_text("1")
    violations += axe_violations(page)
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    page.get_by_role("link", name="金門縣烏坵鄉的廟").click()
    expect(page.locator(".record-place .ring")).to_be_visible()
    assert violations + axe_violations(page) == []
