"""From an unseen file to a public page by clicks alone, on a real server with its real queue.

With UNIONCAT_SCREENSHOTS set to a folder, each screen is saved there at 1280 and 390 pixels.
"""

import os
import re
from pathlib import Path

import pytest
from PIL import Image
from playwright.sync_api import expect

from tests.browser import (
    axe_violations,
    browsing,
    chromium,  # noqa: F401
)
from tests.installation import Installation

OWN_FILE = Path(__file__).with_name("tea-ware.csv")
PASSWORD = "a long walk in the hills"

pytestmark = pytest.mark.standalone


class Librarian:
    def __init__(self, page, name):
        self.page, self.name, self.violations = page, name, []

    def click(self, name, role="button"):
        self.page.get_by_role(role, name=name).first.click()
        self.page.wait_for_load_state()

    def row(self, field):
        return self.page.get_by_role("group", name=field, exact=True)

    def sees(self, text, screen=None, *, ours=True):
        expect(self.page.locator("body")).to_contain_text(text)
        self.page.wait_for_load_state()
        if screen and ours and self.name == "own":
            self.violations += axe_violations(self.page)
        if screen and (folder := os.environ.get("UNIONCAT_SCREENSHOTS")):
            for width in (390, 1280):
                self.page.set_viewport_size({"width": width, "height": 900})
                path = f"{folder}/{self.name}-{screen}-{width}.png"
                self.page.screenshot(path=path, full_page=True)

    def upload(self, files, project, institution):
        page = self.page
        page.goto("/")
        self.click("館員", "link")
        self.sees("需要帳號", "login")
        page.get_by_label("使用者名稱").fill("mei")
        page.get_by_label("密碼").fill(PASSWORD)
        self.click("登入")
        self.click("新增計畫", "link")
        page.get_by_label("計畫名稱").fill(project)
        page.get_by_label("典藏機構").fill(institution)
        self.sees("網址代號", "new")
        self.click("建立計畫")
        self.sees("把檔案拖到這裡", "upload")
        page.get_by_label("把檔案拖到這裡").set_input_files(files)
        self.click("上傳並查看欄位")
        self.sees("填寫率", "fields")

    def publish(self):
        self.click("發布這個批次")
        self.sees(re.compile(r"批次 \d+ 已發布。"), "published")

    def open_public_record(self, title):
        self.click("查看公開頁面", "link")
        self.page.get_by_role("combobox").first.fill(title)
        self.page.keyboard.press("Enter")
        # The page that is being left may have a link of the same name.
        self.page.wait_for_url(re.compile("/search"))
        self.page.locator("main").get_by_role("link", name=title).first.click()
        expect(self.page.locator("h1")).to_contain_text(title)
        return self.page.url

    def edit_the_default_and_undo(self, record, count):
        page = self.page
        self.sees("型式：實體物件")
        self.click("館員", "link")
        self.sees("我的計畫", "projects")
        self.click("管理後台", "link")
        self.click("預設值", "link")
        page.get_by_role("searchbox", name="尋找").fill("型式")
        self.click("尋找")
        self.click("型式：實體物件", "link")
        page.get_by_label("新的值").fill("靜態圖像")
        self.sees("編輯預設值", "default", ours=False)
        self.click("儲存並查看變更")
        self.sees(f"變更的典藏紀錄：{count} 筆", "confirm", ours=False)
        expect(page.locator(".removed").first).to_contain_text("型式：實體物件")
        expect(page.locator(".added").first).to_contain_text("型式：靜態圖像")
        self.click("確認並發布")
        self.sees("實體物件 → 靜態圖像")
        self.sees("已發布。", "defaults", ours=False)

        public = page.context.new_page()
        public.goto(record)
        expect(public.locator(".metadata")).to_contain_text("型式：靜態圖像")
        self.click("復原")
        self.sees("已復原。")
        public.reload()
        expect(public.locator(".metadata")).to_contain_text("型式：實體物件")
        public.close()


@pytest.fixture
def page(chromium, tmp_path):  # noqa: F811
    site = Installation(tmp_path / "site")
    site.run("migrate")
    site.add_admin("mei", PASSWORD)
    with site.serving() as address, browsing(chromium, address) as open_page:
        yield open_page()


@pytest.mark.slow
def test_a_file_of_the_ministry_of_culture(page, shared):
    librarian = Librarian(page, "d41")
    librarian.upload(shared / "data/culture-ministry/d41中正_s3.csv", "中正文物", "中正紀念堂")
    librarian.sees("共 1,751 列、13 個欄位")
    librarian.click("自行對照欄位", "link")
    expect(page.frame_locator("iframe").locator("h1")).to_have_text("銀鼎（鏡框）")
    librarian.sees("這份草稿", "mapping")
    librarian.click("下一步")
    librarian.sees("將新增 1,708 筆", "batch")
    librarian.publish()
    librarian.open_public_record("銀鼎")
    librarian.sees("型式：實體物件")


def test_a_file_of_our_own(page, tmp_path):
    for name, colour in (("T-001.jpg", "#9c4a2f"), ("T-002.jpg", "#3d5a8a")):
        Image.new("RGB", (640, 480), colour).save(tmp_path / name)
    librarian = Librarian(page, "own")
    librarian.upload([OWN_FILE, *tmp_path.glob("*.jpg")], "茶器典藏", "示範茶業博物館")
    librarian.click("自行對照欄位", "link")
    librarian.sees("這份草稿", "mapping")

    sample = page.frame_locator("iframe").locator("main")
    expect(sample).to_contain_text("尺寸：高 7.2 公分")
    expect(sample).not_to_contain_text("B2-01")
    librarian.row("品名").get_by_label("標籤").fill("品名")
    expect(sample.locator("h1")).to_contain_text("品名：朱泥西施壺")
    page.get_by_label("要顯示的列").select_option(index=1)
    expect(sample.locator("h1")).to_contain_text("青花山水紋蓋碗")
    page.wait_for_function("() => frames[0].document.querySelector('main img')?.naturalWidth")

    page.locator("button[value=template]").click()
    text = page.locator(".row-text textarea[autofocus]")
    expect(text).to_be_focused()
    page.wait_for_load_state()
    added = page.locator(".row", has=text)
    page.keyboard.type("屬於{")
    expect(added.locator(".errorlist")).to_contain_text("大括號")
    page.keyboard.press("Backspace")
    page.keyboard.type("{網址}")
    # An edit here makes another field public, and that field's own row says so at once.
    goes = librarian.row("網址").locator(".row-element select")
    expect(goes).to_have_value("elsewhere")
    text.fill("屬於")
    page.keyboard.press("Tab")
    page.locator("select:focus").select_option("分類")
    expect(sample).to_contain_text("屬於茶碗")
    expect(goes).to_have_value("")
    expect(added.locator(".errorlist p")).to_have_count(0)
    librarian.row("品名").locator("summary").press("Enter")
    librarian.row("庫房位置").locator("summary").press("Enter")
    librarian.sees("值的來源", "options")
    librarian.click("下一步")

    librarian.sees("將新增 5 筆", "batch")
    with page.expect_download() as problems:
        librarian.click("下載問題清單", "link")
    assert problems.value.suggested_filename.endswith("problems.xlsx")
    librarian.click("朱泥西施壺", "link")
    librarian.sees("B2-01", "entry")
    librarian.click("回到批次", "link")
    librarian.publish()

    librarian.click("匯出", "link")
    page.get_by_label("DACatalog (Big5)").check()
    librarian.click("產生匯出檔")
    librarian.sees("匯出完成", "exports")
    with page.expect_download() as export:
        librarian.click("DACatalog (Big5)", "link")
    assert export.value.path().read_bytes().startswith(b"PK")

    librarian.click("茶器典藏", "link")
    librarian.sees("已發布 5 筆", "project")
    librarian.click("對照的歷史版本", "link")
    librarian.sees("使用中", "history")
    librarian.click("茶器典藏", "link")
    librarian.click("紀錄清單", "link")
    librarian.sees("撤下勾選的紀錄", "records")
    librarian.click("茶器典藏", "link")

    record = librarian.open_public_record("朱泥西施壺")
    assert not re.search("B2-01|2345", page.content())
    librarian.edit_the_default_and_undo(record, "5")
    assert librarian.violations == []


def test_the_monuments_give_good_pages_after_two_edits(page, shared):
    librarian = Librarian(page, "monuments")
    librarian.upload(shared / "data/monuments/台灣古蹟 修正.csv", "古蹟", "文化資產局")
    librarian.click("自行對照欄位", "link")
    librarian.sees("這份草稿", "mapping")
    assert page.locator(".row").nth(19).bounding_box()["y"] < 1.5 * page.viewport_size["height"]

    librarian.row("assetsClassifyName").get_by_label("標籤").fill("級別")
    librarian.row("lawsReference").locator(".row-element select").select_option("private")
    librarian.click("下一步")
    librarian.sees("將新增 1,054 筆", "batch")
    librarian.publish()

    librarian.open_public_record("嘉義仁武宮")
    expect(page.locator("h1")).to_have_text("嘉義仁武宮")
    for line in ("級別：縣(市)定古蹟", "類型：寺廟", "地址：嘉義市東區仁武里8鄰北榮街54號"):
        expect(page.locator(".metadata")).to_contain_text(line)
    link = "http://nchdb.boch.gov.tw/assets/advanceSearch/monument/19980430000001"
    expect(page.get_by_role("link", name="連結到原始資料")).to_have_attribute("href", link)
    raw, office = r"\[\{|<a href", "2788225|文化資產科|忠孝路275號"
    assert not re.search(f"{raw}|{office}|第二十七條", page.locator("main").inner_text())
