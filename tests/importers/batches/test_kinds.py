"""A kind of batch is one class."""

import re
from unittest.mock import patch

import pytest

from importers.batches.kinds import base
from importers.batches.staging.rows import KeptRows
from importers.models import BATCH_KINDS, Batch, Role
from tests.archive import row, run
from tests.needs import ROOT
from tests.workbench.screens import PROJECT, Screen
from workbench.jobs import work


@pytest.fixture
def own_registry():
    with patch.dict(BATCH_KINDS):
        yield


@pytest.fixture
def refresh(own_registry):
    class Refresh(base.KeysKind):
        name, label = "refresh", "refreshing"
        button, offered_for = "Refresh the ticked records", "public"

        def stage_keys(self, staging, states):
            KeptRows(staging, states).stage()

    recipe = (ROOT / "docs/architecture.md").read_text().partition("### A kind of batch")[2]
    exec(re.search(r"```python\n(.*?)```", recipe, re.DOTALL)[1], {})


def test_a_declared_kind_has_a_button_a_preview_a_label_and_an_undo(refresh, archive, librarian):
    archive.publish([row("A1"), row("A2")])
    records = Screen.at(librarian, f"{PROJECT}records/")
    preview = records.press("Refresh the ticked", record=archive.items()["A2"].number)
    batch = Batch.objects.latest("id")
    assert (batch.kind, batch.counts) == ("refresh", {"unchanged": 1})
    preview.press("Publish this batch")
    assert "(refreshing, museum): undone" in run("undo_batch", batch.pk)
    assert f"{batch.pk} refreshing" in Screen.at(librarian, f"{PROJECT}?kind=refresh").text


def test_the_recipes_kind_has_a_form_for_librarians(refresh, archive, librarian, log_in):
    archive.publish([row("A1"), row("B1")])
    form = Screen.at(librarian, PROJECT).follow("Withdraw a run of keys")
    assert "required" in form.press("Make the preview").text
    form.press("Make the preview", prefix="A").press("Publish this batch")
    assert list(archive.items()) == ["B1"]
    assert log_in("lin", Role.CONTRIBUTOR).get(form.url).status_code == 403


@pytest.mark.parametrize("name", ["withdraw", *work.KINDS])
def test_a_name_that_is_taken_is_refused(name):
    with pytest.raises(TypeError, match="taken"):
        type("Twin", (base.BatchKind,), {"name": name})


def test_each_kinds_name_fits_its_column():
    assert set(Batch.Kind.values) <= BATCH_KINDS.keys()
    assert max(map(len, BATCH_KINDS)) <= Batch._meta.get_field("kind").max_length
