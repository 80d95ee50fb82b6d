"""A librarian of either project says that two records differ, and takes that back."""

import pytest

from catalog.links.same_object.reading import same_as
from importers.models import Role
from tests.archive import MAPPING, Archive, row
from tests.workbench.screens import PROJECT, Screen


@pytest.fixture
def other(archive, tmp_path):
    archive.publish([row("A1"), row("A2", "玉琮")])
    other = Archive(tmp_path / "other")
    other.slug = "other"
    other.map(MAPPING.replace('"museum"', '"other"').replace("館藏計畫", "別的計畫"))
    other.publish([row("A1", "白玉璧"), row("B1", "玉環")])
    return other


@pytest.fixture
def pair(archive, other):
    return archive.items()["A1"].number, other.items()["A1"].number


def test_one_librarian_parts_them_and_the_other_takes_it_back(pair, librarian, log_in):
    own, theirs = pair
    listed = Screen.at(librarian, f"{PROJECT}records/").follow("Also listed elsewhere")
    assert "玉琮" not in listed.text
    screen = listed.follow("玉璧")
    assert "白玉璧 別的計畫 · A1" in screen.text
    parted = screen.press("Not the same object")
    assert (same_as(pair), "a different object" in parted.text) == ({}, True)
    colleague = log_in("lin", Role.LIBRARIAN, "other")
    screen = Screen.at(colleague, "/staff/projects/other/records/?show=also-listed").follow(
        "白玉璧"
    )
    assert "A librarian of that project" in screen.text
    assert "will point to each other" not in screen.text
    assert "Not the same object" in screen.press("Take that back").text
    assert same_as(pair) == {own: [theirs], theirs: [own]}


def test_a_withdrawn_record_is_not_shown_and_a_late_press_is_refused(pair, other, librarian):
    screen = Screen.at(librarian, f"{PROJECT}records/{pair[0]}/")
    other.publish_as_seen([row("B1", "玉環")], "--complete")
    refused = screen.press("Not the same object")
    assert "not listed as the same object" in refused.text
    assert "白玉璧" not in refused.text


def test_only_a_librarian_of_the_records_project_decides(pair, librarian, log_in):
    own, theirs = pair
    contributor = log_in("chen", Role.CONTRIBUTOR)
    seen = Screen.at(contributor, f"{PROJECT}records/{own}/").text
    assert ("白玉璧" in seen, "Not the same object" in seen) == (True, False)
    for client, number, other, status in [
        (contributor, own, theirs, 403),
        (librarian, theirs, own, 404),
        (librarian, own, "x", 404),
    ]:
        url = f"{PROJECT}records/{number}/same-object"
        assert client.post(url, {"button": "differ", "other": other}).status_code == status
    assert len(same_as(pair)) == 2
