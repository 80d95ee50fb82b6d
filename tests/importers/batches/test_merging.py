"""A sheet with only some columns updates those."""

import json

import pytest
from django.core.management import CommandError

from catalog.models import Project
from importers.batches import corrections
from importers.models import Batch, Entry, Upload
from tests.archive import MAPPING, PASSTHROUGH, codes, outcomes, problem, row, run, run_json

OLD = [row("A1", "茶壼", note="紫砂"), row("A2", "茶杯", note="青花")]
HIDING = "[[unmapped]]\nfield = '{}'\nreason = \"internal\"\n"
MAKERS = '[[rule]]\nelement = "creator"\ntemplate = "{作者/姓名}（{作者/角色}）"\n'


def findings(summary):
    return codes(summary) - {"no-image"}


def merge(archive, text):
    return archive.publish(text, "--merge")


def send(archive, name, text, *flags):
    return run_json("import_records", "museum", archive.file(name, text), "--publish", *flags)


def xml(archive, body, *flags, start="<題名>壺</題名><類別>玉器</類別>"):
    records = "".join(f"<品><編號>{key}</編號>{start}{body}</品>" for key in ("A1", "A2"))
    return send(archive, "records.xml", f"<藏品>{records}</藏品>", *flags)


def note_of(archive, key="A1"):
    return archive.values("description")[key]


@pytest.fixture
def museum(archive):
    archive.map()
    archive.publish(OLD)
    return Project.objects.get(slug="museum")


def test_only_the_sheets_columns_change_and_undo_brings_them_back(archive, museum):
    before = archive.contents()
    summary = merge(archive, "編號,說明\nA1,朱泥\nA2,\n")
    assert (outcomes(summary), findings(summary)) == ({"changed": 2}, set())
    assert archive.titles() == {"A1": "茶壼", "A2": "茶杯"}
    assert archive.values("description") == {"A1": ["朱泥"], "A2": []}
    run("undo_batch", summary["batch"])
    assert archive.contents() == before


def test_later_batches_go_by_the_merged_row(archive, museum):
    merge(archive, "編號,年代\nA1,1756\nA2,1768\n")
    dated = archive.map(MAPPING + '[[rule]]\nelement = "date"\nfield = "年代"\n', "--publish")
    assert (outcomes(dated), findings(dated)) == ({"changed": 2}, set())
    assert (archive.values("date")["A1"], note_of(archive)) == (["1756"], ["紫砂"])
    lacking = archive.stage("編號,題名,類別,年代\nA1,壺,玉器,1756\n")
    assert problem(lacking, "lost-field")["field"] == "說明"


def test_restaging_merges_with_the_rows_of_that_time(archive, museum):
    waiting = archive.stage("編號,說明\nA1,朱泥\n", "--merge")["batch"]
    archive.publish([row("A1", "大壺")])
    with pytest.raises(CommandError, match="A1"):
        run("publish_batch", waiting)
    run("restage_batch", waiting, "--publish")
    assert (archive.titles()["A1"], note_of(archive)) == ("大壺", ["朱泥"])


def test_an_unknown_key_is_named_and_can_be_mended(archive, museum):
    summary = archive.stage("編號,說明\nAl,朱泥\n", "--merge")
    assert outcomes(summary) == {"held": 1}
    assert summary["problems"][0]["code"] == "unknown-key"
    assert "Al" in summary["problems"][0]["message"]
    corrections.mend_row(Entry.objects.get(batch=summary["batch"]), {"編號": ["A1"]})
    run("publish_batch", summary["batch"])
    assert note_of(archive) == ["朱泥"]
    assert outcomes(archive.publish(OLD[1:], "--complete"))["withdrawn"] == 1


def test_a_record_that_left_the_source_is_not_brought_back(archive, museum):
    archive.publish(OLD[1:], "--complete")
    assert outcomes(merge(archive, "編號,說明\nA1,朱泥\n")) == {"held": 1}
    whole = archive.publish([row("A9")], "--merge")
    assert (outcomes(whole), findings(whole)) == ({"new": 1}, {"new-key"})


@pytest.mark.parametrize(
    ("text", "flags", "cause"),
    [("編號,說明\nA1,朱泥\n", ["--complete"], "Choose one"), ("題名,說明\n壺,朱泥\n", [], "編號")],
)
def test_what_is_refused_leaves_nothing(archive, museum, text, flags, cause):
    with pytest.raises(CommandError, match=cause):
        archive.stage(text, "--merge", *flags)
    assert (Batch.objects.count(), Upload.objects.count()) == (1, 1)


def test_the_condition_judges_the_merged_row(archive):
    archive.map(MAPPING.replace("[record]", '[record]\nonly_if = { field = "庫房", is = ["B2"] }'))
    archive.publish([row("A1"), row("A2", "杯", store="C")])
    assert outcomes(merge(archive, "編號,說明\nA1,甲\nA2,乙\n")) == {"changed": 1, "excluded": 1}
    merge(archive, "編號,庫房\nA1,C\nA2,B2\n")
    assert archive.values("description") == {"A2": ["乙"]}


@pytest.mark.parametrize(
    ("sheet", "conflicts", "then"),
    [
        ("編號,說明\nA1,朱泥\n", False, "茶壺"),
        ("編號,題名\nA1,茶壼\n", False, "茶壺"),
        ("編號,題名\nA1,茶壺\n", False, "茶壼"),
        ("編號,題名\nA1,紫砂壺\n", True, "茶壺"),
    ],
)
def test_corrections_meet_it_as_they_meet_any_file(archive, museum, sheet, conflicts, then):
    run("correct", "museum", "A1", "題名", "茶壺", "--publish")
    assert ("correction-conflict" in findings(merge(archive, sheet))) == conflicts
    assert archive.titles()["A1"] == "茶壺"
    archive.publish(OLD)
    assert archive.titles()["A1"] == then


def test_a_record_added_by_hand_is_merged_into_and_stays_one(archive, museum):
    typed = {"編號": ["B1"], "題名": ["碗"], "類別": ["陶瓷"], "說明": ["白"]}
    run("publish_batch", corrections.add_record(museum, typed).pk)
    assert not findings(merge(archive, "編號,說明\nB1,青\n"))
    assert not findings(merge(archive, "編號,題名\nB1,大碗\n"))
    archive.publish(OLD, "--complete")
    assert (archive.titles()["B1"], note_of(archive, "B1")) == ("大碗", ["青"])
    assert not findings(archive.publish([row("B1", "盤")]))
    assert archive.values("subject")["B1"] == ["玉器"]


@pytest.mark.parametrize("listed", ["說明/註", '說明/註[@type="內部"]'])
@pytest.mark.parametrize(
    ("sheet", "public"),
    [
        ("編號,題名\nA1,杯\n", "紫砂製。"),
        ("編號,說明\nA1,朱泥購價三萬製。\n", "朱泥製。"),
        ("編號,說明/註\nA1,購價五萬\n", "紫砂製。"),
        ("編號,說明/註\nA1,\n", "紫砂製。"),
    ],
)
def test_a_private_part_of_running_text_stays_private(archive, listed, sheet, public):
    archive.map(MAPPING + HIDING.format(listed))
    xml(archive, '<說明>紫砂<註 type="內部">購價三萬</註>製。</說明>')
    merge(archive, sheet)
    assert note_of(archive) == [public]


def test_values_stay_paired_with_their_neighbours(archive):
    archive.map(MAPPING + MAKERS)
    maker = "<作者><姓名>{}</姓名><角色>{}</角色></作者>".format
    xml(archive, maker("甲", "繪") + maker("乙", "刻"))
    merge(archive, "編號,作者/姓名,作者/姓名\nA1,丙,丁\nA2,,丁\n")
    assert archive.values("creator") == {"A1": ["丙（繪）", "丁（刻）"], "A2": ["丁（刻）"]}
    xml(archive, maker("戊", "題"), "--merge", start="")
    assert (archive.values("creator")["A1"], archive.titles()["A1"]) == (["戊（題）"], "壺")


def test_a_column_under_a_group_heading_is_told_from_its_namesake(archive):
    archive.map(MAPPING.replace('"題名"', '"作品/名稱"') + HIDING.format("捐贈者/名稱"))
    archive.publish(",,,作品,,捐贈者,\n編號,類別,說明,名稱,尺寸,名稱,電話\nA1,玉器,,壺,3,甲,1\n")
    assert outcomes(merge(archive, "編號,捐贈者/名稱\nA1,乙\n")) == {"unchanged": 1}
    merge(archive, "編號,作品/名稱\nA1,杯\n")
    assert archive.values("title") == {"A1": ["杯"]}
    with pytest.raises(CommandError, match="捐贈者/名稱"):
        merge(archive, "編號,名稱\nA1,碗\n")


def test_a_private_columns_correction_never_moves_to_its_public_namesake(archive):
    archive.map(MAPPING.replace('"說明"', '"作者/地點"') + HIDING.format("捐贈者/地點"))
    head = ",,,作者,,捐贈者,\n編號,類別,題名,名稱,地點,名稱,地點\n"
    archive.publish(head + "A1,玉器,壺,甲,,乙,中山路\n")
    run("correct", "museum", "A1", "捐贈者/地點", "中山路一號", "--publish")
    merge(archive, "編號,作者/地點,捐贈者/地點\nA1,鹿港,\n")
    assert note_of(archive) == ["鹿港"]
    summary = archive.publish(head + "A1,玉器,壺,甲,臺南,乙,\n")
    assert note_of(archive) == ["臺南"]
    assert "correction-conflict" in codes(summary)


def test_json_changes_only_what_each_record_gives(archive, museum):
    records = [{"編號": "A1", "說明": "朱泥"}, {"編號": "A2", "題名": "杯"}]
    assert not findings(send(archive, "a.json", json.dumps(records), "--merge"))
    assert archive.titles() == {"A1": "茶壼", "A2": "杯"}
    assert archive.values("description") == {"A1": ["朱泥"], "A2": ["青花"]}


def test_a_field_within_a_cell_is_changed_there(archive):
    archive.map(MAPPING.replace('"題名"', '"說明/名"').replace('"說明"', '"說明/色"'))
    archive.publish([row("A1", note='{"名": "壺", "色": "紅"}')])
    merge(archive, "編號,說明/色\nA1,青\n")
    assert (archive.titles()["A1"], note_of(archive)) == ("壺", ["青"])


def test_a_sheet_is_merged_into_marc(archive):
    names = {"編號": "001", "題名": "245$ab", "類別": "650$a", "說明": "500$a"}
    mapping = MAPPING
    for ours, theirs in names.items():
        mapping = mapping.replace(ours, theirs)
    archive.map(mapping)
    field = '<datafield tag="{}" ind1=" " ind2=" ">{}</datafield>'.format
    part = '<subfield code="{}">{}</subfield>'.format
    body = field(245, part("a", "茶經") + part("b", "三卷")) + field(650, part("a", "茶"))
    start = (
        '<record xmlns="http://www.loc.gov/MARC21/slim"><leader>00000nam a2200000 a 4500</leader>'
    )
    send(archive, "a.xml", f'{start}<controlfield tag="001">A1</controlfield>{body}</record>')
    merge(archive, "001,245$a,500$a\nA1,續茶經,抄本\n")
    assert (archive.titles()["A1"], note_of(archive)) == ("續茶經 三卷", ["抄本"])


def test_passthrough_merges_its_own_format_and_refuses_a_sheet(archive):
    archive.map(PASSTHROUGH)
    record = (
        "<DACatalog><DigiArchiveID>A1</DigiArchiveID><MetaDesc>{}</MetaDesc></DACatalog>".format
    )
    names = ("Title", "Identifier", "Subject", "Type", "Format", "Publisher", "Rights")
    send(archive, "a.xml", record("".join(f"<{name}>舊</{name}>" for name in names)))
    send(archive, "b.xml", record("<Title>新</Title>"), "--merge")
    assert (archive.titles(), archive.values("subject")) == ({"A1": "新"}, {"A1": ["舊"]})
    with pytest.raises(CommandError, match="passthrough"):
        merge(archive, "DigiArchiveID,Title\nA1,杯\n")
