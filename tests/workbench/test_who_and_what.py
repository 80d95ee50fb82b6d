"""Histories name the right person, and a preview or a report shows the right thing."""

import json
from importlib import import_module

import lxml.html
import pytest
from django.apps import apps

from catalog.models import Record
from importers.models import Batch, MappingRevision, Role
from tests.archive import MAPPING, csv_text, row
from tests.workbench.screens import PROJECT, Screen, file_of, upload


@pytest.fixture
def contributor(archive, log_in):
    archive.publish([row("A1", note="溫潤", store="庫房九號")])
    return log_in("chen", Role.CONTRIBUTOR)


def editor(client):
    return Screen.at(client, f"{PROJECT}mapping/")


def batch_page(client, summary):
    return Screen.at(client, f"{PROJECT}batches/{summary['batch']}/")


def revisions(client):
    panels = Screen.at(client, f"{PROJECT}mapping/history/").page.xpath("//section[@class='panel']")
    return [" ".join(each.text_content().split()) for each in panels]


@pytest.mark.parametrize("state", ["discarded", "staged"])
def test_a_revision_is_compared_with_what_was_live(contributor, librarian, state):
    proposal = editor(contributor).press("Next: preview", rule__4__text="文字")
    if state == "discarded":
        proposal.press("Yes, discard")
    editor(librarian).press("Next: preview", rule__0__label="品名").press("Publish this batch")
    latest, proposed, first = revisions(librarian)
    assert "品名" in latest
    assert "型式" not in latest
    assert state in proposed
    assert "never in use" not in first


def test_a_revision_that_its_batch_replaced_is_marked(contributor):
    proposal = editor(contributor).press("Next: preview", rule__4__text="文字")
    proposal.follow("Adjust the mapping").press("Next: preview", rule__4__text="聲音")
    latest, replaced, _first = revisions(contributor)
    assert "實體物件" in latest
    assert "never in use" in replaced


@pytest.mark.slow
def test_an_upgrade_finds_what_was_live_for_each_revision(archive, librarian):
    archive.map(MAPPING.replace("實體物件", "聲音"))
    archive.publish([row("A1")])
    replaced = editor(librarian).press("Next: preview", rule__4__text="文字")
    replaced.follow("Adjust the mapping").press("Next: preview", rule__5__text="2").press(
        "Yes, dis"
    )
    editor(librarian).press("Next: preview", rule__0__label="品名").press("Publish this batch")
    before = revisions(librarian)
    MappingRevision.objects.update(base=None)
    migration = import_module("importers.migrations.0010_histories_and_password_links")
    migration.note_what_was_live(apps, None)
    assert revisions(librarian) == before


def test_a_contributor_discards_only_her_own(archive, contributor):
    others = batch_page(contributor, archive.stage([row("A2")]))
    assert contributor.post(f"{others.url}discard").status_code == 403
    assert "Discard" not in others.text
    assert Batch.objects.latest("id").state == Batch.State.STAGED


def test_the_histories_name_who_discarded_a_proposal(contributor, librarian):
    url = f"{PROJECT}records/{Record.objects.get().pk}/"
    form = Screen.at(contributor, url)
    name = next(each.name for each in form.page.iter("input") if each.value == "玉璧")
    proposal = form.press("Send to a librarian", **{name: "玉環"})
    Screen.at(librarian, proposal.url).press("Yes, discard")
    for address, part in ((proposal.url, "decision"), (url, "history"), (PROJECT, "list")):
        assert "mei" in Screen.at(contributor, address).page.get_element_by_id(part).text_content()


def test_a_records_history_names_who_mended_its_row(contributor, librarian):
    batch = upload(librarian, file_of(csv_text([row("A2", title="")]))).press("Next: preview")
    form = Screen.at(contributor, batch.url).follow("Mend this row")
    form.press("Save and preview", **{form.page.xpath("//*[@autofocus]/@name")[0]: "玉環"})
    Screen.at(librarian, batch.url).press("Publish this batch")
    screen = Screen.at(librarian, f"{PROJECT}records/{Record.objects.get(key='A2').pk}/")
    assert "chen" in screen.page.get_element_by_id("history").text_content()


def test_the_preview_says_that_a_row_is_excluded(contributor):
    condition = {"condition__only_if": "類別", "condition__only_if_values": "陶器"}
    assert "this record is not public" in editor(contributor).press("Redraw", **condition).sample


def test_the_preview_shows_a_private_field_that_the_theme_publishes(contributor):
    assert "庫房九號" not in editor(contributor).sample
    assert (
        "器物:庫房九號" in editor(contributor).press("Redraw", record__theme="器物:{庫房}").sample
    )


def test_a_rules_menu_follows_the_theme_as_it_is_typed(contributor):
    form = editor(contributor).page.find_class("mapping")[0]
    typed = dict(form.form_values()) | {"rule-3-element": "private", "record-theme": "器物:{說明}"}
    page = lxml.html.fromstring(contributor.post(form.get("data-sample"), typed).text)
    assert json.loads(page.get_element_by_id("live").text).get("rules", {}).get("rule-3") == (
        "Only in: Theme"
    )


def test_the_form_that_was_just_sent_has_its_edits_on_going_back(contributor, librarian):
    editor(contributor).press("Next: preview", rule__4__text="文字")
    assert "型式：文字" in editor(contributor).sample
    assert "型式：實體物件" in editor(librarian).sample
    editor(contributor).press("Next: preview", rule__5__text="2")
    assert Batch.objects.filter(state=Batch.State.STAGED).count() == 1


def test_the_report_of_a_waiting_batch_has_its_mapping(contributor, librarian):
    batch = editor(librarian).press("Next: preview", rule__0__label="提議的標籤")
    assert (
        "提議的標籤"
        in librarian.get(f"{PROJECT}report.html?batch={Batch.objects.latest('id').pk}").text
    )
    assert "提議的標籤" in batch.follow("Mapping report").text
    assert "提議的標籤" in batch.follow("Export without").press("To read or print").text
    assert "提議的標籤" not in Screen.at(librarian, PROJECT).follow("Mapping report").text


def test_the_report_shows_private_values_only_with_a_tick(contributor, librarian):
    assert "庫房九號" not in librarian.get(f"{PROJECT}report.html").text
    exports = Screen.at(librarian, f"{PROJECT}exports/")
    assert "庫房九號" not in exports.press("To read or print").text
    assert exports.page.xpath("//input[@type='checkbox'][@name='show_private']")
    assert "庫房九號" in exports.press("To read or print", show_private="on").text


def test_publishing_asks_about_new_personal_data(archive, contributor, librarian):
    staged = archive.stage([row("A1", note="請洽 0912-345-678")])
    asked = batch_page(librarian, staged).press("Publish this batch")
    assert archive.values("description") == {"A1": ["溫潤"]}
    assert "A1：" in asked.text
    assert "is published" in asked.press("Yes, publish").text


@pytest.mark.parametrize("is_large", [False, True])
def test_undoing_names_the_fields_that_it_shows_again(archive, contributor, librarian, is_large):
    hidden = editor(librarian).press("Next: preview", rule__3__element="private")
    page = hidden.press("Publish this batch")
    if is_large:
        # The page of a large batch does not name them, and its form has none.
        page = page.press("Yes, put the records back", shown=[])
    assert archive.values("description") == {"A1": []}
    assert "makes them public again: 說明" in page.text
    page.press("Yes, put the records back")
    assert archive.values("description") == {"A1": ["溫潤"]}


def test_a_field_that_no_file_has_is_refused_in_the_form(contributor):
    refused = editor(contributor).press("Next: preview", rule__0__text="題明", rule__4__text="文字")
    assert "題名" in refused.page.find_class("notice")[0].text_content()
    assert [refused.value(f"rule-{n}-text").strip() for n in (0, 4)] == ["題明", "文字"]
    assert Batch.objects.count() == 1
