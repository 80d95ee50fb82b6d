"""The list of records and the sheets, by clicks alone."""

import os

from playwright.sync_api import expect

from catalog.models import Project
from importers import batches
from importers.batches.corrections import correct
from tests.archive import row
from tests.browser import axe_violations, chromium, open_page, page  # noqa: F401
from tests.workbench.screens import PROJECT


def test_find_withdraw_and_download(page, live_server, archive, librarian):  # noqa: F811
    rows = [row("A1", "臺灣玉璧"), row("A2", "青花瓶"), row("A3", "陶罐", kind=""), row("", "無號")]
    archive.publish(rows)
    batches.publish(correct(Project.objects.get(), "A2", {"題名": ["青花蓮紋瓶"]}, author="mei"))
    session = librarian.cookies["sessionid"].value
    page.context.add_cookies([{"name": "sessionid", "value": session, "url": live_server.url}])

    def click(name, role="link"):
        page.get_by_role(role, name=name).first.click()

    def sees(text, screen):
        expect(page.locator("main")).to_contain_text(text)
        page.wait_for_load_state()
        assert not axe_violations(page)
        for width in (390, 1280) if (folder := os.environ.get("UNIONCAT_SCREENSHOTS")) else ():
            page.set_viewport_size({"width": width, "height": 700})
            page.screenshot(path=f"{folder}/list-{screen}-{width}.png", full_page=True)

    page.goto(f"{PROJECT}records/")
    sees("青花蓮紋瓶", "public")
    click("有問題")
    sees("沒有識別鍵", "problems")
    click("暫緩")
    sees("無號", "held")
    click("公開中")
    page.get_by_role("searchbox", name="題名或識別鍵").fill("台灣")
    click("尋找", "button")
    expect(page.locator(".record-list li")).to_have_count(1)
    page.get_by_label("臺灣玉璧").check()
    page.locator("button[value=withdraw]").click()
    click("發布", "button")
    expect(page.locator("body")).to_contain_text("已發布。")
    assert list(archive.items()) == ["A2"]

    click("匯出")
    click("修正後的原始資料")
    sees("僅供閱讀", "source")
    page.locator("main .button.primary").click()
    sees("修正後的原始資料（Excel）", "exports")
    with page.expect_download() as download:
        click("修正清單")
    assert download.value.suggested_filename == "museum-corrections.xlsx"
