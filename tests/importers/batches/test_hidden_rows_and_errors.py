"""What a workbook holds but does not mean: hidden rows and formulas' errors."""

import pytest

from tests.archive import HEADER, MAPPING, codes, outcomes, problem, row, run
from tests.importers.readers import books, saving

ROWS = [HEADER, row("A1"), row("A2", "玉琮"), row("A3", "玉環")]


@pytest.mark.parametrize("save", books.FORMATS)
@pytest.mark.parametrize("how", ["hidden", "flat"])
def test_a_hidden_row_is_held_back_and_its_public_record_stays(archive, save, how):
    archive.publish([row("A1"), row("A2", "舊名")])
    summary = archive.publish(save({"表": ROWS}, **{how: [2, 3]}), "--complete")
    assert archive.titles() == {"A1": "玉璧", "A2": "舊名"}
    assert outcomes(summary) == {"unchanged": 1, "held": 2}
    assert problem(summary, "hidden-row")["severity"] == "error"


def test_a_later_mapping_lets_hidden_rows_in_only_if_it_says_so(archive):
    archive.publish(books.xlsx({"表": ROWS}, hidden=[2]))
    archive.map(MAPPING.replace('default = "1"', 'default = "一"'), "--publish")
    assert set(archive.items()) == {"A1", "A3"}
    reading = MAPPING.replace("[record]", '[file]\nhidden_rows = "read"\n[record]')
    assert "hidden-row" not in codes(archive.map(reading, "--publish"))
    assert set(archive.items()) == {"A1", "A2", "A3"}


def test_a_hidden_row_gives_way_to_a_visible_one_with_its_key(archive):
    summary = archive.publish(books.xlsx({"表": [*ROWS[:2], row("A1", "舊名")]}, hidden=[2]))
    assert (archive.titles(), outcomes(summary)) == ({"A1": "玉璧"}, {"new": 1, "held": 1})


def test_no_merge_brings_out_what_a_hidden_row_said(archive):
    archive.publish(books.xlsx({"表": ROWS}, hidden=[2]))
    titles = [["編號", "題名"], ["A1", "草稿"], ["A3", "玉玦"]]
    archive.publish(books.xlsx({"表": titles}, hidden=[1]), "--merge")
    archive.publish("編號,說明\nA1,素面\nA2,素面\n", "--merge")
    assert archive.titles() == {"A1": "玉璧", "A3": "玉玦"}


def test_a_hidden_row_stays_held_back_through_the_export_of_the_source(archive):
    archive.publish(books.xlsx({"表": ROWS}, hidden=[2]))
    exported = archive.folder / "source.csv"
    run("export_records", "museum", "--format", "source-csv", "--output", exported)
    assert outcomes(archive.publish(exported.read_bytes())) == {"unchanged": 2, "held": 1}


@pytest.mark.parametrize("save", [lambda sheets: saving.as_csv(sheets["表"]), *books.FORMATS])
def test_a_formulas_error_is_blank_with_a_warning(archive, save):
    rows = [HEADER, row("A1", note="#N/A", store="#REF!"), row("A2", "#REF!"), row("#VALUE!")]
    summary = archive.publish(save({"表": [*rows, row("A4", "#1", note="見 #REF! 一文")]}))
    assert archive.values("description") == {"A1": [], "A4": ["見 #REF! 一文"]}
    warned = [each for each in summary["problems"] if each["code"] == "formula-error"]
    assert {each["field"] for each in warned} == {"說明", "題名", "編號"}
    assert ("#N/A" in warned[0]["message"], warned[0]["severity"]) == (True, "warning")


def test_an_error_in_ods_is_not_the_zero_that_it_is_saved_with(archive):
    book = saving.rezipped(
        books.ods({"表": [HEADER, row("A1", note="Err:502")]}),
        lambda xml: xml.replace("><text:p>Err", ' o:value-type="float" o:value="0"><text:p>Err'),
    )
    assert "formula-error" in codes(archive.publish(book))
    assert archive.values("description") == {"A1": []}


@pytest.mark.parametrize("filled", ["true", "false"])
def test_an_error_meets_no_condition_on_being_filled(archive, filled):
    condition = f'[record]\nonly_if = {{ field = "說明", filled = {filled} }}'
    archive.map(MAPPING.replace("[record]", condition))
    assert outcomes(archive.publish([row("A1", note="#REF!")])) == {"excluded": 1}


def test_a_record_with_too_many_values_is_held_back(archive):
    record = "<r><編號>{}</編號><題名>玉璧</題名><類別>玉器</類別>{}</r>".format
    records = record("A1", "<說明>字</說明>" * 50_000) + record("A2", "")
    summary = archive.publish(f"<all>{records}</all>")
    assert list(archive.items()) == ["A2"]
    assert "50,000" in problem(summary, "too-many-values")["message"]
