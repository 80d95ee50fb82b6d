"""Whole words on a narrow screen, players that fail, and the download of the picture on show."""

from dataclasses import replace

import pytest
from playwright.sync_api import expect

from tests.browser import chromium, open_page, page  # noqa: F401
from tests.catalogue import content, put

# ruff: noqa: F811
pytestmark = [pytest.mark.standalone, pytest.mark.django_db(transaction=True)]

BROKEN_WORDS = """() => {
    const broken = [], texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
    while (texts.nextNode()) {
        const text = texts.currentNode;
        if (text.parentElement.closest(".copy-field p, code")) continue;
        for (const word of text.data.matchAll(/[A-Za-z]{2,}/g)) {
            const range = new Range();
            range.setStart(text, word.index);
            range.setEnd(text, word.index + word[0].length);
            const lines = new Set([...range.getClientRects()].map((box) => box.top));
            if (lines.size > 1) broken.push(word[0]);
        }
    }
    return broken;
}"""


def test_english_breaks_no_word_on_a_small_phone(open_page, public_paths):
    page = open_page(viewport={"width": 360, "height": 740})
    page.goto("/language/en")
    for path in public_paths:
        page.goto(path)
        assert page.evaluate(BROKEN_WORDS) == [], path
        assert page.evaluate("document.documentElement.scrollWidth") <= 360, path


@pytest.mark.parametrize(("tag", "suffix"), [("video", "mp4"), ("audio", "mp3")])
def test_a_dead_link_gives_a_notice_in_place_of_its_player(page, live_server, tag, suffix):
    media = (f"{live_server.url}/gone.{suffix}",)
    number = put({"a": replace(content(title="廟會"), extras=(("media", media),))})["a"]
    page.goto(f"/item/{number}/")
    assert "無法播放" not in page.locator(".media").inner_text()
    page.locator(tag).evaluate("player => player.play().catch(() => {})")
    assert "無法播放" in page.locator(".media").inner_text()
    expect(page.locator(tag)).to_be_hidden()


def test_the_download_is_of_the_picture_on_show(page, live_server):
    names = [f"{n}" * 64 + ".jpg" for n in range(1, 8)]
    record = content(title="玉璧", rights="CC0", images=[*names, f"{live_server.url}/8.jpg"])
    number = put({"a": record})["a"]
    page.goto(f"/item/{number}/")
    views, button = page.locator(".strip a"), page.locator(".licence-files .button")
    views.nth(3).click()
    assert names[3] in button.get_attribute("href")
    assert button.get_attribute("download") == f"record-{number}-4.jpg"
    assert "4" in button.inner_text()
    others = page.locator(".licence-files li a").all()
    assert [each.get_attribute("download")[-5] for each in others] == list("123567")
    views.nth(7).click()
    expect(button).to_be_hidden()
    views.nth(0).click()
    expect(button).to_be_visible()
    assert names[0] in button.get_attribute("href")
