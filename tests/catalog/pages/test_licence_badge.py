import json
from dataclasses import replace

import lxml.html
import pytest

from catalog.derived.licences.kinds import CONDITIONS, STATEMENTS
from tests.catalogue import content, put

PICTURE, SOUND = "a" * 64 + ".jpg", "b" * 64 + ".mp3"


@pytest.fixture
def page_of(db, client, settings):
    client.cookies[settings.LANGUAGE_COOKIE_NAME] = "en"

    def page_of(rights, images=(), media=()):
        record = content(title="玉璧", rights=rights, images=images)
        number = put({"a": replace(record, extras=(("media", media),) if media else ())})["a"]
        return lxml.html.fromstring(client.get(f"/item/{number}/").content)

    return page_of


def terms(page):
    found = {}
    for each in page.xpath("//dl[@class='licence-terms']/dd"):
        found.setdefault(each.xpath("preceding-sibling::dt[1]/@class")[0], []).append(each.text)
    return found


def link(page):
    (found,) = page.xpath("//div[@class='licence-badge']/a")
    return found.get("href"), "license" in found.get("rel")


def linked_data(page):
    return json.loads(page.xpath("//script[@type='application/ld+json']")[0].text)


def downloads(page):
    return page.xpath("//div[@class='licence-files screen-only']//a/@href")


def test_a_badge_says_what_one_may_must_and_may_not_do(page_of):
    page = page_of("CC BY-NC-ND 3.0 TW")
    assert terms(page) == {
        "may": ["Copy and share it"],
        "must": ["Name the maker, the source and the licence"],
        "may-not": ["Use it commercially", "Share a changed version"],
    }
    assert link(page) == ("https://creativecommons.org/licenses/by-nc-nd/3.0/tw/", True)
    assert linked_data(page)["license"] == "http://creativecommons.org/licenses/by-nc-nd/3.0/tw/"
    assert "Share your changes under the same licence" in terms(page_of("CC BY-SA"))["must"]
    assert list(terms(page_of("CC0"))) == ["may"]
    assert terms(page_of("InC-EDU"))["may"] == ["Use it for teaching and study"]


def test_without_a_version_there_is_no_deed(page_of):
    page = page_of("姓名標示-非商業性")
    assert link(page) == ("https://creativecommons.org/share-your-work/cclicenses/", False)
    assert linked_data(page)["license"] == {"@type": "CreativeWork", "name": "CC BY-NC"}


def test_conditions_of_two_licences_are_not_called_a_third(page_of):
    page = page_of(["CC BY-NC 4.0", "CC BY-ND 4.0"])
    assert terms(page)["may-not"] == ["Use it commercially", "Share a changed version"]
    assert not page.find_class("licence-mark")
    assert "license" not in linked_data(page)


def test_every_licence_has_a_name_and_only_some_allow_commerce(page_of):
    commercial = set()
    for code in CONDITIONS:
        page = page_of(f"CC {code}" if code not in STATEMENTS and "by" in code else code)
        assert page.xpath("//div[@class='licence-badge']/a")[0].text
        if "Use it commercially" in terms(page).get("may", ()):
            commercial.add(code)
    assert commercial == {"pdm", "cc0", "ogdl", "by", "by-sa", "by-nd"}


def test_only_delivered_files_with_a_licence_that_allows_it_are_offered(page_of):
    images = ["https://example.org/a.jpg", PICTURE]
    media = (SOUND, "https://example.org/a.mp4")
    offered = [each.split("/", 3)[3] for each in downloads(page_of("CC BY-NC", images, media))]
    assert offered == [f"media/{SOUND}", f"images/{PICTURE}?size=largest"]
    assert downloads(page_of("CC0", images[:1], media[1:])) == []
    reserved = page_of("In Copyright", images)
    assert (downloads(reserved), terms(reserved)) == ([], {})
    assert reserved.find_class("licence-advice")


def test_no_known_licence_leaves_no_trace(page_of):
    page = page_of("本作品授權採用僅供瀏覽", [PICTURE])
    assert "licen" not in lxml.html.tostring(page, encoding="unicode")
