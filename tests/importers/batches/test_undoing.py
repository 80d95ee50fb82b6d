"""Only a later change to the same field blocks an undo, and no undo shows what is private."""

import pytest
from django.core.management import CommandError

from catalog.models import Project
from importers import batches
from importers.batches import corrections
from importers.models import Batch
from tests.archive import HEADER, MAPPING, row, run, run_json

ROWS = [row("A1", "茶行招牌", note="甲"), row("A2", "茶行帳簿", note="乙")]
TITLES = {"A1": "茶行招牌", "A2": "茶行帳簿"}
IF_OPEN = MAPPING.replace("[record]", '[record]\nonly_if = { field = "公開", is = ["是"] }')


def do(command, *arguments):
    return run_json(command, "museum", *arguments, "--publish")["batch"]


def undo(batch, *flags):
    return run_json("undo_batch", batch, *flags)["state"]


@pytest.fixture
def replaced(archive):
    archive.publish(ROWS)
    return do("replace_text", "茶行", "茶莊")


LATER = {
    "another field": lambda archive: do("correct", "A1", "說明", "丙"),
    "the same file": lambda archive: archive.publish(ROWS, "--complete")["batch"],
    "a file changes another field": lambda archive: archive.publish(
        [row("A1", "茶行招牌", note="丙")]
    )["batch"],
    "a default": lambda archive: do("set_default", "type", "文字"),
}


@pytest.mark.parametrize("later", LATER)
def test_a_replace_is_undone_and_later_changes_stay(archive, replaced, later):
    second = LATER[later](archive)
    others = archive.values("description"), archive.values("type")
    assert undo(replaced) == "undone"
    assert archive.titles() == TITLES
    assert (archive.values("description"), archive.values("type")) == others
    undo(second)
    assert archive.titles() == TITLES
    assert archive.values("description") == {"A1": ["甲"], "A2": ["乙"]}
    assert archive.values("type")["A1"] == ["實體物件"]
    undo(Batch.objects.earliest("id").pk)
    assert not archive.items()
    run("verify")


def test_an_undone_replace_does_not_come_back_with_the_file(archive, replaced):
    do("correct", "A1", "說明", "丙")
    undo(replaced)
    assert archive.publish(ROWS)["unchanged"] == 2
    assert archive.values("description")["A1"] == ["丙"]


def test_the_refusal_names_the_batch_that_changed_the_same_field(archive, replaced):
    same = do("correct", "A2", "題名", "帳簿")
    archive.publish(ROWS)
    before, count = archive.contents(), Batch.objects.count()
    with pytest.raises(CommandError, match=f"Batch {same} built on batch {replaced}.*A2"):
        undo(replaced)
    assert (archive.contents(), Batch.objects.count()) == (before, count)
    undo(same)
    undo(replaced)
    assert archive.titles() == TITLES


def test_a_record_withdrawn_since_stays_withdrawn_and_has_its_old_word(archive, replaced):
    do("withdraw", "A1")
    undo(replaced)
    assert archive.titles() == {"A2": "茶行帳簿"}
    do("reinstate", "A1")
    assert archive.titles() == TITLES


def test_a_withdrawal_is_undone_after_the_file_has_come_again(archive):
    archive.publish(ROWS)
    withdrawal = do("withdraw", "A1")
    archive.publish([row("A1", "招牌")])
    undo(withdrawal)
    assert archive.titles()["A1"] == "招牌"


def test_a_sheet_of_some_fields_is_undone_under_another(archive):
    archive.publish(ROWS)
    first = archive.publish([("A1", "誤")], "--merge", header=("編號", "題名"))["batch"]
    archive.publish([("A1", "丙")], "--merge", header=("編號", "說明"))
    do("correct", "A1", "類別", "木器")
    undo(first)
    content = archive.items()["A1"].content
    assert [content.values_of(each) for each in ("title", "description", "subject")] == [
        ["茶行招牌"],
        ["丙"],
        ["木器"],
    ]


def test_a_default_is_undone_after_a_correction(archive):
    archive.publish(ROWS)
    default = do("set_default", "type", "文字")
    do("correct", "A1", "說明", "丙")
    do("set_default", "format", "2")
    undo(default)
    assert run("dump_mapping", "museum") == MAPPING.replace('default = "1"', 'default = "2"')
    assert archive.values("type") == {"A1": ["實體物件"], "A2": ["實體物件"]}
    assert archive.values("description")["A1"] == ["丙"]


def test_a_later_change_to_the_same_default_blocks_even_if_it_went_back(archive):
    archive.publish(ROWS)
    first = do("set_default", "type", "文字")
    later = do("set_default", "type", "實體物件")
    with pytest.raises(CommandError, match=f"Batch {later} was made with the mapping"):
        undo(first)


def test_no_later_undo_brings_back_a_record_whose_import_is_undone(archive):
    first = archive.publish(ROWS)["batch"]
    without = archive.publish(ROWS[1:], "--complete")["batch"]
    again = archive.publish(ROWS)["batch"]
    for batch in (first, without, again):
        assert (undo(batch), archive.items()) == ("undone", {})


def test_other_fields_within_one_cell_do_not_block(archive):
    archive.map(MAPPING.replace('field = "說明"', 'template = "{說明/市}{說明/路}"'))
    archive.publish([row("A1", note='{"市": "台南", "路": "中山"}')])
    replaced = do("replace_text", "台", "臺")
    do("correct", "A1", "說明/路", "中正")
    undo(replaced)
    assert archive.values("description")["A1"] == ["台南中正"]


def test_a_row_that_only_the_undone_correction_made_whole_leaves_the_catalogue(archive):
    archive.publish([row("A1", "")])
    mended = do("correct", "A1", "題名", "招牌")
    archive.publish([row("A1", "")])
    undo(mended)
    assert not archive.items()


def test_a_field_made_private_since_stays_private(archive, replaced):
    archive.map(MAPPING.replace('field = "說明"', 'default = "無說明"'), "--publish")
    undo(replaced)
    assert archive.titles() == TITLES
    assert archive.values("description") == {"A1": ["無說明"], "A2": ["無說明"]}


def test_no_undo_opens_a_row_that_a_later_condition_closed(archive):
    archive.publish([(*row("A1"), "是")], header=(*HEADER, "公開"))
    closed = do("correct", "A1", "公開", "否")
    later = archive.map(IF_OPEN, "--publish")["batch"]
    with pytest.raises(CommandError, match=f"Batch {later} built on batch {closed}"):
        undo(closed, "--show-private")
    assert not archive.items()


def test_a_condition_is_not_undone_over_rows_that_came_under_it(archive):
    archive.publish([(*row("A1"), "是")], header=(*HEADER, "公開"))
    condition = archive.map(IF_OPEN, "--publish")["batch"]
    archive.publish([(*row("A2"), "否")], header=(*HEADER, "公開"))
    with pytest.raises(CommandError, match="Undo it first"):
        undo(condition, "--show-private")
    assert list(archive.items()) == ["A1"]


def test_a_key_that_was_added_and_undone_is_free(archive):
    archive.publish(ROWS)
    for title in ("誤植", "茶罐"):
        fields = {"編號": ["T-102"], "題名": [title], "類別": ["錫器"]}
        batches.publish(added := corrections.add_record(Project.objects.get(), fields))
        assert archive.titles()["T-102"] == title
        undo(added.pk)
        assert archive.titles() == TITLES


def test_an_undone_row_does_not_return_when_its_key_is_no_longer_excluded(archive):
    only_jade = MAPPING.replace("[record]", '[record]\nonly_if = { field = "類別", is = ["玉器"] }')
    archive.map(only_jade)
    archive.publish([row("A1", title="", kind="陶器")])
    undone = archive.publish([row("A1")])["batch"]
    run("set_default", "museum", "type", "文字", "--publish")
    run("undo_batch", undone)
    archive.map(MAPPING, "--publish")
    assert archive.titles() == {}
