"""An undo does not bring a phone number back unannounced."""

import pytest
from django.core.management import CommandError

from tests.archive import row, run, run_json
from tests.workbench.screens import PROJECT, Screen

NOTE = "請洽 0912-345-678"


@pytest.mark.parametrize(
    "removal",
    [
        ("correct", "museum", "A1", "說明", "請洽本館"),
        ("replace_text", "museum", "0912-345-678", "本館"),
        ("withdraw", "museum", "A1"),
    ],
    ids=lambda removal: removal[0],
)
def test_undoing_its_removal_has_to_be_asked_for(archive, librarian, removal):
    archive.publish_as_seen([row("A1", note=NOTE)])
    batch = run_json(*removal, "--publish")["batch"]
    with pytest.raises(CommandError, match="說明"):
        run("undo_batch", batch)
    page = Screen.at(librarian, f"{PROJECT}batches/{batch}/")
    assert "personal data in “說明”" in page.text
    page.press("Yes, put the records back")
    assert archive.values("description") == {"A1": [NOTE]}


def test_a_number_that_stayed_public_stops_nothing(archive):
    archive.publish_as_seen([row("A1", note=NOTE)])
    run("undo_batch", run_json("correct", "museum", "A1", "題名", "壺", "--publish")["batch"])
    assert archive.titles() == {"A1": "玉璧"}


def test_nor_does_the_archives_own_number_in_a_default(archive):
    archive.publish([row("A1")])
    for value in (NOTE, "請洽本館"):
        batch = run_json("set_default", "museum", "rights", value, "--publish")["batch"]
    run("undo_batch", batch)
    assert archive.values("rights") == {"A1": [NOTE]}
