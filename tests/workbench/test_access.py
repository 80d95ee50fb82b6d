"""Every staff and admin URL, as people who should not get in."""

import re

import pytest
from django.db import connection
from django.test import Client
from django.urls import URLResolver, get_resolver

from importers.models import Batch, Entry, HarvestSchedule, Role
from tests.archive import MAPPING, row, run_json
from tests.workbench.screens import PROJECT, Screen
from workbench import jobs

SECRET = "庫房九號"
OPEN_TO_ALL = {"/staff/login/", "/staff/logout/", "/admin/login/"}
# They need a secret link instead, which their own tests cover.
BY_LINK = {"/staff/join/", "/staff/new-password/"}
LIBRARIANS_ONLY = re.compile(
    r"/(publish|undo|change|exports/.*|batches/new/.*|harvests/.+|settings/|people/|same-object)$"
)


def routes(patterns=None, prefix="/"):
    for each in get_resolver().url_patterns if patterns is None else patterns:
        route = prefix + str(each.pattern)
        if isinstance(each, URLResolver):
            yield from routes(each.url_patterns, route)
        elif route.startswith(("/staff/", "/admin/")):
            yield route


@pytest.fixture
def urls(archive, librarian):
    """Each route, filled in with things of the project `museum` that really exist."""
    archive.publish([row("A1", store=SECRET)])
    batch = Batch.objects.get(pk=run_json("set_default", "museum", "type", "文字")["batch"])
    Screen.at(librarian, f"{PROJECT}exports/").press("Make the export")
    (job,) = jobs.recent(batch.project_id)
    numbers = {
        "uploads": Batch.objects.earliest("id").upload_id,
        "entries": Entry.objects.earliest("id").pk,
        "history": batch.revision_id,
        "batches": batch.pk,
        "records": Entry.objects.earliest("id").record_id,
        "people": 1,
        # The guard refuses this address without connecting to it.
        "harvests": HarvestSchedule.objects.create(
            project=batch.project, url="http://127.0.0.1/"
        ).pk,
    }
    names = {"slug": "museum", "job_id": job.id, "name": "museum.xlsx", "token": "a.jpg~x"}
    names |= {"rule_id": batch.request["rule"]}
    found = []
    for route in routes():
        route = re.sub(r"(\w+)/<number:number>", lambda at: f"{at[1]}/{numbers[at[1]]}", route)
        route = re.sub(r"\^?\(\?P<app_label>.*", "importers/", route).replace("(?P<url>.*)$", "x/")
        found.append(re.sub(r"<(?:\w+:)?(\w+)>", lambda at: names.get(at[1], "1"), route))
    assert len(found) > 50
    return found


def everything_stored():
    tables = [name for name in connection.introspection.table_names() if name != "django_session"]
    with connection.cursor() as cursor:
        stored = {}
        for table in (name for name in tables if not name.startswith("axes")):
            cursor.execute(f"SELECT * FROM {table}")
            stored[table] = sorted(map(repr, cursor.fetchall()))
        return stored


def test_the_projects_own_librarian_can_open_them(urls, librarian):
    own = [
        url
        for url in urls
        if url.startswith(PROJECT) and not re.search("/images/|/media/|/batches/new/", url)
    ]
    before = everything_stored()
    replies = {url: librarian.get(url, follow=True) for url in own}
    assert {reply.status_code for reply in replies.values()} == {200}
    assert any(SECRET in reply.text for reply in replies.values() if not reply.streaming)
    assert everything_stored() == before


def test_a_visitor_is_sent_to_log_in(urls):
    before, visitor = everything_stored(), Client()
    for url in set(urls) - OPEN_TO_ALL - BY_LINK:
        for reply in (visitor.get(url, follow=True), visitor.post(url, follow=True)):
            assert reply.wsgi_request.path.endswith("/login/"), url
    assert everything_stored() == before


@pytest.mark.slow
def test_another_projects_librarian_finds_nothing(urls, archive, log_in):
    archive.map(MAPPING.replace('"museum"', '"other"').replace("館藏計畫", "別的計畫"))
    stranger = log_in("lin", Role.LIBRARIAN, "other", is_staff=True)
    before = everything_stored()
    borrowed = [url.replace("/museum/", "/other/") for url in urls if re.search(r"/\d|jobs", url)]
    for url in [*urls, *borrowed]:
        for send in (stranger.get, stranger.post) if "logout" not in url else ():
            reply = send(url, {"button": "publish"}, follow=True)
            if re.search("/museum/|/other/|/batches/", url):
                assert reply.status_code in (404, 405), url
            assert SECRET not in reply.text, url
            assert "館藏計畫" not in reply.text, url
    batch = Batch.objects.earliest("id")
    for query in (
        f"upload={batch.upload_id}",
        f"batch={batch.pk}",
        f"revision={batch.revision_id}",
    ):
        assert stranger.get(f"/staff/projects/other/mapping/?{query}").status_code == 404
    assert everything_stored() == before


def test_a_contributor_cannot_publish_undo_or_export(urls, log_in):
    contributor, before = log_in("chen", Role.CONTRIBUTOR, is_staff=True), everything_stored()
    guarded = [url for url in urls if url.startswith(PROJECT) and LIBRARIANS_ONLY.search(url)]
    assert len(guarded) >= 13
    assert [url for url in guarded if contributor.post(url).status_code != 403] == []
    for url in (url for url in urls if "/defaults/" in url or url == "/staff/new/"):
        assert contributor.post(url, {"button": "publish"}).status_code in (403, 404)
    assert everything_stored() == before


def test_changes_need_the_csrf_token(urls, admin):
    forger = Client(enforce_csrf_checks=True)
    forger.cookies = admin.cookies
    for url in (url for url in urls if not url.endswith("/x/")):
        assert forger.post(url).status_code == 403, url


def test_pages_allow_no_inline_script_or_style(urls, admin):
    for url in urls:
        policy = admin.get(url)["Content-Security-Policy"]
        assert re.search("default-src '(self|none)'", policy), url
        assert "unsafe" not in policy


@pytest.mark.parametrize("url", ["/staff/login/", "/admin/login/"])
def test_logins_are_throttled(admin, url):
    visitor = Client()
    wrong = [visitor.post(url, {"username": "boss", "password": "x"}) for _ in range(5)]
    assert [reply.status_code for reply in wrong] == [200] * 4 + [429]
    right = {"username": "boss", "password": "a long walk"}
    assert visitor.post(url, right).status_code == 429
    assert visitor.post(url, right, REMOTE_ADDR="127.0.0.2").status_code == 302
