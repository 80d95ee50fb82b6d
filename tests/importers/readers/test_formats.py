"""A file as people save or type it gives the same records as a clean one."""

import datetime
from functools import partial

import pytest
import xlwt
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.importers.readers import saving
from tests.importers.readers.saving import as_csv, as_xls, as_xlsx

pytestmark = pytest.mark.standalone

HEADER = ["編號", "題名", "說明"]
TABLE = [HEADER, ["A1", "恒春古城", "許功蓋在裏面"], ["A2", "臺灣府", '一，"二"\n三;四']]
SAVERS = {
    **{name: partial(as_csv, encoding=name) for name in ("utf-8", "utf-8-sig", "cp950", "gb18030")},
    "excel's unicode text": partial(as_csv, encoding="utf-16", delimiter="\t"),
    "utf-16 with no mark": partial(as_csv, encoding="utf-16-le"),
    "semicolons": partial(as_csv, delimiter=";"),
    "old mac": partial(as_csv, lineterminator="\r", quoting=1),
    "xlsx": as_xlsx,
    "xls": as_xls,
    "ods": saving.as_ods,
    "strict open xml": saving.as_strict,
    "spreadsheetml": saving.as_spreadsheet_ml,
    "xml": saving.as_xml,
    "big5 xml": partial(saving.as_xml, encoding="big5"),
    "json": saving.as_json,
    "json lines": saving.as_json_lines,
}


@pytest.fixture
def cells(tmp_path):
    """The name is always wrong, since content decides."""

    def cells(content, **options):
        rows = saving.read(tmp_path / "records.dat", content, **options)
        assert not any(row.problem for row in rows)
        return [row.cells for row in rows]

    return cells


def cells_of(table):
    return [
        [(k, v.strip()) for k, v in zip(HEADER, row, strict=True) if v.strip()] for row in table[1:]
    ]


@pytest.mark.parametrize("name", SAVERS)
def test_each_format_is_known_by_its_content(cells, name):
    assert cells(SAVERS[name](TABLE)) == cells_of(TABLE)


@pytest.mark.slow
@settings(max_examples=60)
@given(
    st.lists(
        st.tuples(*[st.text("玉璧恒裏許功臺a1 0.,;\t\n\"'<&=\\", max_size=8)] * 2),
        min_size=1,
        max_size=6,
    )
)
def test_one_table_gives_the_same_records_in_every_format(cells, values):
    table = [HEADER, *([f"A{n}", *pair] for n, pair in enumerate(values))]
    for name, save in SAVERS.items():
        # A few random characters are too little to guess a code page from.
        encoding = name if name in ("cp950", "gb18030") else ""
        found = cells(save(table), known_fields=tuple(HEADER), encoding=encoding)
        assert found == cells_of(table), name


@pytest.mark.parametrize("save", [as_csv, as_xlsx, as_xls, saving.as_ods])
@pytest.mark.parametrize("above", [[["藏品清冊"], [""]], [["基本資料", "", "內容"]]])
@pytest.mark.parametrize("known", [(), tuple(HEADER)])
def test_what_stands_above_the_header_is_passed_over(cells, save, above, known):
    assert cells(save([*above, *TABLE]), known_fields=known) == cells_of(TABLE)


def test_numbers_dates_and_merged_cells_read_as_they_are_shown(cells):
    rows = [["編號", "日期", "朝代"], ["000417"]]
    day = datetime.date(1935, 10, 10)

    def in_xlsx(book, sheet):
        sheet.write_number(2, 0, 417, book.add_format({"num_format": "000000"}))
        sheet.write_number(3, 0, 12.0)
        sheet.write_datetime(1, 1, day, book.add_format({"num_format": "m/d/yy"}))
        sheet.merge_range(1, 2, 3, 2, "清")

    def in_xls(book, sheet):
        sheet.write(2, 0, 417, xlwt.easyxf(num_format_str="000000"))
        sheet.write(3, 0, 12.0)
        sheet.write(1, 1, day, xlwt.easyxf(num_format_str="m/d/yy"))
        sheet.write_merge(1, 3, 2, 2, "清")

    for content in (as_xlsx(rows, in_xlsx), as_xls(rows, in_xls)):
        assert [[value for _name, value in row] for row in cells(content)] == [
            ["000417", "1935-10-10", "清"],
            ["000417", "清"],
            ["12", "清"],
        ]


def test_the_sheet_with_the_mappings_fields_is_chosen(cells):
    def second_sheet(book, _first):
        sheet = book.add_worksheet("藏品")
        sheet.write_row(0, 0, HEADER)
        sheet.write_row(1, 0, TABLE[1])

    content = as_xlsx([["項目", "備註"], *[["甲", "乙"]] * 5], second_sheet)
    assert (
        cells(content, known_fields=("編號",))
        == cells(content, sheet="藏品")
        == cells_of(TABLE)[:1]
    )


def test_two_columns_with_one_heading_give_both_values(cells):
    assert cells("編號,主題,主題\nA1,陶器,玉器\n") == [
        [("編號", "A1"), ("主題", "陶器"), ("主題", "玉器")]
    ]


def test_a_field_of_plain_xml_is_its_path(cells):
    record = '<item id="{}"><作者><姓名>甲</姓名></作者><作者><姓名>乙</姓名></作者></item>'
    found = cells(f"<list>{record.format(1)}{record.format(2)}</list>", record="item")
    assert found[1] == [("@id", "2"), ("作者/姓名", "甲"), ("作者/姓名", "乙")]
