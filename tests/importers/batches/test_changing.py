import pytest
from django.core.management import CommandError

from catalog.models import Project, Record
from tests.archive import MAPPING, outcomes, problem, row, run, run_json

BOTH = [row("A1"), row("A2", title="玉琮")]
WITH_FALLBACK = MAPPING + '[[rule]]\nelement = "title"\ndefault = "無題"\nfallback = true\n'


def set_type(value, *flags):
    return run_json("set_default", "museum", "type", value, *flags)


def test_undo_gives_back_the_earlier_values_and_moves_the_change_number_on(archive):
    archive.publish(BOTH)
    before = archive.contents()
    bad = archive.publish([row("A1", title="錯"), row("A3")], "--complete")
    last_change = max(Record.objects.values_list("change", flat=True))
    run("undo_batch", bad["batch"])
    assert archive.contents() == before
    assert min(Record.objects.values_list("change", flat=True)) > last_change


def test_a_number_is_never_given_to_another_key(archive):
    run("undo_batch", archive.publish([row("A1")])["batch"])
    run("discard_batch", archive.stage([row("A2")])["batch"])
    archive.publish([row("A3"), row("A1")])
    numbers = {key: item.number for key, item in archive.items().items()}
    assert numbers["A3"] == numbers["A1"] + 2


def test_a_batch_that_a_later_one_built_on_cannot_be_undone_before_it(archive):
    first = archive.publish(BOTH)["batch"]
    second = archive.publish([row("A1", title="玉環")])["batch"]
    with pytest.raises(CommandError, match=f"Batch {second} built on batch {first}.*A1"):
        run("undo_batch", first)
    run("undo_batch", second)
    run("undo_batch", first)
    assert not archive.items()


def test_batches_on_different_records_are_independent(archive):
    first, second = archive.stage([row("A1")]), archive.stage([row("A2")])
    run("publish_batch", second["batch"])
    run("publish_batch", first["batch"])
    run("undo_batch", second["batch"])
    assert list(archive.items()) == ["A1"]


def test_a_stale_batch_is_refused_until_it_is_restaged(archive):
    early = archive.stage([row("A1", title="舊")])["batch"]
    archive.publish([row("A1", title="新")])
    with pytest.raises(CommandError, match=r"“A1” has changed.*restage_batch"):
        run("publish_batch", early)
    assert outcomes(run_json("restage_batch", early, "--publish")) == {"changed": 1}


def test_a_staged_complete_import_goes_stale_with_any_publish(archive):
    early = archive.stage(BOTH, "--complete")["batch"]
    archive.publish([row("A3")])
    with pytest.raises(CommandError, match="records have changed"):
        run("publish_batch", early)


@pytest.mark.parametrize(
    ("steps", "refused"),
    [
        (["publish_batch"], "publish_batch"),
        (["publish_batch"], "discard_batch"),
        (["discard_batch"], "publish_batch"),
        (["publish_batch", "undo_batch"], "undo_batch"),
        ([], "undo_batch"),
    ],
)
def test_a_batch_in_the_wrong_state_is_refused(archive, steps, refused):
    batch = archive.stage(BOTH)["batch"]
    for step in steps:
        run(step, batch)
    with pytest.raises(CommandError, match=rf"Batch {batch} is \w+, not"):
        run(refused, batch)


def test_batches_are_listed_with_their_states(archive):
    archive.publish(BOTH)
    run("discard_batch", set_type("文字")["batch"])
    listed = [(each["kind"], each["state"], each["rows"]) for each in run_json("list_batches")]
    assert listed == [("import", "published", 2), ("default", "discarded", 2)]


def test_a_withdrawn_record_is_held_back_until_it_is_reinstated(archive):
    archive.publish(BOTH)
    number = archive.items()["A1"].number
    assert outcomes(run_json("withdraw", "museum", "A1", "--publish")) == {"withdrawn": 1}
    summary = archive.publish([row("A1", title="玉環")])
    assert (summary["held"], problem(summary, "withdrawn")["key"]) == (1, "A1")
    set_type("文字", "--publish")
    assert list(archive.items()) == ["A2"]
    run("reinstate", "museum", "A1", "--publish")
    back = archive.items()["A1"]
    assert (back.number, back.content.title) == (number, "玉環")
    assert back.content.values_of("type") == ["文字"]


def test_a_withdrawal_outlasts_the_rows_absence_from_a_complete_file(archive):
    archive.publish(BOTH)
    run("withdraw", "museum", "A1", "--publish")
    archive.publish(BOTH[1:], "--complete")
    assert outcomes(archive.publish(BOTH, "--complete")) == {"unchanged": 1, "held": 1}


def test_a_default_changes_every_record_and_undo_puts_the_mapping_back(archive):
    archive.publish(BOTH)
    staged = set_type("文字")
    assert (outcomes(staged), run("dump_mapping", "museum")) == ({"changed": 2}, MAPPING)
    run("publish_batch", staged["batch"])
    assert archive.values("type") == {"A1": ["文字"], "A2": ["文字"]}
    assert run("dump_mapping", "museum") == MAPPING.replace("實體物件", "文字")
    run("undo_batch", staged["batch"])
    assert (archive.values("type")["A1"], run("dump_mapping", "museum")) == (["實體物件"], MAPPING)


def test_set_default_needs_exactly_one_matching_rule(archive):
    archive.map(MAPPING + '[[rule]]\nelement = "type"\nlabel = "類"\ndefault = "玉"\n')
    with pytest.raises(CommandError, match=r"Several.*type 型式; type 類"):
        set_type("文字")
    with pytest.raises(CommandError, match="No default rule"):
        run("set_default", "museum", "title", "無題")
    set_type("石", "--label", "類")
    assert 'default = "石"' in run("dump_mapping", "museum")


def test_two_staged_defaults_cannot_overwrite_each_other(archive):
    archive.publish(BOTH)
    early = set_type("文字")["batch"]
    set_type("聲音", "--publish")
    for command in ("publish_batch", "restage_batch"):
        with pytest.raises(CommandError, match="mapping"):
            run(command, early)


def test_a_changed_mapping_releases_held_rows_without_a_new_upload(archive):
    archive.publish([row("A1"), row("A2", title="")])
    assert outcomes(archive.map(WITH_FALLBACK, "--publish")) == {"new": 1, "unchanged": 1}
    assert archive.titles()["A2"] == "無題"


def test_a_changed_mapping_reads_the_published_row_while_the_latest_is_held(archive):
    archive.publish([row("A1", note="舊")])
    archive.publish([row("A1", title="", note="新")])
    set_type("文字", "--publish")
    assert (archive.values("type"), archive.values("description")["A1"]) == (
        {"A1": ["文字"]},
        ["舊"],
    )
    archive.map(WITH_FALLBACK, "--publish")
    assert archive.values("description") == {"A1": ["新"]}


def test_an_unchanged_record_still_takes_its_newer_source_row(archive):
    archive.publish([row("A1", store="舊庫")])
    moved = archive.publish([row("A1", store="新庫")])
    showing_store = MAPPING.split("[[unmapped]]")[0].replace('field = "說明"', 'field = "庫房"')
    shown = archive.map(showing_store, "--publish")
    assert archive.values("description") == {"A1": ["新庫"]}
    run("undo_batch", shown["batch"])
    run("undo_batch", moved["batch"])
    archive.map(showing_store, "--publish")
    assert archive.values("description") == {"A1": ["舊庫"]}


def test_a_mapping_that_breaks_every_row_leaves_the_records_public(archive):
    archive.publish(BOTH)
    summary = archive.map(MAPPING.replace('element = "rights"', 'element = "source"'), "--publish")
    assert (outcomes(summary), len(archive.items())) == ({"held": 2}, 2)


def test_an_open_import_follows_the_mapping(archive):
    batch = archive.stage([row("A1", title="")])["batch"]
    archive.map(WITH_FALLBACK)
    assert outcomes(run_json("publish_batch", batch)) == {"new": 1}


def test_the_key_cannot_change_once_records_are_published(archive):
    archive.publish(BOTH)
    with pytest.raises(CommandError, match="“key” cannot change"):
        archive.map(MAPPING.replace('key = "{編號}"', 'key = "{題名}"'))


def test_the_key_can_change_while_every_row_is_held_back(archive):
    archive.publish([row("A1", title="")])
    archive.map(WITH_FALLBACK.replace('key = "{編號}"', 'key = "{庫房}-{編號}"'), "--publish")
    assert archive.titles() == {"B2-A1": "無題"}


def test_a_projects_name_changes_only_with_its_batch(archive):
    archive.publish(BOTH)
    batch = archive.map(MAPPING.replace("館藏計畫", "新計畫"))["batch"]
    assert Project.objects.get().name == "館藏計畫"
    run("publish_batch", batch)
    assert Project.objects.get().name == "新計畫"
