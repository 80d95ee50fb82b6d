"""A real collection with a PDF, a sound and two films, from its draft to its pages."""

import shutil

from tests.browser import axe_violations, chromium, open_page, page  # noqa: F401
from tests.importers.drafting.drafted import publish_under_draft

PLAY_FROM_THE_MIDDLE = """async (player) => {
    player.muted = true;
    await player.play();
    const middle = player.duration / 2;
    player.currentTime = middle;
    await new Promise((done) => player.addEventListener("seeked", done));
    return player.currentTime >= middle - 0.1 && !player.paused;
}"""


def test_its_media_play(page, archive, shared):  # noqa: F811
    folder = shutil.copytree(shared / "data/media", archive.folder / "media")
    folder.chmod(0o700)
    # No row names the delivered films, so one that links to a video site is given them.
    (table,) = folder.glob("*.csv")
    text = table.read_text().replace("https://vimeo.com/464555587", "flower.webm|friday.mp4")
    table.unlink()
    table.write_text(text)
    publish_under_draft(archive, folder)
    items = archive.items()
    assert (len(items["demo_001"].content.images), items["demo_001"].properties["media"]) == (1, ())
    assert items["demo_001"].properties["point"] == (46.725562, -117.009633)

    for key, tag, count in (("demo_003", "audio", 1), ("demo_005", "video", 2)):
        page.goto(items[key].path)
        played = [player.evaluate(PLAY_FROM_THE_MIDDLE) for player in page.locator(tag).all()]
        assert played == [True] * count
        assert not axe_violations(page)

    page.goto(items["demo_002"].path)
    assert page.locator(".media img").evaluate("cover => cover.naturalWidth") == 1600
    assert not axe_violations(page)
    opened = page.request.get(page.locator(".media .button").get_attribute("href"))
    assert opened.body() == (folder / "demo_002.pdf").read_bytes()

    page.goto(items["demo_004"].path)
    assert page.locator("iframe, video").count() == 0
    assert page.locator(".media a").get_attribute("href") == "https://youtu.be/CVXQ3X6Q8oU"
