"""A record's 題名 is 茶壼, and staff correct it in its form."""

import io
from contextlib import contextmanager

import pytest
from django.contrib.auth.models import User
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from PIL import Image

from catalog.models import Project, Record
from catalog.support.locks import KeptWaiting
from importers import batches
from importers.batches import corrections
from importers.corrections.overlay import PICTURES
from importers.models import Batch, Role
from tests.archive import HEADER, MAPPING, PASSTHROUGH, row, run, run_json
from tests.workbench.screens import PROJECT, Screen

OLD = [row("A1", "茶壼", note="一\n二"), row("A2", "茶杯")]
SAVE = "Save and publish"


@pytest.fixture
def museum(archive):
    archive.publish(OLD)
    return archive


def number_of(key):
    return Record.objects.get(key=key).pk


def form_of(client, key="A1"):
    return Screen.at(client, f"{PROJECT}records/{number_of(key)}/")


def batch_screen(client, number):
    return Screen.at(client, f"{PROJECT}batches/{number}/")


def inputs(screen, field):
    (label,) = screen.page.xpath("//label[. = $field]/@id", field=field)
    return screen.page.xpath("//*[@aria-labelledby = $label]", label=label)


def values(screen, field):
    return [each.value for each in inputs(screen, field)]


def typing(screen, **fields):
    return {inputs(screen, field)[-1].name: value for field, value in fields.items()}


def save(screen, button=SAVE, pictures=(), **fields):
    return screen.press(button, **typing(screen, **fields), pictures=list(pictures))


def text_of(screen, path):
    return " ".join(" ".join(each.text_content() for each in screen.page.xpath(path)).split())


def picture(name="壺.png", colour="red"):
    Image.new("RGB", (8, 8), colour).save(content := io.BytesIO(), "PNG")
    return SimpleUploadedFile(name, content.getvalue())


def test_a_librarian_saves_and_publishes_only_what_she_changed(museum, librarian):
    form = Screen.at(librarian, f"/item/{number_of('A1')}/").follow("Correct this record")
    saved = save(form, 題名="<b>茶壺", 說明="一\r\n二")
    assert "Saved and published." in saved.text
    assert museum.titles()["A1"] == "<b>茶壺"
    assert Batch.objects.latest("id").request["changes"] == {"題名": ["<b>茶壺"]}
    assert "The file says: 茶壼" in saved.text
    assert "題名 茶壼 → <b>茶壺" in text_of(saved, "//*[@id='history']")
    assert "nothing to save" in save(saved, 說明="一\r\n二").text
    assert "The file says" not in saved.press("Take the file's value").text
    assert museum.titles()["A1"] == "茶壼"


def test_fields_are_public_private_fixed_or_offered(archive, librarian):
    archive.publish(
        [("A1", "壺", "茶器", "陶", "B2")], header=("編號", "題名", "類別", "類別", "庫房")
    )
    form = form_of(librarian)
    assert form.page.xpath("//details[not(@open)]//label/text()") == ["庫房"]
    assert "readonly" in inputs(form, "編號")[0].attrib
    assert (values(form, "類別"), values(form, "說明")) == (["茶器", "陶"], [""])
    more = save(form, "Add a value to “類別”", 題名="茶壺")
    assert "茶壺" in more.sample
    assert archive.titles()["A1"] == "壺"
    save(more, 類別="紫砂", 說明="小壺。")
    assert archive.values("subject")["A1"] == ["茶器", "陶", "紫砂"]
    assert (archive.titles()["A1"], archive.values("description")["A1"]) == ("茶壺", ["小壺。"])
    assert "cannot change a record's key" in save(form_of(librarian), 編號="B1").text


def test_a_cell_that_holds_a_mapped_part_is_public(archive, librarian):
    archive.map(MAPPING.replace('field = "說明"', 'field = "說明/文"'))
    archive.publish([row("A1", note='{"文": "小壺"}')])
    labels = form_of(librarian).page.xpath("//form/div/section//label[@id]/text()")
    assert labels == ["編號", "題名", "類別", "說明/文"]


@pytest.mark.parametrize(("button", "title"), [("Take the file", "紫砂壺"), ("Keep the", "茶壺")])
def test_one_click_settles_a_conflict(museum, librarian, button, title):
    save(form_of(librarian), 題名="茶壺")
    batch = museum.publish([row("A1", "紫砂壺")])["batch"]
    form = batch_screen(librarian, batch).follow("Mend")
    assert "The correction says: 茶壺 The file says: 紫砂壺" in form.text
    assert "The correction says:" not in form.press(button).text
    assert museum.titles()["A1"] == title


def test_the_second_to_save_is_told_and_loses_nothing(museum, librarian, admin):
    mine, theirs = form_of(librarian), form_of(admin)
    save(theirs, 題名="茶壺", 庫房="C1")
    told = save(mine, 類別="茶器", 庫房="D4")
    assert "“題名” now says: 茶壺 “庫房” now says: C1" in text_of(told, "//*[@role='alert']")
    assert museum.values("subject")["A1"] == ["玉器"]
    assert [values(told, name) for name in ("題名", "類別", "庫房")] == [["茶壺"], ["茶器"], ["D4"]]
    save(told)
    assert Batch.objects.latest("id").request["changes"] == {"類別": ["茶器"], "庫房": ["D4"]}
    assert museum.titles()["A1"] == "茶壺"


def test_an_import_that_changes_nothing_overtakes_nobody_and_is_folded(museum, librarian):
    form = form_of(librarian)
    again = museum.publish(OLD)["batch"]
    save(form, 題名="茶壺")
    run("undo_batch", Batch.objects.latest("id").pk)
    museum.map(MAPPING.replace("登錄號", "典藏號"), "--publish")
    form = form_of(librarian)
    assert f"Batch {again}" in text_of(form, "//*[@id='history']/details")
    shown = text_of(form, "//*[@id='history']/ul")
    assert f"Batch {again}" not in shown
    for part in ("undone correction", "mei", "茶壼 → 茶壺", "登錄號：A1 → 典藏號：A1"):
        assert part in shown


def test_a_contributors_correction_waits(museum, librarian, log_in):
    sent = save(form_of(log_in("lin", Role.CONTRIBUTOR)), "Send to a librarian", 題名="茶壺")
    assert "waits for a librarian" in sent.text
    assert museum.titles()["A1"] == "茶壼"
    proposal = form_of(librarian).follow("correction · Batch")
    assert "題名 茶壼 → 茶壺" in proposal.text
    proposal.press("Publish this batch")
    assert museum.titles()["A1"] == "茶壺"


def test_a_correction_that_holds_the_row_back_says_so(museum, librarian):
    saved = save(form_of(librarian), 題名="")
    assert "the row is held back, so this change is not public" in saved.text
    assert "autofocus" in inputs(saved, "題名")[0].attrib
    assert museum.titles()["A1"] == "茶壼"


def test_a_busy_project_keeps_her_form(museum, librarian, monkeypatch):
    @contextmanager
    def busy(project):
        raise KeptWaiting
        yield

    form = form_of(librarian)
    with monkeypatch.context() as patch:
        patch.setattr("workbench.editing.views.working_on", busy)
        reply = form.send(SAVE, **typing(form, 題名="茶壺"))
    assert reply.status_code == 503
    reply.status_code = 200
    Screen(librarian, reply).press("Try again")
    assert museum.titles()["A1"] == "茶壺"


def test_a_busy_publisher_leaves_the_rest_to_a_job(museum, librarian, monkeypatch):
    def busy_once(batch, **options):
        monkeypatch.undo()
        raise KeptWaiting

    monkeypatch.setattr(batches, "publish", busy_once)
    assert "The file says: 茶壼" in save(form_of(librarian), 題名="茶壺").text
    assert museum.titles()["A1"] == "茶壺"


def test_only_its_staff_see_the_link_and_a_public_page_writes_nothing(museum, librarian, log_in):
    url = f"/item/{number_of('A1')}/"
    assert "private" in librarian.get(url)["Cache-Control"]
    outsider = log_in("wu")
    User.objects.filter(username="mei").update(password="changed")
    for client in (outsider, librarian, Client()):
        with CaptureQueriesContext(connection) as queries:
            reply = client.get(url)
        assert PROJECT not in reply.text
        assert not reply.cookies
        assert not reply.has_header("Cache-Control")
        assert all(query["sql"].lstrip().startswith("SELECT") for query in queries)
    assert not any("django_session" in query["sql"] for query in queries)
    entry = Batch.objects.get().entries.first().pk
    for path in (f"records/{number_of('A1')}/", "records/new/", f"entries/{entry}/mend/"):
        assert outsider.get(PROJECT + path).status_code == 404
        assert outsider.post(PROJECT + path, {"button": "save"}).status_code == 404


def test_rows_of_a_waiting_upload_are_mended_from_two_tabs(archive, librarian):
    batch = batch_screen(librarian, archive.stage([row("A1", ""), row("", "杯")])["batch"])
    links = batch.page.xpath("//ul[contains(@class, 'entries')]//a[contains(., 'Mend')]/@href")
    titleless, keyless = (Screen.at(librarian, link) for link in links)
    assert inputs(titleless, "題名")[0].get("aria-invalid") == "true"
    assert "autofocus" in inputs(keyless, "編號")[0].attrib
    assert "still held back" in save(keyless, "Save and preview", 說明="小杯。").text
    mended = save(titleless, "Save and preview", 題名="壺")
    mended = save(mended.follow("Mend"), "Save and preview", 編號="A2")
    assert archive.titles() == {}
    mended.press("Publish this batch")
    assert archive.titles() == {"A1": "壺", "A2": "杯"}
    assert archive.values("description")["A2"] == ["小杯。"]


def test_a_form_outlasts_the_publishing_of_its_upload(archive, librarian):
    batch = batch_screen(librarian, archive.stage([row("A1", "")])["batch"])
    form = batch.follow("Mend")
    batch.press("Publish this batch")
    save(form, "Save and preview", 題名="壺")
    assert archive.titles() == {"A1": "壺"}


@pytest.mark.parametrize(
    ("rows", "screen", "typed"),
    [
        ([row("A1", "")], "/records/", {"題名": "壺"}),
        ([row("", "壺")], "/mend/", {"編號": "A1"}),
        ([row("A1", "壺"), row("A1", "杯")], "/mend/", {}),
    ],
)
def test_a_published_batchs_held_row_is_mended(archive, librarian, rows, screen, typed):
    batch = batch_screen(librarian, archive.publish(rows)["batch"])
    form = batch.follow("row 2").follow("Mend")
    assert screen in form.url
    save(form, **typed)
    assert archive.titles() == {"A1": "壺"}


def test_a_record_is_added_with_pictures_and_refusals_keep_the_form(museum, librarian):
    form = Screen.at(librarian, f"{PROJECT}records/new/")
    assert values(form, "編號") == values(form, "庫房") == [""]
    form = save(form, 題名="茶罐", 類別="錫器", pictures=[picture()])
    assert "The row has no key" in form.text
    assert "Choose them again" in form.text
    form = save(form, 編號="A1")
    assert "Another record has the key" in form.text
    form = save(form, 編號="A3", pictures=[SimpleUploadedFile("假.jpg", b"text")])
    assert "假.jpg: The file is not an image" in form.text
    saved = save(form, pictures=[picture(), picture(colour="blue")])
    assert museum.titles()["A3"] == "茶罐"
    first, second = museum.items()["A3"].content.images
    preview = saved.follow("record added by hand")
    for screen in (saved, preview, preview.follow("茶罐")):
        assert PICTURES not in screen.text
        assert ", row 1" not in screen.text
    saved.press(SAVE, drop=saved.page.xpath("//*[@name='drop']/@value")[0])
    assert museum.items()["A3"].content.images == (second,)
    assert first != second


def test_a_passthrough_project_offers_its_elements_and_key(archive, librarian):
    archive.map(PASSTHROUGH)
    form = Screen.at(librarian, f"{PROJECT}records/new/")
    (key,) = form.page.xpath("//div[div/p[contains(., 'The key')]]//label/text()")
    names = ("title", "subject", "type", "format", "publisher", "rights", "identifier")
    saved = save(form, **dict.fromkeys(names, "壺") | {key: "A1"})
    assert archive.titles() == {"A1": "壺"}
    assert "readonly" in inputs(saved, key)[0].attrib


def test_a_replacement_and_a_merge_say_what_was_asked(museum, librarian):
    replaced = run_json("replace_text", "museum", "茶", "陶")["batch"]
    preview = batch_screen(librarian, replaced)
    assert "in every public field: 茶 → 陶" in preview.text
    for change in ("題名 茶壼 → 陶壼", "題名 茶杯 → 陶杯"):
        assert change in preview.text
    assert not preview.page.xpath("//*[contains(@class, 'completeness')]")
    assert not preview.page.xpath("//a[contains(@href, '/mapping/?')]")
    merged = corrections.merge_values(Project.objects.get(), HEADER[1], ["茶壼", "茶杯"], "茶器")
    assert "values of “題名”: 茶壼 茶杯 → 茶器" in batch_screen(librarian, merged.pk).text
