"""A project whose mapping is as an earlier draft wrote it, on its first screen."""

import pytest
from django.core.management import CommandError
from django.db import connection
from django.test.utils import CaptureQueriesContext

from catalog.models import Project
from importers.models import Batch, MappingRevision, Upgrade
from importers.repairs.examining import examine
from tests.archive import csv_text, run, run_json
from tests.workbench.screens import PROJECT, Screen

GUESS = '[[rule]]\nelement = "description"\nlabel = "庫位"\nfield = "庫位"\n'
DRAFT = f"""format = 1
[project]
slug = "museum"
name = "館藏"
institution = "示範博物館"
[record]
key = "{{編號}}"
theme = "器物:館藏"
[[rule]]
element = "title"
field = "品名"
[[rule]]
element = "identifier"
field = "編號"
[[rule]]
element = "type"
label = "型式"
default = "實體物件"
[[rule]]
element = "subject"
default = "館藏"
{GUESS}[[rule]]
element = "publisher"
default = "示範博物館"
[[rule]]
element = "format"
default = "1"
[[rule]]
element = "rights"
default = "示範博物館"
"""
NOTICE = "Public records that an earlier release got wrong"


@pytest.fixture
def upgraded(archive):
    def upgrade(rows=2):
        archive.map(DRAFT)
        cells = [(f"A{n}", f"茶壺{n}", "三層") for n in range(rows)]
        path = archive.file("a.csv", csv_text(cells, ("編號", "品名", "庫位")))
        run("import_records", "museum", path, "--publish")
        project, revision = Project.objects.get(), MappingRevision.objects.latest("id")
        Upgrade.objects.update_or_create(
            project=project,
            defaults={"last_batch": Batch.objects.latest("id").pk, "last_revision": revision.pk},
        )
        examine(project)

    return upgrade


def test_the_button_stages_the_repair_and_an_undo_brings_the_notice_back(admin, archive, upgraded):
    upgraded()
    screen = Screen.at(admin, PROJECT)
    assert f"{NOTICE}: 2 A0 茶壺0" in screen.text
    assert "repair after an upgrade" in screen.send("Preview the repair").text
    assert archive.values("description")["A0"] == ["三層"]
    with pytest.raises(CommandError, match="A0"):
        run("verify")
    run("publish_batch", batch := Batch.objects.latest("id").pk)
    assert archive.values("description")["A0"] == []
    assert NOTICE not in Screen.at(admin, PROJECT).text
    run("undo_batch", batch, "--show-private")
    with pytest.raises(CommandError, match="repair_records museum"):
        run("verify")
    assert NOTICE in Screen.at(admin, PROJECT).text


@pytest.mark.parametrize("mended", ["", f'{GUESS}note = "館方決定公開"\n'])
def test_a_rule_that_is_removed_or_explained_by_hand_ends_it(admin, archive, upgraded, mended):
    upgraded()
    run("load_mapping", archive.file("m.toml", DRAFT.replace(GUESS, mended)), "--publish")
    Screen.at(admin, PROJECT)
    assert NOTICE not in Screen.at(admin, PROJECT).text
    assert "agree" in run("verify")


def test_it_outlasts_a_change_to_something_else(admin, upgraded):
    upgraded()
    run("set_default", "museum", "format", "2", "--publish")
    Screen.at(admin, PROJECT)
    assert NOTICE in Screen.at(admin, PROJECT).text


@pytest.mark.parametrize("by_button", [True, False])
def test_a_librarian_may_keep_the_records_as_they_are(admin, archive, upgraded, by_button):
    upgraded()
    if by_button:
        Screen.at(admin, PROJECT).send("Keep them public")
    else:
        run_json("repair_records", "museum", "--keep")
    assert NOTICE not in Screen.at(admin, PROJECT).text
    assert "agree" in run("verify")
    assert archive.values("description")["A0"] == ["三層"]


def test_the_first_screen_reads_no_source_row(admin, upgraded):
    upgraded(rows=30)
    with CaptureQueriesContext(connection) as queries:
        assert f"{NOTICE}: 30" in Screen.at(admin, PROJECT).text
    assert not any("importers_sourcerow" in each["sql"] for each in queries)
