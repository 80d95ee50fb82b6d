"""A record's 題名 is 茶壼, and a librarian corrects it to 茶壺."""

import re

import pytest
from django.core.management import CommandError
from PIL import Image

from catalog.errors import Refused
from catalog.models import Project
from importers import batches
from importers.batches import corrections, renaming
from importers.batches.staging.corrected_rows import live_corrections
from importers.corrections.overlay import PICTURES
from importers.models import Batch, CorrectedRow, Holding, SourceRow, Upload
from tests.archive import HEADER, MAPPING, PASSTHROUGH, codes, outcomes, problem, row, run, run_json

OLD = [row("A1", "茶壼"), row("A2", "茶杯")]
NOTED = MAPPING + '[[unmapped]]\nfield = "說明/內部註"\nreason = "internal"\n'


def correct(*arguments):
    return run_json("correct", "museum", *arguments, "--publish")


def replace(*arguments):
    return run_json("replace_text", "museum", *arguments, "--publish")


def xml(archive, *records):
    body = "".join(f"<品><類別>玉器</類別>{each}</品>" for each in records)
    path = archive.file("records.xml", f"<藏品>{body}</藏品>")
    return run_json("import_records", "museum", path, "--publish")


@pytest.fixture
def museum(archive):
    archive.map()
    archive.publish(OLD)
    return Project.objects.get(slug="museum")


@pytest.fixture
def corrected(museum):
    summary = correct("A1", "題名", "茶壺")
    assert outcomes(summary) == {"changed": 1}
    return summary["batch"]


def test_it_outlives_the_old_file_and_a_mapping_change(archive, corrected):
    again = archive.publish(OLD, "--complete")
    assert outcomes(again) == {"unchanged": 2}
    assert "correction-conflict" not in codes(again)
    archive.map(MAPPING.replace("登錄號", "典藏號"), "--publish")
    assert outcomes(archive.publish([row("A1", "茶壼", note="紫砂")])) == {"changed": 1}
    assert archive.titles()["A1"] == "茶壺"


def test_it_goes_once_the_file_agrees(archive, museum, corrected):
    assert outcomes(archive.publish([row("A1", "茶壺")])) == {"unchanged": 1}
    assert not live_corrections(museum)
    archive.publish([row("A1", "紫砂壺")])
    assert archive.titles()["A1"] == "紫砂壺"


@pytest.mark.parametrize("choice", ["紫砂壺", "茶壺"])
def test_a_conflict_names_both_and_lasts_until_one_is_chosen(archive, corrected, choice):
    message = problem(archive.publish([row("A1", "紫砂壺")]), "correction-conflict")["message"]
    assert "紫砂壺" in message
    assert "茶壺" in message
    assert archive.titles()["A1"] == "茶壺"
    assert "correction-conflict" in codes(archive.map(MAPPING + "# A note.\n", "--publish"))
    correct("A1", "題名", choice)
    assert "correction-conflict" not in codes(archive.publish([row("A1", "紫砂壺")]))
    assert archive.titles()["A1"] == choice


def test_undo_takes_it_back_for_good(archive, corrected):
    run("undo_batch", corrected)
    assert outcomes(archive.publish(OLD)) == {"unchanged": 2}
    assert archive.titles()["A1"] == "茶壼"


def test_it_returns_with_a_row_that_had_left_the_source(archive, corrected):
    archive.publish(OLD[1:], "--complete")
    with pytest.raises(CommandError, match="A1"):
        correct("A1", "題名", "壺")
    archive.publish(OLD)
    assert archive.titles()["A1"] == "茶壺"


def test_a_waiting_import_cannot_overwrite_it(archive, museum):
    waiting = archive.stage([row("A1", "茶壼", note="紫砂")])["batch"]
    correct("A1", "題名", "茶壺")
    with pytest.raises(CommandError, match="A1"):
        run("publish_batch", waiting)
    run("restage_batch", waiting)
    run("publish_batch", waiting)
    assert (archive.titles()["A1"], archive.values("description")["A1"]) == ("茶壺", ["紫砂"])


def test_a_field_can_be_filled_repeated_and_blanked(archive, museum):
    correct("A1", "說明", "一", "二")
    assert archive.values("description")["A1"] == ["一", "二"]
    archive.publish([row("A2", "茶杯", note="誤植")])
    correct("A2", "說明", "")
    assert archive.values("description")["A2"] == []


@pytest.mark.parametrize(
    ("arguments", "named"),
    [(("A9", "題名", "壺"), "A9"), (("A1", "題目", "壺"), "題名"), (("A1", "編號", "A7"), "")],
)
def test_a_bad_request_leaves_nothing_behind(museum, arguments, named):
    before = Batch.objects.count(), SourceRow.objects.count()
    with pytest.raises(CommandError, match=named or None):
        correct(*arguments)
    assert (Batch.objects.count(), SourceRow.objects.count()) == before


def test_the_second_of_two_people_is_told(museum):
    seen = Holding.objects.get(record__key="A1").entry.row_id
    batches.publish(corrections.correct(museum, "A1", {"題名": ["茶壺"]}, seen=seen))
    with pytest.raises(corrections.Overtaken):
        corrections.correct(museum, "A1", {"題名": ["大茶壺"]}, seen=seen)


def test_pruning_a_discarded_correction_spares_the_row_beneath(archive, museum):
    batches.discard(corrections.correct(museum, "A1", {"題名": ["茶壺"]}))
    run("prune")
    assert (SourceRow.objects.count(), CorrectedRow.objects.count()) == (2, 0)


def test_a_held_back_row_is_published_once_it_has_its_title(archive, museum):
    archive.publish([row("A3", "")])
    assert outcomes(correct("A3", "題名", "茶盤")) == {"new": 1}
    assert outcomes(archive.publish([row("A3", "")])) == {"unchanged": 1}


@pytest.mark.parametrize("is_published", [False, True])
def test_rows_without_a_key_of_their_own_are_mended_from_their_entries(
    archive, museum, is_published
):
    rows = [row("", "茶盤"), row("A3", "茶匙"), row("A3", "茶則")]
    upload = Batch.objects.get(
        pk=(archive.publish if is_published else archive.stage)(rows)["batch"]
    )
    for title, changes in {"茶盤": {"編號": ["A4"]}, "茶則": {"編號": ["A5"]}, "茶匙": {}}.items():
        batch = corrections.mend_row(upload.entries.get(title=title), changes)
        if is_published:
            batches.publish(batch)
    if not is_published:
        batches.publish(upload)
    archive.publish([row("A3", "茶匙")], "--complete")
    assert archive.titles() == {"A3": "茶匙", "A4": "茶盤", "A5": "茶則"}


def test_a_record_added_by_hand_stays_until_a_row_takes_its_place(archive, museum, tmp_path):
    Image.new("RGB", (8, 8), "red").save(picture := tmp_path / "正面.png")
    fields = {"編號": ["H1"], "題名": ["手抄本"], "類別": ["文獻"], "說明": ["手動輸入"]}
    batches.publish(corrections.add_record(museum, fields, pictures=[picture]))
    archive.publish(OLD, "--complete")
    archive.map(MAPPING.replace("登錄號", "典藏號"), "--publish")
    added = archive.items()["H1"]
    assert (added.content.title, len(added.content.images)) == ("手抄本", 1)
    with pytest.raises(Refused, match="H1"):
        corrections.add_record(museum, fields)
    archive.publish([row("H1", "抄本")])
    replaced = archive.items()["H1"]
    assert (replaced.number, replaced.content.title) == (added.number, "抄本")
    assert not replaced.content.values_of("description")
    assert "H1" not in (archive.publish(OLD, "--complete") and archive.titles())


def test_a_picture_added_to_a_record_outlives_the_file_and_can_be_taken_off(
    archive, museum, tmp_path
):
    Image.new("RGB", (8, 8), "red").save(picture := tmp_path / "a.png")
    with pytest.raises(Refused, match=r"b\.png"):
        corrections.correct(museum, "A1", {}, pictures=[archive.file("b.png", "no picture")])
    assert Upload.objects.count() == 1
    batches.publish(corrections.correct(museum, "A1", {}, pictures=[picture]))
    assert outcomes(archive.publish(OLD)) == {"unchanged": 2}
    assert archive.items()["A1"].content.images
    batches.publish(corrections.correct(museum, "A1", {PICTURES: []}))
    assert not archive.items()["A1"].content.images


@pytest.mark.parametrize(
    ("typed", "public"),
    [
        ("大壺。購價八萬", "大壺。"),
        ("小壺。購價九萬五", "小壺。"),
        ("小壺。已轉售", "小壺。"),
        ("購價八萬小壺，完好。", "小壺，完好。"),
        ("一件無價的紫砂器", "一件無價的紫砂器"),
    ],
)
def test_a_private_part_of_a_text_stays_private(archive, typed, public):
    archive.map(NOTED)
    record = "<編號>A1</編號><題名>壺</題名><說明>小壺。<內部註>{}</內部註></說明>"
    xml(archive, record.format("購價八萬"))
    correct("A1", "說明", typed)
    assert archive.values("description") == {"A1": [public]}
    xml(archive, record.format("不詳"))
    assert archive.values("description") == {"A1": [public]}


def test_one_of_several_pairs_is_corrected_without_shifting_the_others(archive):
    archive.map(MAPPING + '[[rule]]\nelement = "creator"\ntemplate = "{姓名}（{角色}）"\n')
    header = (*HEADER, "姓名", "角色", "姓名", "角色")
    archive.publish([(*row("A1"), "王甲", "著者", "李乙", "譯者")], header=header)
    correct("A1", "角色", "", "編者")
    assert archive.values("creator") == {"A1": ["李乙（編者）"]}


def test_a_field_within_a_cell_is_corrected_by_its_own_name(archive):
    archive.map(MAPPING + '[[rule]]\nelement = "coverage"\nfield = "地址/city"\n')
    archive.publish([(*row("A1"), "[{'city': '台男市', 'note': 'x'}]")], header=(*HEADER, "地址"))
    correct("A1", "地址/city", "台南's")
    assert archive.values("coverage") == {"A1": ["台南's"]}
    replace("台", "臺")
    assert archive.values("coverage") == {"A1": ["臺南's"]}


def test_replacing_spares_keys_and_private_fields_and_can_be_undone(archive):
    archive.map()
    rows = [row("台1", "台灣台北", note="台南", store="台"), row("A2", "玉璧", store="台")]
    archive.publish(rows)
    summary = replace("台", "臺")
    assert outcomes(summary) == {"changed": 1}
    assert archive.titles() == {"台1": "臺灣臺北", "A2": "玉璧"}
    assert archive.values("identifier")["台1"] == ["台1"]
    assert outcomes(replace("台", "臺")) == {}
    again = archive.publish(rows)
    assert outcomes(again) == {"unchanged": 2}
    for batch in (again, summary):
        run("undo_batch", batch["batch"])
    replace("台", "臺", "--field", "說明")
    assert (archive.titles()["台1"], archive.values("description")["台1"]) == ("台灣台北", ["臺南"])
    with pytest.raises(CommandError, match="編號"):
        replace("台", "臺", "--field", "編號")


def test_merging_takes_whole_values_only(archive):
    archive.map()
    kinds = ["李奇茂", "李奇茂 繪", "李奇茂（繪畫）", "仿李奇茂 繪"]
    archive.publish([row(f"A{n}", kind=kind) for n, kind in enumerate(kinds)])
    project = Project.objects.get(slug="museum")
    batches.publish(corrections.merge_values(project, "類別", kinds[1:3], "李奇茂"))
    assert [each for (each,) in archive.values("subject").values()] == [*kinds[:1] * 3, kinds[3]]


def test_passed_through_records_are_corrected_but_keep_their_keys(archive):
    archive.map(PASSTHROUGH)
    elements = ("title", "identifier", "subject", "publisher", "format", "rights")
    body = "".join(f"<dc:{each}>台{each}</dc:{each}>" for each in elements)
    namespaces = (
        'xmlns:oai_dc="http://www.openarchives.org/OAI/2.0/oai_dc/" '
        'xmlns:dc="http://purl.org/dc/elements/1.1/"'
    )
    path = archive.file("one.xml", f"<oai_dc:dc {namespaces}>{body}</oai_dc:dc>")
    run("import_records", "museum", path, "--publish")
    replace("台", "臺")
    assert archive.titles() == {"台identifier": "臺title"}


def test_an_edit_never_moves_a_private_value_to_a_public_place(archive):
    rule = """[[rule]]\nelement = "relation"\nfield = '註[@type="public"]'\n"""
    archive.map(MAPPING + rule)

    def notes(*pairs):
        text = "".join(f'<註 type="{kind}">{note}</註>' for kind, note in pairs)
        summary = xml(archive, f"<編號>A1</編號><題名>壺</題名>{text}")
        return archive.values("relation")["A1"], "correction-conflict" in codes(summary)

    notes(("public", "台灣"), ("internal", "估價八萬"))
    replace("台", "臺")
    assert notes(("internal", "估價八萬"), ("public", "台灣")) == (["臺灣"], False)
    assert notes(("public", "新增"), ("public", "台灣"), ("internal", "x")) == (
        ["新增", "臺灣"],
        False,
    )
    assert notes(("public", "改寫"), ("internal", "y")) == (["改寫"], True)
    assert notes(("public", "台灣"), ("internal", "估價八萬")) == (["臺灣"], False)
    notes(("internal", "估價八萬"))
    correct("A1", "註", "估價九萬")
    assert notes(("public", "說明")) == (["說明"], True)


def test_what_was_not_edited_goes_on_following_the_file(archive):
    rules = '[[rule]]\nelement = "creator"\nfield = "作者"\n'
    rules += '[[rule]]\nelement = "relation"\nfield = "細節/說明"\n'
    condition = '[record]\nonly_if = { field = "細節/公開", is = ["是"] }'
    archive.map(MAPPING.replace("[record]", condition) + rules)

    def publish(second, note, is_open):
        cell = f'{{"說明": "{note}", "公開": "{is_open}"}}'
        rows, header = [(*row("A1"), "台甲", second, cell)], (*HEADER, "作者", "作者", "細節")
        return "correction-conflict" in codes(archive.publish(rows, header=header))

    publish("乙", "茶壼", "是")
    correct("A1", "細節/說明", "茶壺")
    replace("台", "臺")
    assert publish("丙", "紫砂壺", "是")
    assert archive.values("creator") | {"note": archive.values("relation")["A1"]} == {
        "A1": ["臺甲", "丙"],
        "note": ["茶壺"],
    }
    publish("丙", "茶壼", "否")
    assert not archive.items()


def test_it_follows_a_column_that_gets_another_heading(archive, corrected):
    archive.map(MAPPING + '[[rule]]\nelement = "title"\nfield = "名稱"\n', "--publish")
    summary = archive.publish_as_seen(OLD, header=[each.replace("題名", "名稱") for each in HEADER])
    assert "correction-conflict" not in codes(summary)
    assert archive.titles()["A1"] == "茶壺"


def test_a_row_that_its_file_has_changed_is_given_its_key_again(archive, museum):
    def give_key(batch, title):
        entry = Batch.objects.get(pk=batch).entries.get(title=title)
        batches.publish(corrections.mend_row(entry, {"編號": ["T-102"]}))

    give_key(archive.publish([row("", "茶盤")])["batch"], "茶盤")
    run("correct", "museum", "T-102", "說明", "木製", "--publish")
    number = archive.items()["T-102"].number
    later = archive.publish([row("", "大茶盤"), row("", "茶則")])["batch"]
    give_key(later, "大茶盤")
    item = archive.items()["T-102"]
    assert (item.number, item.content.title) == (number, "大茶盤")
    assert item.content.values_of("description") == ["木製"]
    with pytest.raises(Refused, match="Another record has the key"):
        give_key(later, "茶則")


def test_a_row_is_given_its_key_once_and_keeps_it(archive, museum):
    rows = [row("", "茶盤")]
    entry = Batch.objects.get(pk=archive.publish(rows)["batch"]).entries.get()
    batches.publish(corrections.mend_row(entry, {"編號": ["K1"]}))
    with pytest.raises(Refused, match="K1"):
        corrections.mend_row(entry, {"編號": ["K2"]})
    assert outcomes(archive.publish(rows)) == {"unchanged": 1}


def test_a_preview_says_who_has_mended_its_rows(archive, museum, admin):
    upload = Batch.objects.get(pk=archive.stage([row("A3", "")])["batch"])
    corrections.mend_row(upload.entries.get(), {"題名": ["<b>茶盤</b>"]}, author="chen")
    page = admin.get(f"/staff/projects/museum/batches/{upload.pk}/").text
    assert re.search(r"records\.csv.*chen.*題名 →.*&lt;b&gt;茶盤", page, re.DOTALL)


def test_a_proposal_outlasts_an_import_that_leaves_its_record_alone(archive, museum):
    proposals = [corrections.correct(museum, key, {"題名": ["壺"]}) for key in ("A1", "A2")]
    archive.publish([OLD[0], row("A2", "大茶杯"), row("A3")])
    batches.publish(proposals[0])
    with pytest.raises(Refused, match="A2"):
        batches.publish(proposals[1])
    assert archive.titles() == {"A1": "壺", "A2": "大茶杯", "A3": "玉璧"}


def test_a_new_name_does_not_block_undo_and_a_preview_tells_of_one(archive, corrected, admin):
    renaming.rename(Project.objects.get(slug="museum"), {"name": "新名稱"})
    run("undo_batch", corrected)
    assert archive.titles()["A1"] == "茶壼"
    page = admin.get(f"/staff/projects/museum/batches/{archive.map()['batch']}/").text
    assert "“新名稱” to “館藏計畫”" in page
