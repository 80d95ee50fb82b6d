"""An admin tends the tree of themes, and a librarian chooses from it."""

import pytest

from catalog.curating import themes
from catalog.themes.site import site_tree
from tests.archive import row
from tests.workbench.screens import PROJECT, Screen

TREE = "/staff/themes/"


def theme_of(archive):
    return archive.items()["A1"].content.themes[0]


def test_only_an_admin_has_the_screens(librarian):
    assert librarian.get(TREE).status_code == 403
    moved = {"path": "器物", "new": "文物"}
    assert librarian.post(f"{TREE}theme/?path=器物", moved).status_code == 403
    assert "器物" in site_tree()


def test_a_lacking_theme_goes_to_its_likely_home_and_back(archive, admin):
    archive.publish([row("A1", kind="法書")])
    moved = Screen.at(admin, TREE).press("Move to 書畫:法書")
    assert ("Public records moved: 1" in moved.text, theme_of(archive)) == (True, "書畫:法書")
    assert "Themes that the tree lacks" not in moved.text
    assert "器物:法書 1" in moved.press("Undo").text
    assert theme_of(archive) == "器物:法書"
    assert "undone already" in moved.press("Undo", edit="x").text


def test_a_theme_of_a_waiting_batch_can_be_added(archive, admin):
    archive.stage([row("A1", kind="<b>鼻煙壺</b>")])
    screen = Screen.at(admin, TREE)
    assert "器物:<b>鼻煙壺</b> In a batch that waits" in screen.text
    assert "Themes that the tree lacks" not in screen.press("Add to the tree").text
    assert "器物:<b>鼻煙壺</b>" in site_tree()


def test_a_theme_is_renamed_in_both_languages_by_one_edit(archive, admin):
    archive.publish([row("A1")])
    screen = Screen.at(admin, TREE).follow("Jades").press("rename", name="玉石", english="Stones")
    assert (screen.value("name"), screen.value("english")) == ("玉石", "Stones")
    assert theme_of(archive) == "器物:玉石"
    Screen.at(admin, TREE).press("Undo")
    assert (theme_of(archive), site_tree().english("器物:玉器")) == ("器物:玉器", "Jades")
    Screen.at(admin, TREE).follow("Jades").press("rename", english="")
    assert site_tree().english("器物:玉器") == ""


def test_a_theme_is_merged_and_gains_a_child(archive, admin):
    archive.publish([row("A1"), row("A2", "碗", "陶瓷")])
    merged = Screen.at(admin, TREE).follow("Jades").press("move", new="器物:陶瓷")
    assert "See its public records: 2" in merged.text
    assert "Celadon 青瓷 0" in merged.press("add", new="青瓷", english="Celadon").text


@pytest.mark.parametrize(
    ("button", "typed", "cause"),
    [
        ("move", {"new": "器物:玉器:璧"}, "under itself"),
        ("rename", {"name": "陶瓷"}, "To merge the two"),
        ("rename", {"name": "玉:璧"}, "no colon"),
        ("rename", {"english": "x" * 101}, "at most 100"),
    ],
)
def test_a_refusal_keeps_what_was_typed(admin, button, typed, cause):
    screen = Screen.at(admin, TREE).follow("Jades").press(button, **typed)
    assert cause in screen.text
    assert {name: screen.value(name) for name in typed} == typed


def test_the_mapping_form_and_its_preview_follow_the_tree(archive, librarian):
    archive.publish([row("A1")])
    themes.move("器物:玉器", "工藝:玉雕")
    form = Screen.at(librarian, f"{PROJECT}mapping/")
    offered = form.page.xpath("//datalist[@id=//input[@name='record-theme']/@list]/option/@value")
    assert ("工藝:玉雕" in offered, "書畫:法書" in offered, "器物:玉器" in offered) == (
        True,
        True,
        False,
    )
    assert "工藝:玉雕" in form.sample
