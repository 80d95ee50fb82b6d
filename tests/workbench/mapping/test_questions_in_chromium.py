"""From an upload to public pages in a real browser, without the mapping form."""

import pytest
from playwright.sync_api import expect

from tests.browser import chromium  # noqa: F401
from tests.workbench.test_path_in_chromium import Librarian, page  # noqa: F401

pytestmark = [pytest.mark.standalone, pytest.mark.slow]


def test_the_national_memory_bank(page, shared):  # noqa: F811
    librarian = Librarian(page, "memory")
    librarian.upload(sorted((shared / "data/memory-bank").iterdir()), "文化記憶", "文化部")
    librarian.click("下一步", "link")
    expect(page.frame_locator("iframe").locator("h1")).to_have_text("白石埤")
    librarian.sees("固定編號", "drafted")
    librarian.click("下一步")
    librarian.sees("將新增 175 筆", "batch")
    librarian.publish()

    librarian.open_public_record("白石埤")
    for line in (
        "關鍵字：大溪",
        "主題分類：空間、地域與遷徙",
        "撰寫者：林煒舒",
        "提供單位：桃園市政府",
    ):
        expect(page.locator(".metadata")).to_contain_text(line)
    found = [
        record
        for number in (1, 2, 3, 4)
        for record in page.request.get(f"/api/records?per_page=50&page={number}").json()["results"]
    ]
    assert len({record["lines"][0]["value"] for record in found}) == 175
    assert all(record["link"] and record["licence"] == "by" for record in found)
    assert not any(" / " in image for record in found for image in record["images"])
    assert sum(bool(record["point"]) for record in found) > 120


def test_a_list_with_no_title_or_number(page, tmp_path):  # noqa: F811
    rows = [
        "所在地,主銘文,紀年銘,拓製情形,保固",
        "甲村,妙法守護,明治十七年二月,已拓,祕",
        "乙村,金神,,未拓,祕",
    ]
    (path := tmp_path / "碑.csv").write_text("\n".join(rows))
    librarian = Librarian(page, "own")
    librarian.upload(path, "鄉土調查", "示範文史工作室")
    librarian.click("下一步：回答問題", "link")
    librarian.sees("哪一個是題名？", "questions")
    expect(page.get_by_role("radio", name="主銘文").first).to_be_checked()
    page.get_by_label("拓製情形", exact=True).select_option("description")
    librarian.click("下一步")
    librarian.sees("固定編號", "drafted")
    librarian.click("下一步")
    librarian.publish()
    librarian.open_public_record("妙法守護")
    expect(page.locator(".metadata")).to_contain_text("拓製情形：已拓")
    expect(page.locator("main")).not_to_contain_text("祕")
    assert librarian.violations == []
