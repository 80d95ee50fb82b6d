"""The report as a Word document."""

import io
from typing import Any

import docx
from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from docx.opc.packuri import PackURI
from docx.opc.part import Part
from docx.oxml import parse_xml
from docx.shared import Cm, Pt, RGBColor
from lxml import etree

from catalog.formats.xml_text import escaped
from importers.report.parts import Cell, Report, Table

_TEXT_WIDTH_CM = 17.0
_WORD = 'xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main"'
_RAISED = '<w:rPr><w:vertAlign w:val="superscript"/></w:rPr>'
_SEPARATORS = (
    '<w:footnote w:type="separator" w:id="-1"><w:p><w:r><w:separator/></w:r></w:p></w:footnote>'
    '<w:footnote w:type="continuationSeparator" w:id="0">'
    "<w:p><w:r><w:continuationSeparator/></w:r></w:p></w:footnote>"
)


def as_docx(report: Report) -> bytes:
    document = docx.Document()
    _set_up(document, report)
    _cover(document, report)
    for section in report.sections:
        document.add_heading(section.heading, 1).paragraph_format.page_break_before = True
        if section.introduction:
            document.add_paragraph(section.introduction)
        for table in section.tables:
            _table(document, table)
    if notes := {n: text for section in report.sections for n, text in section.notes.items()}:
        _footnotes(document, notes)
    written = io.BytesIO()
    document.save(written)
    return written.getvalue()


def _xml(text: str) -> Any:
    name, _, rest = text.partition(" ")
    return parse_xml(f"{name} {_WORD} {rest}")


def _set_up(document: Any, report: Report) -> None:
    properties = document.core_properties
    properties.title, properties.author, properties.comments = report.title, "", ""
    page = document.sections[0]
    page.page_width, page.page_height = Cm(21), Cm(29.7)
    page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = Cm(2)
    for name, points in {"Normal": 10.5, "Title": 24, "Heading 1": 15, "Caption": 11}.items():
        style = document.styles[name]
        style.font.size, style.font.color.rgb = Pt(points), RGBColor(0, 0, 0)
        look = style.element.get_or_add_rPr()
        etree.strip_elements(look, "{*}rFonts")
        fonts = 'w:ascii="Times New Roman" w:hAnsi="Times New Roman" w:eastAsia="新細明體"'
        look.insert(0, _xml(f"<w:rFonts {fonts}/>"))
        look.append(_xml('<w:lang w:eastAsia="zh-TW"/>'))
    document.styles["Normal"].paragraph_format.space_after = Pt(3)
    page.footer.paragraphs[0].alignment = 1
    number = _xml('<w:fldSimple w:instr="PAGE"><w:r><w:t>1</w:t></w:r></w:fldSimple>')
    page.footer.part.element[0].append(number)


def _cover(document: Any, report: Report) -> None:
    title = document.add_paragraph(f"{report.project}\n{report.title}", "Title")
    title.paragraph_format.space_before = Cm(4)
    for paragraph in [title, *map(document.add_paragraph, report.byline)]:
        paragraph.alignment = 1
    document.add_paragraph("目次", "Caption").paragraph_format.space_before = Cm(3)
    for section in report.sections:
        document.add_paragraph(section.heading)


def _table(document: Any, table: Table) -> None:
    if table.caption:
        caption = document.add_paragraph(table.caption, "Caption")
        caption.alignment, caption.paragraph_format.keep_with_next = 1, True
        caption.paragraph_format.space_before = Cm(0.4)
    grid = document.add_table(0, len(table.widths), "Table Grid")
    grid.autofit = False
    for column, width in zip(grid.columns, table.widths, strict=True):
        column.width = Cm(_TEXT_WIDTH_CM * width / sum(table.widths))
    top = grid.add_row()
    # python-docx offers what follows only on the table's XML.
    xml = document.element.body.tbl_lst[-1]
    xml[-1].get_or_add_trPr().append(_xml("<w:tblHeader />"))
    top.cells[len(table.header) - 1].merge(top.cells[-1])
    for target, text in zip(top.cells, table.header, strict=False):
        target.paragraphs[0].add_run(text).bold = True
    above: dict[int, Cell] = {}
    for row in table.rows:
        grid.add_row()
        xml[-1].get_or_add_trPr().append(_xml("<w:cantSplit />"))
        for place, (target, cell) in enumerate(zip(xml[-1].tc_lst, row, strict=True)):
            shown = above[place] = cell or above[place]
            if shown.rows_spanned > 1:
                target.vMerge = "restart" if cell else "continue"
            if shown.shaded:
                target.get_or_add_tcPr().append(_xml('<w:shd w:val="clear" w:fill="D9D9D9"/>'))
            if cell:
                _fill(target.p_lst[0], cell)


def _fill(paragraph: Any, cell: Cell) -> None:
    paragraph.add_r().text = cell.text
    if cell.note:
        paragraph.append(_xml(f'<w:r >{_RAISED}<w:footnoteReference w:id="{cell.note}"/></w:r>'))


def _footnotes(document: Any, notes: dict[int, str]) -> None:
    """python-docx has no footnotes of its own."""
    written = "".join(
        f'<w:footnote w:id="{number}"><w:p><w:r>{_RAISED}<w:footnoteRef/></w:r><w:r><w:rPr>'
        f'<w:sz w:val="18"/></w:rPr><w:t xml:space="preserve"> {escaped(text)}</w:t></w:r></w:p>'
        "</w:footnote>"
        for number, text in notes.items()
    )
    xml = f"<w:footnotes {_WORD}>{_SEPARATORS}{written}</w:footnotes>".encode()
    part = Part(PackURI("/word/footnotes.xml"), CONTENT_TYPE.WML_FOOTNOTES, xml)
    document.part.relate_to(part, RELATIONSHIP_TYPE.FOOTNOTES)
