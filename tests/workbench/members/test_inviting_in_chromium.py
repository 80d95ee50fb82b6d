"""A librarian sets up her project and invites a contributor, who proposes a correction."""

import pytest
from django.contrib.auth.models import User
from PIL import Image
from playwright.sync_api import expect

from importers.models import Role
from tests.archive import row
from tests.browser import chromium, open_page  # noqa: F401
from tests.workbench.screens import PROJECT
from tests.workbench.test_path_in_chromium import PASSWORD, Librarian

pytestmark = pytest.mark.django_db(transaction=True)


def test_a_librarian_invites_a_contributor(open_page, archive, log_in, tmp_path):  # noqa: F811
    archive.publish([row("A1", "玉壁")])
    session = log_in("mei", Role.LIBRARIAN).cookies["sessionid"].value
    page = open_page(permissions=["clipboard-read", "clipboard-write"])
    page.goto("/healthz")
    page.context.add_cookies([{"name": "sessionid", "value": session, "url": page.url}])
    mei, chen = Librarian(page, "own"), Librarian(open_page(), "own")

    Image.new("RGB", (360, 120), "#3d5a8a").save(tmp_path / "logo.png")
    page.goto(f"{PROJECT}settings/")
    page.get_by_label("計畫名稱").fill("玉器典藏")
    page.get_by_label("計畫簡介").fill(
        "本館歷年入藏的玉器。\n\n詳見https://example.org/jade的說明。"
    )
    page.get_by_label("聯絡方式").fill("典藏組\njade@example.org")
    page.get_by_label("標誌").set_input_files(tmp_path / "logo.png")
    mei.click("儲存設定")
    mei.sees("設定已儲存", "settings")
    mei.click("查看公開頁面", "link")
    mei.sees("本館歷年入藏的玉器", "presentation")
    assert page.locator(".project-logo").evaluate("logo => logo.naturalWidth") == 360

    page.goto(f"{PROJECT}people/")
    page.get_by_label("要邀請誰").fill("編目組的同事")
    mei.click("產生邀請連結")
    mei.click("複製連結")
    mei.sees("已複製", "invited")
    link = page.evaluate("navigator.clipboard.readText()")
    mei.click("回到成員與邀請", "link")
    mei.sees("編目組的同事", "people")

    chen.page.goto(link)
    chen.sees("邀請您擔任協作者", "join")
    assert "token" not in chen.page.url
    chen.page.get_by_label("使用者名稱").fill("chen")
    for field in chen.page.get_by_label("密碼").all():
        field.fill(PASSWORD)
    chen.click("建立帳號並加入")
    chen.sees("您已加入「玉器典藏」")
    assert User.objects.get(username="chen").memberships.get().role == Role.CONTRIBUTOR

    chen.page.goto(archive.items()["A1"].path)
    chen.click("修正這筆紀錄", "link")
    chen.page.get_by_role("textbox", name="題名", exact=True).fill("玉璧")
    chen.click("送交館員")
    chen.sees("正等待館員發布")
    assert archive.titles() == {"A1": "玉壁"}
    mei.click("玉器典藏", "link")
    mei.click("預覽批次", "link")
    mei.publish()
    assert archive.titles() == {"A1": "玉璧"}

    page.goto(f"{PROJECT}people/")
    member = page.get_by_role("form", name="chen")
    member.get_by_text("移除…").click()
    member.get_by_role("button", name="確定移出").click()
    expect(page.get_by_role("status")).to_contain_text("已將 chen 移出")
    assert chen.page.reload().status == 404
    chen.page.goto(link)
    chen.sees("這個連結已失效", "dead-link")
    assert mei.violations + chen.violations == []
