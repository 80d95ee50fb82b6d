"""Group headings, repeated columns, and rows that are no records."""

import pytest

from importers.mapping import Mapper
from importers.readers import ReadOptions, open_source
from tests.importers.readers import saving
from tests.importers.readers.test_fields_within import mapping_of

pytestmark = pytest.mark.standalone

GROUPED = [
    ["", "藏品", "", "捐贈者", ""],
    ["編號", "名稱", "年代", "名稱", "電話"],
    ["A1", "茶壺", "清", "王甲", "1234"],
    ["A2", "", "明", "李乙", ""],
]


def merged_xlsx(rows):
    def merge(book, sheet):
        sheet.merge_range(0, 0, 1, 0, "編號")
        sheet.merge_range(0, 1, 0, 2, "藏品")
        sheet.merge_range(0, 3, 0, 4, "捐贈者")

    return saving.as_xlsx([[], ["", *rows[1][1:]], *rows[2:]], merge)


def merged_html(rows):
    top = "<tr><th rowspan=2>編號<th colspan=2>藏品<th colspan=2>捐贈者<tr>"
    return saving.as_html([rows[1][1:], *rows[2:]]).replace("<tr>", top, 1)


def merged_csv(rows):
    return saving.as_csv([["編號", *rows[0][1:]], ["", *rows[1][1:]], *rows[2:]])


@pytest.fixture
def opened(tmp_path):
    def opened(content, options=None):
        (path := tmp_path / "file").write_bytes(
            content if isinstance(content, bytes) else content.encode()
        )
        with open_source(path, "file", options or ReadOptions()) as source:
            return source, list(source.rows)

    return opened


@pytest.fixture
def lines(opened):
    def lines(content, template, *listed):
        mapping = mapping_of(template, *listed)
        _source, rows = opened(content, mapping.read_options)
        return [Mapper(mapping).map(row.tree, "csv").content.values_of("title") for row in rows]

    return lines


@pytest.mark.parametrize(
    "save", [saving.as_csv, saving.as_xls, saving.as_ods, merged_xlsx, merged_html, merged_csv]
)
def test_a_heading_is_named_with_its_group(opened, lines, save):
    content = save(GROUPED)
    assert lines(content, "{藏品/名稱}") == [["茶壺"], []]
    assert lines(content, "{編號}：{捐贈者/名稱}") == [["A1：王甲"], ["A2：李乙"]]
    assert lines(content, "{名稱}") == [["茶壺", "王甲"], ["李乙"]]
    assert lines(content, "{名稱}", "捐贈者/名稱") == [["茶壺"], []]
    assert {"編號", "名稱", "藏品/名稱", "捐贈者/電話"} <= set(opened(content)[0].fields)


def test_a_plain_heading_that_spans_groups_is_warned_of(opened):
    def notes(template):
        return opened(saving.as_csv(GROUPED), mapping_of(template).read_options)[0].notes

    assert "藏品/名稱, 捐贈者/名稱" in notes("{名稱}")[0]
    assert notes("{藏品/名稱}{年代}") == []


def test_groups_within_groups(lines):
    text = (
        ",原主,,,,捐贈者,,,\n,人,,地,,人,,地,\n編號,名,號,縣,鄉,名,號,縣,鄉\nA1,a,b,c,d,e,f,g,h\n"
    )
    assert lines(text, "{原主/地/縣}{捐贈者/人/名}") == [["ce"]]


@pytest.mark.parametrize("above", ["藏品,,", ",藏品清冊,", "甲館,,製表：王", ",,2020年"])
def test_a_title_is_no_group(opened, above):
    assert opened(f"{above}\n編號,名稱,年代\nA1,壺,清\n")[0].fields == ["編號", "名稱", "年代"]


@pytest.mark.parametrize("save", [saving.as_csv, saving.as_xlsx])
@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ("王甲,,李乙,譯者", ["李乙（譯者）"]),
        ("王甲,作者,李乙,", ["王甲（作者）"]),
        (",作者,李乙,", []),
        ("王甲,作者,李乙,譯者", ["王甲（作者）", "李乙（譯者）"]),
    ],
)
def test_a_gap_in_repeated_columns_shifts_nothing(lines, save, cells, expected):
    rows = [["編號", "姓名", "角色", "姓名", "角色"], ["A1", *cells.split(",")]]
    assert lines(save(rows), "{姓名}（{角色}）") == [expected]
    grouped = save([["", "作者", "", "作者", ""], *rows])
    assert lines(grouped, "{作者/姓名}（{作者/角色}）") == [expected]


def test_an_ordinary_row_is_a_plain_list(opened):
    _source, rows = opened("編號,名稱,年代\nA1,,清\n")
    assert type(rows[0].cells) is list


@pytest.mark.parametrize("cell", ['="0012"', '"=""0012"""'])
def test_text_that_was_written_as_a_formula_is_that_text(opened, cell):
    _source, rows = opened(f'編號,名稱\n{cell},="甲"&"乙"\n')
    assert rows[0].cells == [("編號", "0012"), ("名稱", '="甲"&"乙"')]


@pytest.mark.parametrize(
    ("line", "kind"),
    [
        ("id,title,creator", "headings"),
        ("Accession No.,Object,Made by", "headings"),
        ("dc:identifier,dc:title,dc:creator", "headings"),
        ("編號,名稱,製作人", "headings"),
        ("# 以下為2020年新增", "comment"),
        ("#待補", "comment"),
        ("# note, with, too, many, commas", "comment"),
        ("合計,1件", "totals"),
        (",總計：,12", "totals"),
        ("Total,3 items,", "totals"),
        ("共 12 筆", "totals"),
        ("#12,茶壺,王甲", ""),
        ("# 12,茶壺,王甲", ""),
        ("#A12", ""),
        ("#甲,茶壺,王甲", ""),
        ("A9,合計,12", ""),
        ("合計,會計帳冊,王甲", ""),
        ("A9,Title,Author", ""),
        ("序,前言,佚名", ""),
        ("甲,名稱,佚名", ""),
    ],
)
def test_a_row_that_is_no_record_is_marked_and_a_record_never_is(opened, line, kind):
    options = ReadOptions(known_fields=("編號", "名稱", "作者"))
    _source, rows = opened(f"編號,名稱,作者\n{line}\nA1,壺,王甲\nA2,杯,李乙\n", options)
    assert [row.stray for row in rows] == [kind, "", ""]
    assert not (kind and rows[0].problem)


def test_a_work_may_be_called_total(opened):
    _source, rows = opened("title,id,year\nSunset,1,1998\nTotal,2,1999\n")
    assert [row.stray for row in rows] == ["", ""]


def test_a_workbook_with_four_rows_of_headings(opened, shared):
    content = (shared / "data/workbooks/main.xlsx").read_bytes()
    source, rows = opened(content)
    assert "ID/@href" not in source.fields
    assert [row.stray for row in rows] == ["headings"] * 3 + [""] * 16
    assert rows[3].cells[0] == ("ID", "001")
