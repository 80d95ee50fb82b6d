"""With a script, the tree loads in place."""

import pytest
from playwright.sync_api import expect

from tests.browser import axe_violations, chromium, open_page, page  # noqa: F401
from tests.catalog.collections import put_an_album

pytestmark = [pytest.mark.standalone, pytest.mark.django_db(transaction=True)]


def test_branches_and_further_siblings_load_as_they_open(page):  # noqa: F811
    numbers = put_an_album(70)
    page.goto("/projects/museum/")
    for name in ("書畫", "<b>冊頁</b>", "花卉冊"):
        page.get_by_label(f"「{name}」所含項目").click()
    page.get_by_role("link", name="顯示後面的項目").click()
    expect(page.get_by_role("link", name="第51開", exact=True)).to_be_focused()
    page.get_by_role("link", name="第70開", exact=True).click()
    page.wait_for_url(f"**/item/{numbers['70']}/")
    page.get_by_role("link", name="顯示前面的項目").click()
    expect(page.get_by_role("link", name="第10開", exact=True)).to_be_attached()
    assert axe_violations(page) == []
