"""A real collection with a PDF, a sound and two films, from the upload to its pages."""

import pypdfium2
import pytest

from tests.archive import MAPPING, csv_text, row
from tests.browser import axe_violations, browsing, chromium  # noqa: F401
from tests.installation import Installation, wait_until
from tests.recordings import film, sound
from tests.workbench.test_path_in_chromium import PASSWORD, Librarian

pytestmark = pytest.mark.standalone

PLAY_FROM_THE_MIDDLE = """async (player) => {
    player.muted = true;
    await player.play();
    const middle = player.duration / 2;
    player.currentTime = middle;
    await new Promise((done) => player.addEventListener("seeked", done));
    return player.currentTime >= middle - 0.1 && !player.paused;
}"""


@pytest.fixture
def page(chromium, tmp_path):  # noqa: F811
    site = Installation(tmp_path / "site").with_project()
    site.add_admin("mei", PASSWORD)
    with site.serving() as address, browsing(chromium, address) as open_page:
        yield open_page()


def words_on_pages(document):
    with pypdfium2.PdfDocument(document) as opened:
        return [(each.get_size(), each.get_textpage().get_text_range()) for each in opened]


def test_its_media_play(page, shared, tmp_path):
    folder = shared / "data/media"
    (table,) = folder.glob("*.csv")
    # No row names the delivered films, so one that links to a video site is given them.
    text = table.read_text().replace("https://vimeo.com/464555587", "flower.webm|friday.mp4")
    (tmp_path / table.name).write_text(text)
    librarian = Librarian(page, "media")
    librarian.upload(
        [tmp_path / table.name, *set(folder.iterdir()) - {table}], "影音", "示範圖書館"
    )
    librarian.click("自行對照欄位", "link")
    librarian.sees("這份草稿")
    librarian.click("下一步")
    librarian.click("發布這個批次")
    librarian.sees("即將公開")
    librarian.click("我已確認，發布這個批次")
    librarian.sees("已發布。")
    found = page.request.get("/api/records?per_page=50").json()["results"]
    items = {each["key"]: each for each in found}
    postcard = items["demo_001"]
    assert (len(postcard["images"]), postcard["media"]) == (1, [])
    assert postcard["point"] == [46.725562, -117.009633]

    for key, tag, count in (("demo_003", "audio", 1), ("demo_005", "video", 2)):
        page.goto(items[key]["url"])
        played = [player.evaluate(PLAY_FROM_THE_MIDDLE) for player in page.locator(tag).all()]
        assert played == [True] * count
        assert not axe_violations(page)

    page.goto(items["demo_002"]["url"])
    assert page.locator(".media img").evaluate("cover => cover.naturalWidth") == 1600
    assert not axe_violations(page)
    opened = page.request.get(page.locator(".media .button").get_attribute("href"))
    assert words_on_pages(opened.body()) == words_on_pages(folder / "demo_002.pdf")

    page.goto(items["demo_004"]["url"])
    assert page.locator("iframe, video").count() == 0
    assert page.locator(".media a").get_attribute("href") == "https://youtu.be/CVXQ3X6Q8oU"


SHOWN_CAPTIONS = """() => {
    const player = document.querySelector("video");
    const shown = [...player.textTracks].filter((track) => track.mode === "showing");
    const cues = shown.flatMap((track) => [...(track.activeCues ?? [])]);
    return cues.map((cue) => cue.getCueAsHTML().textContent).join();
}"""


def test_a_film_opens_at_a_minute_with_its_captions(chromium, tmp_path):  # noqa: F811
    mapping = MAPPING.replace("[record]", '[record]\nmedia = "{編號}.*"')
    site = Installation(tmp_path / "site").with_project(mapping)
    (box := tmp_path / "box").mkdir()
    (box / "a.csv").write_text(csv_text([row("A1", "訪談"), row("A2", "錄音")]))
    film(box / "A1.webm", "libvpx", "webm", seconds=3)
    cues = (
        "1\r\n00:00:00,000 --> 00:00:01,000\r\n{}\r\n\r\n2\r\n00:00:02,000 --> 00:00:03,000\r\n{}"
    )
    said = "我小時候住在鹿港，每天都跟著阿公去龍山寺 <笑> & 拜拜"
    (box / "A1.zh-TW.srt").write_bytes(cues.format("大家好", said).encode("cp950"))
    (box / "A1.en.srt").write_text(cues.format("Hello", "I lived in Lukang"))
    (box / "A2.wav").write_bytes(sound(3))
    (box / "A2.srt").write_text(cues.format("大家好", said))
    site.run("import_records", "museum", box, "--publish")
    with site.serving() as address, browsing(chromium, address) as open_page:
        page = open_page()
        page.goto("/item/1/")
        assert page.locator("track").count() == 2
        assert not axe_violations(page)
        second = page.locator("[lang=zh-Hant].full-text a", has_text="0:02")
        plain = open_page(java_script_enabled=False)
        plain.goto(f"/item/1/{second.get_attribute('href')}")
        wait_until(lambda: plain.evaluate(SHOWN_CAPTIONS) == said, 30)
        assert plain.locator("video").evaluate("player => player.currentTime") == 2

        second.click()
        assert page.locator("video").evaluate("player => player.currentTime") >= 2
        assert page.url.endswith("/item/1/")

        page.goto("/item/2/")
        page.locator(".full-text a", has_text="0:02").click()
        page.locator(".caption", has_text=said).wait_for()
