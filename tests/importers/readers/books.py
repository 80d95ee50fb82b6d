"""Workbooks of several sheets, in each format. A sheet whose name starts with 隱 is hidden."""

import io
import re
import zipfile

import xlsxwriter
import xlwt

from tests.importers.readers import saving


def _is_hidden(name):
    return name.startswith("隱")


def _cells(rows):
    return ((n, c, cell) for n, cells in enumerate(rows) for c, cell in enumerate(cells) if cell)


def xlsx(sheets, hidden=(), flat=(), hidden_column=None):
    """`hidden` and `flat` are the places of rows that are hidden, or have no height."""
    with xlsxwriter.Workbook(written := io.BytesIO(), {"in_memory": True}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            sheet.hide() if _is_hidden(name) else sheet.activate()
            for cell in _cells(rows):
                sheet.write_string(*cell)
            for place in hidden:
                sheet.set_row(place, options={"hidden": True, "level": 1})
            for place in flat:
                sheet.set_row(place, 77)
            if hidden_column:
                sheet.set_column(hidden_column, hidden_column, options={"hidden": True})
    return saving.rezipped(
        written.getvalue(), lambda xml: re.sub(r'ht="7[67][.\d]*"', 'ht="0"', xml)
    )


def xls(sheets, hidden=(), flat=(), hidden_column=None):
    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        sheet.visibility = int(_is_hidden(name))
        for cell in _cells(rows):
            sheet.write(*cell)
        for place in hidden:
            sheet.row(place).hidden = True
        for place in flat:
            sheet.row(place).height, sheet.row(place).height_mismatch = 0, True
        if hidden_column:
            sheet.col(hidden_column).hidden = True
    book.save(written := io.BytesIO())
    return written.getvalue()


def _lines(rows, row, cell, marks):
    lines = ("".join(map(cell.format, cells)) for cells in rows)
    return "".join(row.format(marks.get(n, ""), line) for n, line in enumerate(lines))


def ods(sheets, hidden=(), flat=(), hidden_column=None):
    marks = dict.fromkeys(hidden, 't:visibility="filter"') | dict.fromkeys(flat, 't:style-name="r"')
    columns = (
        f'<t:table-column t:number-columns-repeated="{hidden_column}"/>'
        '<t:table-column t:visibility="collapse"/>'
    ) * bool(hidden_column)
    cell = "<t:table-cell><text:p>{}</text:p></t:table-cell>"
    tables = "".join(
        f'<t:table t:name="{name}" t:style-name="{"off" if _is_hidden(name) else "on"}">{columns}'
        f"{_lines(rows, '<t:table-row {}>{}</t:table-row>', cell, marks)}</t:table>"
        for name, rows in sheets.items()
    )
    names = {"o": "office", "s": "style", "t": "table", "text": "text"}
    spaces = (
        f'xmlns:{a}="urn:oasis:names:tc:opendocument:xmlns:{b}:1.0"' for a, b in names.items()
    )
    with zipfile.ZipFile(written := io.BytesIO(), "w") as package:
        package.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        package.writestr("META-INF/manifest.xml", "<manifest/>")
        package.writestr(
            "content.xml",
            f"<o:document-content {' '.join(spaces)}><o:automatic-styles>"
            '<s:style s:name="off"><s:table-properties t:display="false"/></s:style>'
            '<s:style s:name="on"><s:table-properties t:display="true"/></s:style>'
            '<s:style s:name="r"><s:table-row-properties s:row-height="0cm"/></s:style>'
            f"</o:automatic-styles><o:body><o:spreadsheet>{tables}</o:spreadsheet></o:body>"
            "</o:document-content>",
        )
    return written.getvalue()


def spreadsheet_ml(sheets, hidden=(), flat=(), hidden_column=None):
    marks = dict.fromkeys(hidden, 'ss:Hidden="1"') | dict.fromkeys(flat, 'ss:Height="0"')
    column = f'<Column ss:Index="{hidden_column + 1}" ss:Hidden="1"/>' if hidden_column else ""
    cell = '<Cell><Data ss:Type="String">{}</Data></Cell>'
    hiding = (
        '<WorksheetOptions xmlns="urn:schemas-microsoft-com:office:excel">'
        "<Visible>SheetHidden</Visible></WorksheetOptions>"
    )
    body = "".join(
        f'<Worksheet ss:Name="{name}"><Table>{column}'
        f"{_lines(rows, '<Row {}>{}</Row>', cell, marks)}</Table>"
        f"{hiding * _is_hidden(name)}</Worksheet>"
        for name, rows in sheets.items()
    )
    return saving.spreadsheet_ml("").partition("<Worksheet")[0] + body + "</Workbook>"


def html(sheets, hidden=(), flat=(), hidden_column=None):
    marks = dict.fromkeys(hidden, "style='display:none'") | dict.fromkeys(flat, "height=0")
    page = "".join(
        f"<table {'hidden' * _is_hidden(name)}>"
        f"{_lines(rows, '<tr {}>{}</tr>', '<td>{}</td>', marks)}</table>"
        for name, rows in sheets.items()
    )
    heading = next(iter(sheets.values()))[0][hidden_column] if hidden_column else "<"
    return page.replace(f"<td>{heading}<", f"<td hidden>{heading}<", bool(hidden_column))


FORMATS = [xlsx, xls, ods, spreadsheet_ml, html]
