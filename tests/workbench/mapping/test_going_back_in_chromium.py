"""After Back, the mapping form and the page beside it still say the same."""

import pytest
from django.contrib.sessions.models import Session

from tests.archive import row
from tests.browser import axe_violations, chromium, open_page, page  # noqa: F401
from tests.workbench.screens import PROJECT


def log_in(page):  # noqa: F811
    page.fill("[name=username]", "mei")
    page.fill("[name=password]", "a long walk")
    page.press("[name=password]", "Enter")


@pytest.fixture
def editor(page, archive, librarian):  # noqa: F811
    archive.publish([row("A1", store="庫房九號")])
    page.goto(f"{PROJECT}mapping/")
    log_in(page)
    # The script hides this button once it listens for edits.
    page.wait_for_selector("#redraw[hidden]", state="attached")
    page.get_by_role("group", name="庫房").locator("select").first.select_option("description")
    page.frame_locator("iframe").get_by_text("庫房九號").wait_for()
    return page


def assert_both_publish_the_store(editor):
    editor.wait_for_load_state()
    editor.frame_locator("iframe").get_by_text("庫房九號").wait_for(timeout=20_000)
    menu = editor.get_by_role("group", name="庫房").locator("[name$='-element']")
    assert menu.input_value() == "description"


def test_back_from_the_preview(editor):
    assert not axe_violations(editor)
    editor.click("button[value=save]")
    editor.wait_for_url("**/batches/*/")
    editor.go_back()
    assert_both_publish_the_store(editor)


def test_back_from_another_page(editor):
    editor.click("a.project-name")
    editor.wait_for_url(f"**{PROJECT}")
    editor.go_back()
    assert_both_publish_the_store(editor)


def test_back_from_logging_in_again(editor):
    Session.objects.all().delete()
    editor.context.clear_cookies()
    editor.click("button[value=save]")
    log_in(editor)
    editor.wait_for_url("**/mapping/?*")
    assert_both_publish_the_store(editor)
