"""Which sheets of a workbook are read, and what a person is asked to see first."""

import pytest
from django.core.management import CommandError
from PIL import Image

from importers.readers import ReadOptions, open_source
from importers.readers.tables import spreadsheet_ml
from tests.archive import HEADER, MAPPING, codes, outcomes, problem, row, run, run_json
from tests.importers.readers import books

JADE = [HEADER, row("A1"), row("A2", "玉琮")]
POTS = [HEADER, row("B1", "茶罐", "陶瓷")]
BOTH = {"玉器": JADE, "陶瓷": POTS}


def choose(archive, sheet):
    archive.map(MAPPING.replace("[record]", f"[file]\nsheet = {sheet}\n[record]"), "--publish")


@pytest.mark.parametrize("save", books.FORMATS)
def test_every_visible_sheet_of_records_is_read(archive, save):
    sheets = {
        "說明": [["填表說明"], ["編號不可重複"]],
        "玉器": JADE,
        "隱藏": [HEADER, row("C1"), row("C2"), row("C3")],
        "借展": [["編號", "題名", "借用人"], ["A1", "玉璧", "王甲"]],
        "圖檔": [["編號", "檔名"], ["Z9", "a.jpg"]],
        "陶瓷": [["陶瓷清冊"], ["類別", "題名", "編號"], ["陶瓷", "茶罐", "B1"]],
        "書畫": [HEADER],
    }
    assert outcomes(archive.publish_as_seen(save(sheets), "--complete")) == {"new": 3}
    assert archive.titles() == {"A1": "玉璧", "A2": "玉琮", "B1": "茶罐"}


@pytest.mark.parametrize("save", books.FORMATS)
def test_a_hidden_sheet_is_not_read_though_it_fits_the_mapping_better(archive, save):
    archive.publish(save({"隱藏": POTS, "玉器": [cells[:3] for cells in JADE]}))
    assert set(archive.items()) == {"A1", "A2"}


def test_a_draft_has_the_fields_of_all_the_sheets_that_are_alike(archive):
    pots = [[*HEADER, "窯口"], [*POTS[1], "鶯歌"]]
    jade = [[*HEADER, "玉質"], *([*cells, "青玉"] for cells in JADE[1:])]
    draft = run("suggest_mapping", archive.file("a.xlsx", books.xlsx({"玉": jade, "陶": pots})))
    assert "窯口" in draft
    assert "玉質" in draft


def test_a_problem_names_its_sheet_and_the_sheets_own_row(archive):
    summary = archive.stage(books.xlsx({"玉器": JADE, "陶瓷": [HEADER, row("B1", "")]}))
    found = problem(summary, "missing-required")
    assert (found["file"], found["row"]) == ("records.csv [陶瓷]", 2)


def test_a_sheet_that_was_never_read_stops_publishing_once(archive):
    archive.publish(books.xlsx({"玉器": JADE}))
    with pytest.raises(CommandError, match="陶瓷"):
        archive.publish(books.xlsx(BOTH))
    assert set(archive.items()) == {"A1", "A2"}
    summary = archive.publish_as_seen(books.xlsx(BOTH))
    assert (problem(summary, "new-sheet")["count"], summary["new"]) == (1, 1)
    assert "new-sheet" not in codes(archive.publish(books.xlsx(BOTH)))


def test_a_lone_sheet_is_new_unless_it_was_only_renamed(archive):
    archive.publish(books.xlsx({"玉器": JADE}))
    assert "new-sheet" not in codes(archive.publish(books.xlsx({"玉器（新）": JADE})))
    assert "new-sheet" in codes(archive.stage(books.xlsx({"待鑑定": POTS})))


def test_the_mapping_may_name_several_sheets(archive):
    choose(archive, '["陶瓷", "隱藏"]')
    summary = archive.publish(books.xlsx({**BOTH, "隱藏": [HEADER, row("C1")]}))
    assert set(archive.items()) == {"B1", "C1"}
    assert "玉器" in problem(summary, "file-note")["message"]


def test_a_complete_import_is_refused_while_an_unread_sheet_holds_public_keys(archive):
    archive.publish(books.xlsx({"玉器": JADE}))
    choose(archive, '"陶瓷"')
    with pytest.raises(CommandError, match=r"玉器.*A1"):
        archive.publish(books.xlsx(BOTH), "--complete")
    emptied = books.xlsx({"玉器": [HEADER, row("A7")], "陶瓷": POTS})
    assert outcomes(archive.publish(emptied, "--complete")) == {"new": 1, "withdrawn": 2}


@pytest.mark.parametrize(
    "later",
    [
        {"隱藏": JADE, "陶瓷": POTS},
        {"玉器": [("編號", "品名"), ("A1", "玉璧")], "陶瓷": POTS},
        {"玉器": [("登錄號", "題名"), ("A1", "玉璧")], "陶瓷": POTS},
    ],
)
def test_nor_does_hiding_or_changing_a_sheet_withdraw_its_records(archive, later):
    archive.publish_as_seen(books.xlsx(BOTH))
    with pytest.raises(CommandError, match="A1"):
        archive.publish(books.xlsx(later), "--complete")
    assert set(archive.items()) == {"A1", "A2", "B1"}


def test_a_side_table_does_not_keep_a_record_from_being_withdrawn(archive):
    views = [["編號", "檔名"], ["A1", "a.jpg"], ["A2", "b.jpg"]]
    archive.publish(books.xlsx({"玉器": JADE, "圖檔": views}))
    summary = archive.publish(books.xlsx({"玉器": JADE[:2], "圖檔": views}), "--complete")
    assert outcomes(summary) == {"unchanged": 1, "withdrawn": 1}


def test_each_sheet_of_a_merge_changes_only_its_own_columns(archive):
    archive.publish([row("A1", note="素面"), row("B1", note="老件")])
    sheets = {
        "一": [["編號", "題名", "說明"], ["A1", "玉環", ""]],
        "二": [["編號", "題名"], ["B1", "茶罐"]],
    }
    run_json("publish_batch", archive.stage(books.xlsx(sheets), "--merge")["batch"])
    assert archive.titles() == {"A1": "玉環", "B1": "茶罐"}
    assert archive.values("description") == {"A1": [], "B1": ["老件"]}


def test_a_stream_of_many_sheets_is_read_twice_in_all(archive, monkeypatch):
    passes, events = [], spreadsheet_ml.xml_events
    monkeypatch.setattr(spreadsheet_ml, "xml_events", lambda text: passes.append(1) or events(text))
    sheets = {f"表{n}": [HEADER, row(f"A{n}")] for n in range(20)}
    assert (archive.stage(books.spreadsheet_ml(sheets))["new"], len(passes)) == (20, 2)


@pytest.mark.parametrize("save", books.FORMATS)
def test_a_reader_tells_which_columns_are_hidden(archive, save):
    path = archive.file("book", save({"玉器": JADE}, hidden_column=3))
    with open_source(path, "book", ReadOptions()) as source:
        assert source.hidden_fields == ["說明"]


def test_a_new_column_under_a_published_heading_stops_publishing(archive):
    archive.publish([row("A1")])
    text = "藏品,,,捐贈者,\n編號,題名,類別,類別,電話\nA1,玉璧,玉器,低收入戶,1\n"
    with pytest.raises(CommandError, match="/類別"):
        archive.publish(text)
    assert archive.values("subject") == {"A1": ["玉器"]}


def test_a_later_sheets_pictures_are_found_beside_its_workbook(archive):
    archive.map(MAPPING.replace("[record]", '[record]\nimage = "{編號}.png"'))
    book = archive.file("delivery/甲/藏品.xlsx", books.xlsx(BOTH))
    Image.new("RGB", (8, 8)).save(book.with_name("B1.png"))
    run_json("publish_batch", run_json("import_records", "museum", book.parents[1])["batch"])
    assert [key for key, item in archive.items().items() if item.content.images] == ["B1"]


def test_the_source_of_several_named_sheets_imports_again(archive):
    choose(archive, '["玉器", "陶瓷"]')
    archive.publish(books.xlsx(BOTH))
    run("export_records", "museum", "--format", "source", "--output", archive.folder / "s.xlsx")
    again = archive.publish((archive.folder / "s.xlsx").read_bytes(), "--complete")
    assert outcomes(again) == {"unchanged": 3}
