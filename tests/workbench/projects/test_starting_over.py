"""A wrong file, a wrong project or a lost link leaves nothing behind."""

import pytest
from django.contrib.auth.models import User
from django.test import Client

from catalog.models import Project, Record, Version
from importers.models import Batch, Role, SourceRow, Upload
from tests.archive import MAPPING, csv_text, row, run
from tests.workbench.screens import PROJECT, Screen, file_of, upload

TEA = "/staff/projects/tea/"
WRONG = "書號,書名\nB1,茶經\nB2,茶錄\n"


@pytest.fixture
def first_batch(librarian):
    Screen.at(librarian, "/staff/new/").press("Create", name="茶具", institution="茶館", slug="tea")
    return (
        upload(librarian, file_of(WRONG), project=TEA)
        .follow("Map the fields yourself")
        .press("Next: preview")
    )


def test_the_right_file_gets_a_fresh_draft(first_batch, librarian):
    first_batch.press("Yes, discard")
    fields = upload(librarian, file_of(csv_text([row("A1"), row("A2", "玉環")])), project=TEA)
    assert "A draft is ready" in fields.text
    editor = fields.follow("Map the fields yourself")
    assert editor.value("record-key") == "{編號}"
    assert "書名" not in editor.text


def test_a_project_that_never_published_is_deleted_whole(first_batch, librarian, archive):
    archive.publish([row("A1")])
    folder = Upload.objects.get(project__slug="tea").path
    settings = Screen.at(librarian, f"{TEA}settings/")
    assert "Delete this project" in settings.text
    assert "“茶具” is deleted" in settings.press("Yes, delete").text
    assert [each.objects.count() for each in (Project, Record, Version, SourceRow, Batch)] == [
        1
    ] * 5
    assert not folder.exists()
    assert archive.titles() == {"A1": "玉璧"}
    run("verify")


def test_a_project_that_ever_published_stays(archive, librarian):
    settings = Screen.at(librarian, f"{PROJECT}settings/")
    assert "Delete this project" in settings.text
    run("undo_batch", archive.publish([row("A1")])["batch"])
    refused = settings.press("Yes, delete")
    assert "cannot be deleted" in refused.text
    assert "Delete this project" not in refused.text


def test_a_refused_upload_can_be_dismissed(librarian):
    upload(librarian, file_of("<a><b>", "cut.xml"))
    overview = Screen.at(librarian, PROJECT)
    assert "Discard this upload" in overview.text
    assert "no preview yet" not in overview.press("Discard this upload").text
    assert not Upload.objects.exists()


def test_the_notice_of_a_failure_can_be_dismissed(librarian, log_in):
    upload(librarian, file_of(b"PK\x03\x04 cut short", "cut.zip"))
    assert "Dismiss" not in Screen.at(log_in("chen", Role.CONTRIBUTOR), PROJECT).text
    overview = Screen.at(librarian, PROJECT)
    assert "Dismiss" in overview.text
    assert "cut.zip" not in overview.press("Dismiss").text


def test_a_second_password_link_ends_the_first(admin, librarian):
    url = f"/admin/auth/user/{User.objects.get(username='mei').pk}/password-link/"
    pages = [Screen.at(admin, url).press("Make the link").page for _each in "ab"]
    links = [page.get_element_by_id("link").text for page in pages]
    assert [Client().get(link, follow=True).status_code for link in links] == [410, 200]


@pytest.mark.parametrize(
    ("line", "advice"),
    [
        ("name = 館藏計畫", "check its quotes"),
        ('name = "C:\\data"', "a backslash is written twice"),
        ('slug = "again"', "given twice"),
    ],
)
def test_a_mapping_files_fault_is_told_in_our_own_words(librarian, line, advice):
    text = MAPPING.replace('name = "館藏計畫"', line)
    told = Screen.at(librarian, f"{PROJECT}mapping/").press(
        "Upload it", toml=file_of(text, "m.toml")
    )
    assert f"line 5, “{line}”" in told.text
    assert advice in told.text
    assert "column" not in told.page.find_class("notice")[0].text


def test_a_refused_mapping_is_not_told_in_its_files_words(archive, librarian):
    archive.publish([row("A1")])
    Screen.at(librarian, f"{PROJECT}mapping/").press("Next: preview", record__key="{題名}")
    overview = Screen.at(librarian, PROJECT)
    assert "[record]" not in overview.text
    assert "“Key” cannot change" in overview.text
