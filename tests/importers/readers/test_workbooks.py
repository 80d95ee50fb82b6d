"""Dates, links and hidden rows in each kind of workbook, and the formats that pass for xls."""

import datetime
import re

import pytest
import xlwt

from catalog.errors import Refused
from importers.readers.tables import workbooks
from tests.importers.readers import saving
from tests.importers.readers.saving import as_xls, as_xlsx

pytestmark = pytest.mark.standalone

HEADER = ["編號", "網址"]
KEYS = [HEADER, ["A1"], ["A2"], ["A3"]]
SITE = "https://example.org/?a=1&id="


@pytest.fixture
def rows(tmp_path):
    def rows(content, **options):
        return [dict(row.cells) for row in saving.read(tmp_path / "a.xls", content, **options)]

    return rows


def ods_with(cells, row_attributes=""):
    """The first record has these after its key."""
    spaces = 'xmlns:xlink="http://www.w3.org/1999/xlink"'
    key = '<table:table-cell office:value-type="string"><text:p>A1</text:p></table:table-cell>'

    def change(xml):
        return xml.replace(f">{key}", f" {spaces} {row_attributes}>{key}{cells}")

    return saving.rezipped(saving.as_ods(KEYS[:2]), change)


@pytest.mark.parametrize("format_id", [27, 31, 32, 36, 50, 58, 71, 81])
@pytest.mark.parametrize(("serial", "text"), [(13067, "1935-10-10"), (0.5625, "13:30:00")])
def test_built_in_asian_dates_and_times(rows, format_id, serial, text):
    def write(book, sheet):
        sheet.write_number(1, 1, serial, book.add_format({"num_format": 14}))

    content = saving.rezipped(
        as_xlsx(KEYS, write), lambda xml: xml.replace('numFmtId="14"', f'numFmtId="{format_id}"')
    )
    assert rows(content)[0]["網址"] == text


@pytest.mark.parametrize(
    ("code", "day", "shown", "text"),
    [
        ('[$-404]e"年"', "2000-01-01", "89年", "2000"),
        ('[$-404]e"年"m"月"', "2000-10-01", "89年10月", "2000-10"),
        ('[$-404]gge"年"m"月"d"日";@', "2000-10-01", "民國89年10月1日", "2000-10-01"),
        ('[$-411]ggge"年"', "1937-01-01", "昭和12年", "1937"),
        ('m"月"d"日"', "2024-03-20", "3月20日", "3月20日"),
        ("m/d", "1935-10-10", "10/10", "1935-10-10"),
        ("yyyy/m", "1935-10-10", "1935/10", "1935-10-10"),
    ],
)
def test_a_date_has_no_part_that_nobody_typed(rows, code, day, shown, text):
    date = datetime.date.fromisoformat(day)
    style = f"<Style ss:ID=\"d\"><NumberFormat ss:Format='{code}'/></Style>"
    cell = f'<Cell ss:StyleID="d"><Data ss:Type="DateTime">{day}T00:00:00.000</Data></Cell>'
    for content in (
        as_xlsx(KEYS, lambda b, s: s.write(1, 1, date, b.add_format({"num_format": code}))),
        as_xls(KEYS, lambda b, s: s.write(1, 1, date, xlwt.easyxf(num_format_str=code))),
        ods_with(
            f'<table:table-cell office:value-type="date" office:date-value="{day}">'
            f"<text:p>{shown}</text:p></table:table-cell>"
        ),
        saving.as_spreadsheet_ml(KEYS[:2])
        .replace("A1</Data></Cell>", f"A1</Data></Cell>{cell}")
        .replace("<Styles>", f"<Styles>{style}"),
    ):
        assert rows(content)[0]["網址"] == text


@pytest.mark.parametrize("code", ["General", "0.00E+00", "G/通用格式", '0" metres"', "[Red]0"])
def test_a_number_is_not_taken_for_an_eras_year(rows, code):
    content = as_xlsx(KEYS, lambda b, s: s.write(1, 1, 13067, b.add_format({"num_format": code})))
    assert rows(content)[0]["網址"].startswith("13067")


@pytest.mark.parametrize("save", [as_xlsx, saving.as_strict])
def test_links_and_hidden_rows_in_xlsx(rows, save):
    def write(book, sheet):
        sheet.write_url(1, 1, f"{SITE}A1#top", string="看")
        sheet.write_formula(2, 1, f'=HYPERLINK("{SITE}"&A3,"看")', None, "看")
        sheet.write_url(3, 1, "internal:A1", string="回頂端")
        sheet.set_row(2, options={"hidden": True})

    assert rows(save(KEYS, write)) == [
        {"編號": "A1", "網址": "看", "網址/@href": f"{SITE}A1#top"},
        {"編號": "A2", "網址": "看", "網址/@href": f"{SITE}A2", "@hidden": "1"},
        {"編號": "A3", "網址": "回頂端"},
    ]


def test_a_formula_that_was_filled_down_gives_each_row_its_own_link(rows):
    def write(book, sheet):
        sheet.write_formula(1, 1, '=HYPERLINK(CONCATENATE("http://a.tw/",A2),"看")', None, "看")
        sheet.write_formula(2, 1, "=1", None, "看")
        sheet.write_formula(3, 1, '=HYPERLINK("http://a.tw/"&LOWER(A4),"看")', None, "看")

    def share(xml):
        xml = xml.replace("<f>1</f>", '<f t="shared" si="0"/>')
        return xml.replace("<f>", '<f t="shared" ref="B2:B3" si="0">', 1)

    found = rows(saving.rezipped(as_xlsx(KEYS, write), share))
    assert [row.get("網址/@href") for row in found] == ["http://a.tw/A1", "http://a.tw/A2", None]


def test_hidden_rows_in_xls(rows):
    def write(book, sheet):
        sheet.row(2).hidden = True

    assert [row.get("@hidden") for row in rows(as_xls(KEYS, write))] == [None, "1", None]


@pytest.mark.parametrize(
    ("formula", "is_noted"),
    [(f'HYPERLINK("{SITE}壺";"看")', True), (f'HYPERLINK("{SITE}"&A2)', True), ("1+1", False)],
)
def test_a_note_says_that_the_link_formulas_of_xls_are_not_read(tmp_path, formula, is_noted):
    content = as_xls(KEYS, lambda book, sheet: sheet.write(1, 1, xlwt.Formula(formula)))
    source, _rows = saving.opened(tmp_path / "a.xls", content)
    assert any("HYPERLINK" in note for note in source.notes) is is_noted


def test_the_kinds_of_cell_in_xlsx(rows):
    cells = (
        '<c t="inlineStr"><is><r><t>臺</t></r><r><t>北</t></r><rPh><t>たい</t></rPh></is></c>'
        '<c t="b"><v>1</v></c><c t="str"><f>A1</f><v>一_x000A_二</v></c><c><v>1.5E2</v></c>'
        '<c r="G2"><v>12345678901234567890</v></c>'
    )
    content = saving.rezipped(
        as_xlsx([list("abcdefg"), ["A1"]]),
        lambda xml: xml.replace("</row></sheetData>", f"{cells}</row></sheetData>"),
    )
    assert rows(content) == [
        {
            "a": "A1",
            "b": "臺北",
            "c": "TRUE",
            "d": "一\n二",
            "e": "150",
            "g": "12345678901234567890",
        }
    ]


def test_a_link_set_on_a_cell_in_xls(rows):
    address = "http://a.tw/1\0".encode("utf-16-le")
    record = (
        bytes.fromhex("0100 0100 0100 0100 d0c9ea79f9bace118c8200aa004ba90b 02000000 03000000")
        + bytes.fromhex("e0c9ea79f9bace118c8200aa004ba90b")
        + len(address).to_bytes(4, "little")
        + address
    )

    def write(book, sheet):
        sheet.write(1, 1, "看")
        # xlwt writes no links, so the record goes in before the sheet's end.
        plain, link = sheet.get_biff_data(), b"\xb8\x01" + len(record).to_bytes(2, "little")
        sheet.get_biff_data = lambda: plain[:-4] + link + record + plain[-4:]

    assert rows(as_xls(KEYS, write))[0]["網址/@href"] == "http://a.tw/1"


@pytest.mark.parametrize(
    "content",
    [
        ods_with(
            '<table:table-cell><text:p><text:a xlink:href="http://a.tw/A1">看</text:a></text:p>'
            "</table:table-cell>",
            'table:visibility="collapse"',
        ),
        ods_with(
            '<table:table-cell table:formula=\'of:=HYPERLINK("http://a.tw/"&amp;[.A2];"看")\'>'
            "<text:p>看</text:p></table:table-cell>",
            'table:visibility="filter"',
        ),
        '<table><tr><th>編號<th>網址<tr style="display:none"><td>A1<td><a href="http://a.tw/A1">看</a>'
        "</table>",
        saving.as_spreadsheet_ml([HEADER, ["A1", "看"]])
        .replace("</Row><Row>", '</Row><Row ss:Hidden="1">')
        .replace("A1</Data></Cell><Cell", 'A1</Data></Cell><Cell ss:HRef="http://a.tw/A1"'),
    ],
    ids=["ods", "ods formula", "html", "spreadsheetml"],
)
def test_links_and_hidden_rows_in_other_formats(rows, content):
    expected = {"編號": "A1", "網址": "看", "網址/@href": "http://a.tw/A1", "@hidden": "1"}
    assert rows(content) == [expected]


def test_formatted_empty_cells_far_to_the_right_make_no_work(rows, monkeypatch):
    widths, build = [], workbooks.SheetGrid.row

    def counted(grid, number, cells, *rest, **options):
        widths.append(len(cells))
        return build(grid, number, cells, *rest, **options)

    def write(book, sheet):
        for number in range(4):
            sheet.write_blank(number, 16_383, None, book.add_format({"bold": True}))

    monkeypatch.setattr(workbooks.SheetGrid, "row", counted)
    assert len(rows(as_xlsx(KEYS, write))) == 3
    assert widths == [2, 1, 1, 1]


def test_a_date_in_strict_open_xml(rows):
    def write(book, sheet):
        sheet.write_number(1, 1, 7, book.add_format({"num_format": "yyyy/m"}))

    def as_date(xml):
        return xml.replace("><v>7</v>", ' t="d"><v>1935-10-01</v>')

    assert rows(saving.rezipped(saving.as_strict(KEYS, write), as_date))[0]["網址"] == "1935-10"


@pytest.mark.parametrize("encoding", ["utf-8", "cp950", "utf-16"])
@pytest.mark.parametrize(
    "around",
    [
        "{}",
        "<style>td {{ color: red }}</style><div>{}</div>",
        "<!DOCTYPE html><html><body><table><tr><td>選單<tr><td>{}</table></body></html>",
    ],
)
def test_an_html_table(rows, encoding, around):
    table = (
        "<TABLE><thead><tr><th>編號<th>名稱<th>朝代</thead>"
        "<tr><td>0012<td>茶壺\n  &amp; <b>杯</b><br>一組<script>x()</script><td rowspan=2>清代"
        "<tr><td>0013<td>&nbsp;</TABLE>"
    )
    assert rows(around.format(table).encode(encoding)) == [
        {"編號": "0012", "名稱": "茶壺 & 杯\n一組", "朝代": "清代"},
        {"編號": "0013", "朝代": "清代"},
    ]


def test_spreadsheet_ml_skips_and_merges_cells(rows):
    def cell(text, attributes="", kind="String"):
        return f'<Cell {attributes}><Data ss:Type="{kind}">{text}</Data></Cell>'

    zeros, down, third = 'ss:StyleID="z"', 'ss:Index="3" ss:MergeDown="1"', 'ss:Index="3"'
    content = saving.spreadsheet_ml(
        f"<Row>{cell('編號')}{cell('名稱')}{cell('朝代')}</Row>"
        f"<Row {third}>{cell(417, zeros, 'Number')}{cell('清', down)}</Row>"
        f"<Row>{cell('12.0', kind='Number')}{cell('杯')}</Row>",
        '<Style ss:ID="z"><NumberFormat ss:Format="000000"/></Style>',
    )
    assert rows(content) == [
        {"編號": "000417", "朝代": "清"},
        {"編號": "12", "名稱": "杯", "朝代": "清"},
    ]


@pytest.mark.parametrize("save", [saving.as_html, saving.as_spreadsheet_ml])
def test_a_file_that_broke_off_is_refused(rows, save):
    with pytest.raises(Refused, match="cut short"):
        rows(re.sub("A3.*", "", save(KEYS), flags=re.DOTALL))


def test_too_many_tables_are_refused(rows):
    with pytest.raises(Refused, match="1,000 sheets or tables"):
        rows(saving.as_html(KEYS) * 1001)
