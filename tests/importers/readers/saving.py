"""Saves one table in each format, with libraries other than the ones that read it where we can."""

import csv
import io
import json
import re
import zipfile
from html import escape

import xlsxwriter
import xlwt
from lxml import etree
from odf import opendocument, table, teletype, text

from importers.readers import ReadOptions, open_source


def read(path, content, **options):
    return opened(path, content, **options)[1]


def opened(path, content, **options):
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    with open_source(path, path.name, ReadOptions(**options)) as source:
        return source, list(source.rows)


def as_csv(rows, encoding="utf-8", **dialect):
    csv.writer(written := io.StringIO(), **dialect).writerows(rows)
    return written.getvalue().encode(encoding)


def as_xlsx(rows, more=lambda book, sheet: None):
    with xlsxwriter.Workbook(written := io.BytesIO(), {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        for number, cells in enumerate(rows):
            for column, cell in enumerate(cells):
                if cell:
                    sheet.write_string(number, column, cell)
        more(book, sheet)
    return written.getvalue()


def as_xls(rows, more=lambda book, sheet: None):
    sheet = (book := xlwt.Workbook()).add_sheet("1")
    for number, cells in enumerate(rows):
        for column, cell in enumerate(cells):
            if cell:
                sheet.write(number, column, cell)
    more(book, sheet)
    book.save(written := io.BytesIO())
    return written.getvalue()


def as_ods(rows):
    book, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="1")
    for cells in rows:
        sheet.addElement(row := table.TableRow())
        for value in cells:
            row.addElement(cell := table.TableCell(valuetype="string"))
            for line in value.split("\n"):
                cell.addElement(paragraph := text.P())
                teletype.addTextToElement(paragraph, line)
    book.spreadsheet.addElement(sheet)
    book.write(written := io.BytesIO())
    return written.getvalue()


def as_html(rows):
    lines = (
        "".join(f"<td>{escape(cell).replace(chr(10), '<br>')}</td>" for cell in cells)
        for cells in rows
    )
    return "<table border=1>" + "".join(f"<tr>{line}</tr>\n" for line in lines) + "</table>"


def as_spreadsheet_ml(rows):
    cell = '<Cell><Data ss:Type="String">{}</Data></Cell>'.format
    return spreadsheet_ml("".join(f"<Row>{''.join(map(cell, map(escape, r)))}</Row>" for r in rows))


def spreadsheet_ml(rows, styles=""):
    namespace = "urn:schemas-microsoft-com:office:spreadsheet"
    return (
        '<?xml version="1.0"?>\n<?mso-application progid="Excel.Sheet"?>\n'
        f'<Workbook xmlns="{namespace}" xmlns:ss="{namespace}"><Styles>{styles}</Styles>'
        f'<Worksheet ss:Name="1"><Table>{rows}</Table></Worksheet></Workbook>'
    )


def rezipped(content, change):
    """`change` is given the text of each part."""
    written = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(written, "w") as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name).decode()))
    return written.getvalue()


def as_strict(rows, more=lambda book, sheet: None):
    ordinary = r"http://schemas.openxmlformats.org/(spreadsheetml|officeDocument|drawingml)/2006/"

    def change(xml):
        xml = xml.replace("<workbook ", '<workbook conformance="strict" ')
        return re.sub(ordinary, r"http://purl.oclc.org/ooxml/\1/", xml)

    return rezipped(as_xlsx(rows, more), change)


def as_xml(rows, encoding="utf-8"):
    root = etree.Element("records")
    for record in _objects(rows):
        parent = etree.SubElement(root, "record")
        for name, value in record.items():
            etree.SubElement(parent, name).text = value
    body = etree.tostring(root, encoding="unicode")
    return f'<?xml version="1.0" encoding="{encoding}"?>{body}'.encode(
        encoding, "xmlcharrefreplace"
    )


def as_json(rows):
    return json.dumps({"count": len(rows) - 1, "items": _objects(rows)}, indent=1)


def as_json_lines(rows):
    return "\n".join(json.dumps(each, ensure_ascii=False) for each in _objects(rows))


def _objects(rows):
    return [dict(zip(rows[0], cells, strict=True)) for cells in rows[1:]]
