import re

import pytest
from playwright.sync_api import expect

from tests.browser import (
    axe_violations,
    chromium,  # noqa: F401
    open_page,  # noqa: F401
    page,  # noqa: F401
)

# ruff: noqa: F811
pytestmark = [pytest.mark.standalone, pytest.mark.django_db(transaction=True)]


def test_search_open_a_record_and_copy_its_citation(open_page, numbers):
    page = open_page(permissions=["clipboard-read", "clipboard-write"])
    # 已複製 would go again after a moment.
    page.add_init_script("window.setTimeout = () => 0")
    page.goto("/")
    page.get_by_role("combobox").fill('"玉壁" OR "玉璧"')
    page.keyboard.press("Enter")
    expect(page.locator("mark")).to_have_text("玉璧")
    page.get_by_role("link", name="白玉璧").click()
    page.get_by_role("button", name="複製 引用資訊").click()
    expect(page.get_by_text("已複製")).to_be_visible()
    copied = page.evaluate("navigator.clipboard.readText()")
    assert re.fullmatch(r"佚名。\[白玉璧\]。《典藏聯合目錄》。http.*/item/\d+/（.*瀏覽）。", copied)


@pytest.mark.parametrize("scripts", [True, False])
def test_facets_narrow_and_previous_and_next_follow_the_results(open_page, numbers, scripts):
    page = open_page(java_script_enabled=scripts)
    page.goto("/search")
    page.locator(".facets").get_by_role("link", name="景德鎮").click()
    expect(page.locator(".total")).to_contain_text("25")
    page.locator("[name=year_from]").fill("1722")
    page.keyboard.press("Enter")
    expect(page.locator(".total")).to_contain_text("3")
    page.get_by_role("link", name="青花瓷瓶22").click()
    page.get_by_role("link", name="下一筆").click()
    expect(page.locator("h1")).to_contain_text("青花瓷瓶23")
    page.locator(".stepper a:not([rel~=prev], [rel~=next])").click()
    page.locator(".chip", has_text="1722").click()
    expect(page.locator(".total")).to_contain_text("25")


def test_suggestions_by_keyboard(page, numbers):
    page.goto("/")
    page.get_by_role("combobox").press_sequentially("白")
    expect(page.get_by_role("option")).to_have_text(["白玉璧"])
    page.keyboard.press("ArrowDown")
    assert axe_violations(page) == []
    page.keyboard.press("Enter")
    expect(page.locator("h1")).to_contain_text("白玉璧")


def test_suggestions_wait_for_an_input_method(page, numbers):
    asked = []
    page.on("request", lambda request: "/api/suggest" in request.url and asked.append(request.url))
    page.goto("/")
    page.get_by_role("combobox").focus()
    keyboard = page.context.new_cdp_session(page)
    for typed in ("ㄅ", "ㄅㄞ"):
        composing = {"text": typed, "selectionStart": len(typed), "selectionEnd": len(typed)}
        keyboard.send("Input.imeSetComposition", composing)
        page.wait_for_timeout(300)
    keyboard.send("Input.insertText", {"text": "白"})
    expect(page.get_by_role("option")).to_have_text(["白玉璧"])
    assert [url.rpartition("=")[2] for url in asked] == ["%E7%99%BD"]


@pytest.mark.parametrize(
    ("width", "scheme", "language"), [(1280, "light", "zh-hant"), (390, "dark", "en")]
)
def test_every_public_page_passes_axe_and_fits(open_page, public_paths, width, scheme, language):
    page = open_page(viewport={"width": width, "height": 900}, color_scheme=scheme)
    page.goto(f"/language/{language}")
    violations = []
    for path in public_paths:
        page.goto(path)
        violations += axe_violations(page)
        assert page.evaluate("document.documentElement.scrollWidth") <= width, path
    assert violations == []
