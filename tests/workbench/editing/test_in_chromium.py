"""A librarian's everyday edits by clicks alone, on a real server with its real queue."""

import re

import pytest
from PIL import Image
from playwright.sync_api import expect

from tests.archive import csv_text, row
from tests.browser import browsing, chromium  # noqa: F401
from tests.installation import Installation
from tests.workbench.test_path_in_chromium import PASSWORD, Librarian

pytestmark = pytest.mark.standalone


def test_a_typo_a_held_row_and_a_new_record(chromium, tmp_path):  # noqa: F811
    old, photo = tmp_path / "茶器.csv", tmp_path / "茶罐.jpg"
    old.write_text(csv_text([row("A1", "茶壼", note="壺身圓潤。\n底款四字。"), row("A2", "")]))
    Image.new("RGB", (640, 480), "#9c4a2f").save(photo)
    site = Installation(tmp_path / "site").with_project()
    site.add_admin("mei", PASSWORD)
    site.run("import_records", "museum", old, "--publish")
    with site.serving() as address, browsing(chromium, address) as open_page:
        page = open_page()
        librarian, sample = Librarian(page, "own"), page.frame_locator("iframe")

        def field(name):
            return page.get_by_role("textbox", name=name, exact=True)

        page.goto("/staff/login/?next=/item/1/")
        page.get_by_label("使用者名稱").fill("mei")
        page.get_by_label("密碼").fill(PASSWORD)
        librarian.click("登入")

        # Three clicks: the link, the field and the button.
        librarian.sees("茶壼", "public")
        librarian.click("修正這筆紀錄", "link")
        field("題名").click()
        field("題名").fill("茶壺")
        expect(sample.locator("h1")).to_have_text("茶壺")
        librarian.click("儲存並發布")
        librarian.sees("已儲存並發布。", "record")
        expect(page.locator(".source-notes .badge")).to_have_count(1)

        librarian.click("上傳", "link")
        page.get_by_label("把檔案拖到這裡").set_input_files(old)
        librarian.click("上傳並查看欄位")
        librarian.sees("填寫率")
        librarian.click("下一步")
        librarian.sees("修正這一列", "held")
        librarian.click("修正這一列", "link")
        expect(field("題名")).to_be_focused()
        librarian.sees("儲存並重新預覽", "mend")
        field("題名").fill("茶杯")
        librarian.click("儲存並重新預覽")
        librarian.sees("將新增 1 筆")
        librarian.publish()
        for number, title in ((2, "茶杯"), (1, "茶壺")):
            page.goto(f"/item/{number}/")
            expect(page.locator("h1")).to_have_text(title)

        page.goto("/staff/projects/museum/")
        page.get_by_role("link", name="新增典藏紀錄").click()
        librarian.sees("新增典藏紀錄", "add")
        page.get_by_label("新增圖像").set_input_files(photo)
        for name, value in (("編號", "A3"), ("題名", "茶罐"), ("類別", "錫器")):
            field(name).fill(value)
        librarian.click("為「類別」再加一個值")
        page.keyboard.insert_text("茶器")
        expect(sample.locator(".metadata")).to_contain_text(re.compile("錫器.*茶器", re.DOTALL))
        librarian.click("儲存並發布")
        librarian.sees("移除 茶罐.jpg", "added")
        # The viewer still opens once the preview has been redrawn.
        field("說明").fill("罐身素面。")
        expect(sample.locator(".metadata")).to_contain_text("罐身素面。")
        sample.locator(".lead").click()
        page.keyboard.press("+")
        expect(sample.locator(".surface.zoomed")).to_be_visible()
        librarian.click("查看公開頁面", "link")
        expect(page.locator("h1")).to_have_text("茶罐")
        page.wait_for_function("() => document.querySelector('main img')?.naturalWidth")
        page.go_back()
        page.locator("#history a").click()
        librarian.sees("手動新增典藏紀錄「A3」", "asked")
        assert not librarian.violations
