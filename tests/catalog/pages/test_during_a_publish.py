"""What staff get while someone else holds the database, or a lock that they need."""

import sqlite3
import threading
from contextlib import closing, contextmanager

import pytest
from django.contrib.auth.models import User
from django.db import connection
from django.test import Client
from lxml import html

from importers.batches.lifecycle import working_on
from importers.models import Batch
from tests.archive import Archive, csv_text, row, run
from unioncat import waiting

PASSWORD = "a long walk"


@pytest.fixture
def browser(transactional_db, monkeypatch):
    monkeypatch.setattr(waiting, "TIMEOUT_SECONDS", 0.05)
    User.objects.create_superuser("boss", password=PASSWORD)
    browser = Client(enforce_csrf_checks=True)
    browser.cookies["django_language"] = "en"
    return browser


def submit(browser, path, page, **typed):
    form = html.fromstring(page.text).xpath("//main//form | //form[@id='user_form']")[0]
    return browser.post(path, {**dict(form.form_values()), **typed})


def log_in(browser, password=PASSWORD):
    path = "/staff/login/"
    return submit(browser, path, browser.get(path), username="boss", password=password)


@contextmanager
def publishing():
    """On SQLite, holds the write lock. PostgreSQL has no such lock."""
    if connection.vendor != "sqlite":
        yield False
        return
    with closing(sqlite3.connect(connection.settings_dict["NAME"])) as publisher:
        publisher.execute("BEGIN IMMEDIATE")
        yield True


def test_a_login_is_put_off_and_its_password_is_not_repeated(browser):
    with publishing() as is_locked:
        wrong, page = log_in(browser, "a wrong guess"), log_in(browser)
    if is_locked:
        # Alike, or passwords could be guessed with no failure counted.
        assert (wrong.status_code, page.status_code) == (503, 503)
        assert "A publish is running" in page.text
        assert PASSWORD not in page.text
        assert "no-store" in page["Cache-Control"]
        page = submit(browser, "/staff/login/", page, password=PASSWORD)
    assert page["Location"] == "/staff/"


def test_a_form_is_kept_and_can_be_sent_again(browser):
    log_in(browser)
    name = '茶"><b>館'
    with publishing() as is_locked:
        assert browser.get("/staff/").status_code == 200
        form = browser.get("/staff/new/")
        page = submit(browser, "/staff/new/", form, name=name, institution="博物館", slug="tea")
    if is_locked:
        assert page.status_code == 503
        page = submit(browser, "/staff/new/", page)
    assert html.fromstring(browser.get(page["Location"]).text).findtext(".//title").count(name) == 1


def test_an_edit_in_the_admin_is_kept(browser):
    log_in(browser)
    path = f"/admin/auth/user/{User.objects.get().pk}/change/"
    form = browser.get(path)
    with publishing() as is_locked:
        page = submit(browser, path, form, first_name="美")
    if is_locked:
        assert (page.status_code, User.objects.get().first_name) == (503, "")
        submit(browser, path, page)
    assert User.objects.get().first_name == "美"


def test_a_discard_does_not_wait_for_the_work_on_its_project(browser, tmp_path):
    archive = Archive(tmp_path / "delivery")
    archive.map()
    run("import_records", "museum", archive.file("a.csv", csv_text([row("A1")])))
    batch, held, done = Batch.objects.get(), threading.Event(), threading.Event()
    log_in(browser)

    def work():
        with working_on(batch.project):
            held.set()
            done.wait(60)
        connection.close()

    worker = threading.Thread(target=work)
    worker.start()
    held.wait()
    path = f"/staff/projects/museum/batches/{batch.pk}/discard"
    page = submit(browser, path, browser.get("/staff/new/"))
    done.set()
    worker.join()
    assert page.status_code == 503
    submit(browser, path, page)
    assert Batch.objects.get().state == Batch.State.DISCARDED
