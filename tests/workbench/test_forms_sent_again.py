"""A double click, or a session that ends, costs nothing."""

import pickle
import zlib
from concurrent.futures import ThreadPoolExecutor
from copy import deepcopy

import pytest
from django.contrib.auth.models import User
from django.contrib.sessions.models import Session
from django.db import connection
from django.test import Client

from catalog.models import Project, Record, SiteSettings
from importers.models import Batch, Invitation, Role, Upload
from tests.archive import csv_text, row
from tests.workbench.screens import PROJECT, Screen, file_of

PASSWORD = "a long walk"


def stranger(**options):
    client = Client(enforce_csrf_checks=True, **options)
    client.cookies["django_language"] = "en"
    return client


def logged_in(screen):
    return screen.press("Log in", username="mei", password=PASSWORD)


def twice(screen, button, /, **changes):
    """The browser drops the first answer, with its cookies, and shows the second."""
    cookies = deepcopy(screen.client.cookies)
    screen.press(button, **deepcopy(changes))
    screen.client.cookies = cookies
    shown = screen.press(button, **changes)
    assert not shown.page.xpath("//*[contains(@class, 'notice error')] | //ul[@class='errorlist']")
    return shown


def field_named(screen, value):
    return next(each.name for each in screen.page.iter("input") if each.value == value)


@pytest.fixture
def record_url(archive):
    archive.publish([row("A1")])
    return f"{PROJECT}records/{Record.objects.get().pk}/"


def test_each_step_from_upload_to_undo_is_taken_once(librarian):
    start = Screen.at(librarian, f"{PROJECT}upload/")
    fields = twice(start, "Upload and see", files=[file_of(csv_text([row("A1")]))])
    published = twice(twice(fields, "Next: preview"), "Publish this batch")
    assert "is published" in published.text
    assert "is undone" in twice(published, "Yes, put the records back").text
    assert (Upload.objects.count(), Batch.objects.count()) == (1, 1)


def test_a_mapping_is_saved_and_discarded_once(librarian, record_url):
    batch = twice(Screen.at(librarian, f"{PROJECT}mapping/"), "Next: preview", rule__4__text="文字")
    assert Batch.objects.count() == 2
    assert "is discarded" in twice(batch, "Yes, discard").text


def test_a_record_is_saved_once(librarian, record_url):
    form = Screen.at(librarian, record_url)
    saved = twice(form, "Save and publish", **{field_named(form, "玉璧"): "玉環"})
    assert "Saved and published" in saved.text
    assert Batch.objects.count() == 2


def test_a_project_is_made_once(librarian):
    twice(Screen.at(librarian, "/staff/new/"), "Create", name="茶具", institution="茶館")
    assert Project.objects.count() == 2


def test_one_link_is_made_and_signs_up_one_account(librarian):
    invited = twice(Screen.at(librarian, f"{PROJECT}people/"), "invite")
    assert Invitation.objects.count() == 1
    form = Screen.at(stranger(), invited.page.get_element_by_id("link").text)
    joined = twice(form, "Make my account", username="lin", password1=PASSWORD, password2=PASSWORD)
    assert "You have joined" in joined.text
    assert joined.url == PROJECT


def test_a_remembered_answer_does_not_hold_its_link_in_the_clear(librarian, data_dir):
    invited = twice(Screen.at(librarian, f"{PROJECT}people/"), "invite")
    secret = invited.page.get_element_by_id("link").text[-20:].encode()
    (path,) = (data_dir / "cache" / "sent").iterdir()
    with path.open("rb") as file:
        _expiry, remembered = pickle.load(file), zlib.decompress(file.read())
    assert secret not in remembered


def test_a_second_click_on_log_in_may_bring_the_new_cookies(librarian):
    form = Screen.at(stranger(), "/staff/login/")
    assert [logged_in(form).url for _click in "ab"] == ["/staff/"] * 2


def test_another_browser_gets_no_answer_of_hers(librarian):
    form = Screen.at(stranger(), "/staff/login/")
    logged_in(form)
    form.client = Screen.at(stranger(), "/staff/login/").client
    assert form.send("Log in", username="mei", password=PASSWORD).status_code == 403


def test_a_password_is_changed_once(librarian):
    words = {"old_password": PASSWORD} | dict.fromkeys(
        ("new_password1", "new_password2"), "uphill 9"
    )
    assert "is changed" in twice(Screen.at(librarian, "/staff/password/"), "Change", **words).text
    assert User.objects.get().check_password("uphill 9")


@pytest.mark.django_db(transaction=True)
def test_clicks_that_overlap_make_one_batch(librarian, record_url):
    editor = Screen.at(librarian, f"{PROJECT}mapping/")

    def click(_number):
        try:
            return editor.press("Next: preview", rule__4__text="文字").url
        finally:
            connection.close()

    with ThreadPoolExecutor(2) as pool:
        assert len(set(pool.map(click, range(2)))) == 1
    assert Batch.objects.count() == 2


def test_a_mappings_edits_come_back_after_logging_in(librarian, record_url):
    editor = Screen.at(librarian, f"{PROJECT}mapping/")
    Session.objects.all().delete()
    back = logged_in(editor.press("Next: preview", rule__4__text="文字"))
    assert back.value("rule-4-text").strip() == "文字"
    assert "not saved yet" in back.text
    assert Batch.objects.count() == 1
    assert "型式：文字" in back.press("Next: preview").follow("玉璧").text


def test_a_records_edits_come_back_once(archive, librarian, record_url):
    form = Screen.at(librarian, record_url)
    name = field_named(form, "玉璧")
    Session.objects.all().delete()
    back = logged_in(form.press("Save and publish", **{name: "玉環"}))
    assert (back.value(name), archive.titles()) == ("玉環", {"A1": "玉璧"})
    assert Screen.at(librarian, record_url).value(name) == "玉璧"
    back.press("Save and publish")
    assert archive.titles() == {"A1": "玉環"}


def test_edits_outlive_logging_in_again_in_another_tab(librarian):
    client = stranger(headers={"Origin": "http://testserver"})
    form = logged_in(Screen.at(client, f"{PROJECT}settings/"))
    Session.objects.all().delete()
    logged_in(Screen.at(client, "/staff/login/"))
    back = form.press("Save the settings", name="新名")
    assert (back.value("name"), Project.objects.get().name) == ("新名", "館藏計畫")


def test_a_form_from_another_site_is_not_kept(librarian):
    form = logged_in(Screen.at(stranger(), f"{PROJECT}settings/"))
    form.client.defaults["HTTP_ORIGIN"] = "http://localhost:1"
    assert form.send("Save the settings", name="新名").status_code == 403
    assert Screen.at(form.client, form.url).value("name") == "館藏計畫"


def test_edits_do_not_come_back_to_someone_outside_the_project(librarian, log_in):
    form = Screen.at(librarian, f"{PROJECT}settings/")
    log_in("chen", Role.CONTRIBUTOR)
    Session.objects.all().delete()
    login = form.press("Save the settings", name="新名")
    assert login.send("Log in", username="chen", password=PASSWORD).status_code == 403


def after_logging_in(screen, button, /, **changes):
    Session.objects.all().delete()
    return logged_in(screen.press(button, **changes))


def test_a_button_leads_back_to_its_page_after_logging_in(archive, librarian):
    url = f"{PROJECT}batches/{archive.stage([row('A1')])['batch']}/"
    back = after_logging_in(Screen.at(librarian, url), "Publish this batch")
    assert (back.url, archive.titles()) == (url, {})
    assert "Press the button again" in back.text


@pytest.mark.parametrize(
    ("url", "button", "typed"),
    [
        (f"{PROJECT}replace/", "preview", {"old": "玉", "new": "石"}),
        ("/staff/new/", "Create", {"name": "茶具", "institution": "茶館"}),
    ],
)
def test_the_shorter_forms_come_back_too(librarian, record_url, url, button, typed):
    back = after_logging_in(Screen.at(librarian, url), button, **typed)
    assert {name: back.value(name) for name in typed} == typed
    assert (Project.objects.count(), Batch.objects.count()) == (1, 1)


def test_so_does_a_merge_of_values(librarian, record_url):
    listed = Screen.at(librarian, f"{PROJECT}values/?field=題名")
    ticked = {"field": "題名", "value": listed.page.xpath("//input[@name='value']/@value")}
    form = Screen(librarian, librarian.post(f"{PROJECT}values/merge", ticked))
    back = after_logging_in(form, "Make the preview", typed="玉環")
    assert (back.value("typed"), Batch.objects.count()) == ("玉環", 1)


def test_so_do_the_admins_forms(librarian, record_url):
    User.objects.update(is_staff=True, is_superuser=True)
    form = Screen.at(librarian, "/admin/importers/defaults/").follow("實體物件")
    back = after_logging_in(form, "Save and see what changes", value="文字")
    assert (back.value("value").strip(), Batch.objects.count()) == ("文字", 1)

    form = Screen.at(librarian, "/admin/catalog/sitesettings/")
    back = after_logging_in(form, "Save", about="本站簡介")
    assert (back.value("about").strip(), SiteSettings.current().about) == ("本站簡介", "")
    back.press("Save")
    assert SiteSettings.objects.get().about == "本站簡介"
