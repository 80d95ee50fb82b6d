"""People, by clicks alone, in a real browser."""

import pytest
from django.contrib.auth.models import User
from playwright.sync_api import expect

from tests.browser import axe_violations, chromium, open_page  # noqa: F401
from tests.catalogue import content, put


@pytest.mark.parametrize("width", [1280, 390])
def test_an_admin_merges_two_people_and_a_visitor_meets_one(open_page, width):  # noqa: F811
    put(
        {
            "a": content(title="街景", creator="林小滿 (1901-1980)", years=(1930, 1930)),
            "b": content(title="海景", creator="林小滿", contributor="高遠", years=(1950, 1950)),
            "c": content(title="自畫像", creator="Xiaoman Lin"),
            "d": content(title="素描", creator="X. Lin"),
        }
    )
    User.objects.create_superuser("boss", password="a long walk")
    page, violations = open_page(viewport={"width": width, "height": 800}), []

    def press(name, role="link"):
        page.get_by_role(role, name=name).first.click()
        page.wait_for_load_state()
        violations.extend(axe_violations(page))
        assert page.evaluate("document.documentElement.scrollWidth") <= width

    page.goto("/staff/")
    page.fill("[name=username]", "boss")
    page.fill("[name=password]", "a long walk")
    page.press("[name=password]", "Enter")
    press("人物")
    press("比對…")
    press("合併", "button")
    page.get_by_role("searchbox").fill("林小滿")
    press("搜尋", "button")
    press("比對…")
    page.get_by_role("radio").last.check()
    press("合併", "button")
    press("查看公開頁面")
    expect(page.locator("h1")).to_have_text("林小滿")
    expect(page.locator("#works li")).to_have_count(4)
    press("自畫像")
    expect(page.locator(".record-people")).to_contain_text("此處作「Xiaoman Lin」")
    press("林小滿")
    press("人物")
    expect(page.locator(".persons a")).to_have_text(["林小滿", "高遠"])
    assert violations == []
