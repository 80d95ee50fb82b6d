"""Nothing newly personal or once private goes public until a person has seen it."""

import json
from io import StringIO

import pytest
from django.core.management import CommandError, call_command

from importers.models import Batch
from tests.archive import HEADER, MAPPING, outcomes, row, run

MOBILE = "0912-345-678"
COLUMNS = (*HEADER, "捐贈者", "公開")
DONOR_RULE = '[[rule]]\nelement = "relation"\nfield = "捐贈者"\n'
IS_OPEN = 'only_if = { field = "公開", is = ["是"] }\n'


def donated(donor="王甲，臺南", is_open="是"):
    return [(*row("A1"), donor, is_open)]


@pytest.mark.parametrize(
    "note",
    [
        f"洽王先生 {MOBILE}",
        "手機０９１２３４５６７８",
        "Tel.0912 345 678",
        "+886 912 345 678",
        "電話（02）2881-2021",
        "wang@example.org",
        "身分證 A123456789",
    ],
)
def test_publish_stops_when_a_description_gains_personal_data(archive, note):
    archive.publish([row("A1")])
    with pytest.raises(CommandError, match=r"(?s)A1.*about to go public.*publish_batch"):
        archive.publish([row("A1", note=note)])
    assert archive.values("description") == {"A1": []}
    run("publish_batch", Batch.objects.latest("id").pk)
    assert archive.values("description") == {"A1": [note]}


def test_a_stopped_publish_still_prints_its_json(archive):
    path, output = archive.file("a.csv", f"編號,題名,類別,說明\nA1,璧,玉,{MOBILE}\n"), StringIO()
    with pytest.raises(CommandError):
        call_command("import_records", "museum", path, "--publish", "--json", stdout=output)
    assert json.loads(output.getvalue())["state"] == "staged"


def test_what_is_public_already_stops_nothing_but_a_second_number_does(archive):
    archive.publish_as_seen([row("A1", note=MOBILE)])
    archive.publish([row("A1", title="")])
    rows = [row("A1", note=f"請洽 {MOBILE}")]
    assert outcomes(archive.publish(rows)) == {"changed": 1}
    assert outcomes(archive.publish([row("A2", note=MOBILE)])) == {"new": 1}
    with pytest.raises(CommandError, match="0987-654-321"):
        archive.publish([row("A1", note=f"{MOBILE}、0987-654-321")])


def test_a_number_that_was_taken_down_is_new_again(archive):
    archive.publish_as_seen([row("A1", note=MOBILE)])
    archive.publish([row("A1")])
    with pytest.raises(CommandError, match=MOBILE):
        archive.publish([row("A1", note=MOBILE)])


def test_a_mapping_that_would_show_a_number_stops_too(archive):
    archive.publish(donated(MOBILE), header=COLUMNS)
    for mapping in (MAPPING + DONOR_RULE, MAPPING.replace("器物:{類別}", "器物:{捐贈者}")):
        with pytest.raises(CommandError, match=MOBILE):
            archive.map(mapping, "--publish")


def test_the_archives_own_address_in_a_default_stops_nothing(archive):
    archive.map(f'{MAPPING}[[rule]]\nelement = "rights"\ndefault = "請洽 rights@example.org"\n')
    assert outcomes(archive.publish([row("A1")])) == {"new": 1}


@pytest.mark.parametrize(
    ("old", "new", "nearest"),
    [
        ('field = "題名"', 'field = "提名"', "題名"),
        ('field = "說明"', 'template = "{說名}。"', "說明"),
        ("器物:{類別}", "器物:{類列}", "類別"),
        ("[record]", '[record]\nonly_if = { field = "不公開", is_not = ["是"] }', "公開"),
    ],
)
def test_a_mapping_with_a_mistyped_field_is_refused(archive, old, new, nearest):
    archive.publish(donated(), header=COLUMNS)
    with pytest.raises(CommandError, match=f"The nearest is “{nearest}”"):
        archive.map(MAPPING.replace(old, new), "--publish")
    assert (Batch.objects.count(), run("dump_mapping", "museum")) == (1, MAPPING)


def test_a_field_that_later_files_will_have_may_replace_one_that_is_listed(archive):
    archive.publish([row("A1", note="舊")])
    listed = '[[unmapped]]\nfield = "說明"\nreason = "internal"\n'
    archive.map(MAPPING.replace('field = "說明"', 'field = "簡介"') + listed, "--publish")
    assert archive.values("description") == {"A1": []}


@pytest.mark.parametrize(
    ("hiding", "named"),
    [
        (MAPPING, "捐贈者"),
        (f'{MAPPING}[[unmapped]]\nfield = "捐贈者"\nreason = "internal"\n', "捐贈者"),
        (f'{MAPPING}{DONOR_RULE}extract = "，(.*)"\n', "捐贈者"),
        (f'{MAPPING}{DONOR_RULE}replace = [["王甲", "王○"]]\n', "捐贈者"),
        (MAPPING + DONOR_RULE + IS_OPEN, "捐贈者"),
        (MAPPING.replace("[record]\n", f"[record]\n{IS_OPEN}") + DONOR_RULE, "公開"),
    ],
    ids=["unlisted", "internal", "extract", "replace", "only_if", "excluded"],
)
def test_an_undo_that_would_show_a_private_field_needs_the_flag(archive, hiding, named):
    archive.map(MAPPING + DONOR_RULE)
    archive.publish(donated(is_open="否"), header=COLUMNS)
    batch = archive.map(hiding, "--publish")["batch"]
    with pytest.raises(CommandError, match=f"made private: {named}. .*--show-private"):
        run("undo_batch", batch)
    assert "王甲" not in str(archive.values("relation"))
    run("undo_batch", batch, "--show-private")
    assert archive.values("relation") == {"A1": ["王甲，臺南"]}


def test_so_does_the_undo_of_a_row_that_was_marked_as_closed(archive):
    archive.map(MAPPING + DONOR_RULE + IS_OPEN)
    archive.publish(donated(), header=COLUMNS)
    batch = archive.publish(donated(is_open="否"), header=COLUMNS)["batch"]
    with pytest.raises(CommandError, match="made private: 捐贈者"):
        run("undo_batch", batch)


@pytest.mark.parametrize(
    "harmless",
    [
        MAPPING + DONOR_RULE.replace("relation", "contributor"),
        f'{MAPPING}{DONOR_RULE}replace = [["臺", "台"]]\nsplit = ["，"]\n',
        MAPPING + DONOR_RULE + IS_OPEN,
        f'{MAPPING}{DONOR_RULE}[[rule]]\nelement = "source"\nfield = "公開"\n',
    ],
    ids=["moved", "respelt", "met", "added"],
)
def test_an_undo_that_shows_nothing_private_needs_no_flag(archive, harmless):
    archive.map(MAPPING + DONOR_RULE)
    archive.publish(donated(), header=COLUMNS)
    run("undo_batch", archive.map(harmless, "--publish")["batch"])
    assert archive.values("relation") == {"A1": ["王甲，臺南"]}
