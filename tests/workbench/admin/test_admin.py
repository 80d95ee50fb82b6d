import pytest

from importers.models import Batch, Role
from tests.archive import MAPPING, row
from tests.installation import Installation
from tests.workbench.screens import Screen

DEFAULTS = "/admin/importers/defaults/"
SAVE = "Save and see what changes"


@pytest.fixture(autouse=True)
def _published(archive):
    archive.publish([row("A1"), row("A2", "玉琮")])


def editing(client):
    return Screen.at(client, DEFAULTS).follow("型式：實體物件")


def test_a_new_process_has_every_page_of_the_admin(tmp_path):
    listing = "from django.contrib import admin; import unioncat.urls; print(admin.site.urls)"
    routes = Installation(tmp_path / "site").run("shell", "--command", listing)
    for page in (
        "catalog/sitesettings",
        "catalog/termgroup",
        "importers/defaults",
        "importers/membership",
    ):
        assert f"'{page}/'" in routes


def test_every_projects_defaults_are_searched(archive, admin):
    archive.map(MAPPING.replace('"museum"', '"other"').replace("實體物件", "文字"))
    found = Screen.at(admin, f"{DEFAULTS}?q=型式").page.xpath("//table[@id='list']//a/text()")
    assert sorted(map(str.strip, found)) == ["型式：實體物件", "型式：文字"]
    assert "型式：文字" not in Screen.at(admin, f"{DEFAULTS}?q=实体").text


def test_an_edit_is_shown_confirmed_recorded_and_undone(archive, log_in):
    confirm = editing(log_in("mei", Role.LIBRARIAN, is_staff=True)).press(SAVE, value="文字")
    assert "Records that change: 2" in confirm.text
    assert archive.values("type")["A1"] == ["實體物件"]
    done = confirm.press("Confirm and publish")
    assert archive.values("type")["A1"] == ["文字"]
    assert Batch.objects.latest("id").published_by == "mei"
    done.press("Undo")
    assert archive.values("type")["A1"] == ["實體物件"]


def test_cancelling_discards_the_batch(admin):
    editing(admin).press(SAVE, value="文字").press("Cancel")
    assert Batch.objects.latest("id").state == Batch.State.DISCARDED


def test_two_people_cannot_overwrite_each_other_unawares(archive, admin):
    late_to_save, late_to_confirm = editing(admin), editing(admin).press(SAVE, value="聲音")
    editing(admin).press(SAVE, value="文字").press("Confirm and publish")
    assert "The mapping has changed" in late_to_confirm.press("Confirm and publish").text
    warned = late_to_save.press(SAVE, value="圖像")
    assert "changed this default to “文字”" in warned.text
    assert archive.values("type")["A1"] == ["文字"]
    assert "文字 → 圖像" in warned.press(SAVE).text


def test_the_sites_name_contact_and_citation_are_edited(archive, admin):
    form = Screen.at(admin, "/admin/catalog/sitesettings/")
    assert "no part called {titel}" in form.press("Save", citation_pattern="{titel}").text
    form.press("Save", name="玉器網", contact="a@example.org", citation_pattern="{title}，{site}")
    page = Screen.at(admin, archive.items()["A1"].path).page
    assert page.get_element_by_id("citation").text == "玉璧，玉器網"
    assert page.xpath("//a[@href='mailto:a@example.org']")


def test_an_admin_gives_a_role(archive, admin, log_in):
    newcomer = log_in("chen")
    assert "館藏計畫" not in Screen.at(newcomer, "/staff/").text
    form = Screen.at(admin, "/admin/importers/membership/add/")
    user, project = (form.page.xpath(f"//option[.='{n}']/@value")[0] for n in ("chen", "館藏計畫"))
    form.press("Save", user=user, project=project, role="contributor")
    assert "館藏計畫" in Screen.at(newcomer, "/staff/").text


def test_the_first_page_says_what_each_part_is_for_and_offers_only_ones_own(admin, log_in):
    page = Screen.at(admin, "/admin/")
    assert "Words that find each other" in page.text
    assert "Authentication" not in page.text
    own = Screen.at(log_in("mei", Role.LIBRARIAN, is_staff=True), "/admin/").page
    assert own.xpath("//*[@id='content-main']//a/@href") == [DEFAULTS]
    assert "nothing for you to set" in Screen.at(log_in("wu", is_staff=True), "/admin/").text
