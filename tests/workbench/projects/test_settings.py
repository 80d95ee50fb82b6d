import io
import os

import pytest
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from PIL import Image

from catalog.models import Project, ProjectPresentation, Record
from importers import batches
from importers.batches.blockers import staleness
from importers.batches.renaming import rename
from importers.mapping.schema import ProjectTable
from importers.models import Batch, Role
from importers.projects.profiles import starting_revision
from importers.projects.state import ensure_project, state_of
from tests.archive import MAPPING, PASSTHROUGH, row, run
from tests.workbench.screens import PROJECT, Screen, file_of

PUBLIC = "/projects/museum/"
TEXT = "<script>alert(1)</script> 簡介"


def save(client, **changes):
    return Screen.at(client, f"{PROJECT}settings/").press("Save the settings", **changes)


def logo():
    Image.new("RGBA", (900, 300), "red").save(file := io.BytesIO(), "PNG")
    return file_of(file.getvalue() + b"<script>", "logo.png")


def project():
    return Project.objects.get(slug="museum")


def test_a_new_name_goes_through_the_mapping_and_changes_no_record(archive, librarian):
    archive.publish([row("A1")])
    records = list(Record.objects.values())
    save(librarian, name='玉器 "新" \\', institution="新館")
    assert Screen.at(Client(), PUBLIC).page.findtext(".//h1") == '玉器 "新" \\'
    assert run("dump_mapping", "museum") == MAPPING.replace(
        '"館藏計畫"', '"玉器 \\"新\\" \\\\"'
    ).replace('institution = "示範博物館"', 'institution = "新館"')
    assert "<setName>玉器" in Client().get("/oai?verb=ListSets").text
    assert Client().get("/api/records", {"institution": "新館"}, follow=True).json()["count"] == 1
    assert list(Record.objects.values()) == records
    run("verify")

    renaming = Batch.objects.latest("id")
    assert "change of name" in Screen.at(librarian, f"{PROJECT}batches/{renaming.pk}/").text
    run("undo_batch", renaming.pk)
    assert project().name == "館藏計畫"
    assert run("dump_mapping", "museum") == MAPPING


def test_the_next_mapping_edit_keeps_the_name(archive, librarian):
    archive.map(PASSTHROUGH)
    save(librarian, name="新名")
    assert Screen.at(librarian, f"{PROJECT}mapping/").value("project-name") == "新名"
    run("load_mapping", archive.file("again.toml", run("dump_mapping", "museum")))
    assert project().name == "新名"


def test_waiting_batches_stay_waiting_and_do_not_bring_the_old_name_back(archive, librarian):
    archive.publish([row("A1")])
    stale = Batch.objects.get(pk=archive.stage([row("A1", "舊")])["batch"])
    archive.publish([row("A1", "玉琮")])
    upload = Batch.objects.get(pk=archive.stage([row("A2")])["batch"])
    text = MAPPING.replace("實體物件", "文字").replace('n = "示範博物館"', 'n = "提議"')
    proposal = batches.change_mapping(text, author="chen", may_publish=False)

    save(librarian, name="新名", institution="新館")
    assert archive.values("type") == {"A1": ["實體物件"]}
    for batch in (stale, upload, proposal):
        batch.refresh_from_db()
    assert [bool(staleness(each)) for each in (stale, upload, proposal)] == [True, False, False]
    assert not upload.changes_mapping
    batches.publish(proposal)
    batches.publish(upload)
    assert archive.values("type") == {"A1": ["文字"], "A2": ["文字"]}
    assert (project().name, project().institution) == ("新名", "提議")


def test_a_first_mapping_that_waits_is_renamed_and_not_made_live(db):
    new = ensure_project(ProjectTable("museum", "館藏計畫", "示範博物館"))
    proposal = batches.change_mapping(MAPPING, may_publish=False)
    assert rename(new, {"name": "新名"}) is None
    assert state_of(new).revision is None
    assert starting_revision(new).mapping.project.name == project().name == "新名"
    batches.publish(proposal)
    assert project().name == "新名"


def test_an_old_form_does_not_undo_a_colleagues_new_name(librarian):
    opened = Screen.at(librarian, f"{PROJECT}settings/")
    save(librarian, name="新名")
    opened.press("Save the settings", introduction="簡介")
    assert project().name == "新名"
    assert Batch.objects.count() == 1


def test_the_presentation_shows_only_beside_public_records(archive, librarian, data_dir):
    save(librarian, introduction=TEXT, contact="典藏組", logo=logo())
    name = ProjectPresentation.objects.get().logo
    assert "簡介" not in Client().get(PUBLIC).text
    assert Client().get(f"{PUBLIC}logo/{name}").status_code == 404

    archive.publish([row("A1")])
    archive.map(MAPPING.replace("實體物件", "文字"), "--publish")
    for path in data_dir.glob("images/*/*"):
        os.utime(path, (0, 0))
    run("prune")
    page = Screen.at(Client(), PUBLIC)
    assert TEXT in page.text
    assert "典藏組" in page.text
    served = Client().get(page.page.find_class("project-logo")[0].get("src")).getvalue()
    assert (Image.open(io.BytesIO(served)).format, b"<script>" in served) == ("JPEG", False)
    with CaptureQueriesContext(connection) as made:
        Screen.at(Client(), archive.items()["A1"].path)
    assert not [each for each in made if "presentation" in each["sql"]]

    save(librarian, remove_logo="on")
    assert Client().get(f"{PUBLIC}logo/{name}").status_code == 404
    run("prune")
    assert not list(data_dir.glob("images/*/*"))


@pytest.mark.parametrize(
    ("content", "cause"),
    [(b"<svg xmlns='http://www.w3.org/2000/svg'/>", "not an image"), (b"x" * 11 * 2**20, "10 MB")],
    ids=["svg", "large"],
)
def test_a_bad_logo_saves_nothing_and_keeps_what_was_typed(librarian, content, cause):
    form = save(librarian, name="新名", introduction="簡介", logo=file_of(content, "a.png"))
    assert cause in form.text
    assert form.value("introduction").strip() == "簡介"
    assert (project().name, ProjectPresentation.objects.count()) == ("館藏計畫", 0)
    form.press("Save the settings")
    assert project().name == "新名"


@pytest.mark.parametrize("page", ["settings", "people"])
def test_only_the_projects_librarians_get_in(archive, log_in, page):
    url, typed = f"{PROJECT}{page}/", {"action": "invite", "role": "librarian", "name": "x"}
    for client, status in ((log_in("chen", Role.CONTRIBUTOR), 403), (log_in("lin"), 404)):
        assert client.get(url).status_code == client.post(url, typed).status_code == status


def test_the_about_page_exists_only_while_it_has_text(admin):
    def places():
        pages = (Client().get(url).text for url in ("/", "/sitemap-pages.xml"))
        return [Client().get("/about/").status_code == 200, *("/about/" in each for each in pages)]

    assert places() == [False] * 3
    Screen.at(admin, "/admin/catalog/sitesettings/").press("Save", about=f"{TEXT}\r\n\r\n二")
    assert places() == [True] * 3
    assert [each.text for each in Screen.at(admin, "/about/").page.xpath("//main//p")] == [
        TEXT,
        "二",
    ]
    Screen.at(admin, "/admin/catalog/sitesettings/").press("Save", about=" ")
    assert places() == [False] * 3
