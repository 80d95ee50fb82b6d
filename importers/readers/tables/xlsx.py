"""Excel workbooks since 2007, including Strict Open XML.

openpyxl opens the package and interprets dates and formulas. Each sheet's XML is streamed here,
since openpyxl's read-only sheets do not show hidden rows, merged cells or links.
"""

import datetime as dt
import html
import io
import posixpath
import re
import warnings
import zipfile
from collections.abc import Iterator
from functools import cached_property
from typing import BinaryIO, NamedTuple

from lxml import etree
from openpyxl.formula.translate import Translator
from openpyxl.packaging.relationship import get_dependents
from openpyxl.reader.excel import ExcelReader
from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format, is_timedelta_format
from openpyxl.utils import column_index_from_string, get_column_letter, range_boundaries
from openpyxl.utils.datetime import from_excel, from_ISO8601
from openpyxl.xml.constants import ARC_STYLE, SHEET_MAIN_NS

from importers.readers import limits
from importers.readers.source import ReadOptions, Source
from importers.readers.tables.sheets import Sheet, SheetRows, read_workbook
from importers.readers.tables.workbooks import (
    Area,
    ByColumn,
    SheetGrid,
    cell_text,
    has_era_year,
    is_flat,
)
from importers.readers.xml_events import Element, release

_COLUMN, _ROW, _CELL, _VALUE, _FORMULA, _INLINE, _RUN, _TEXT = (
    f"{{{SHEET_MAIN_NS}}}{name}" for name in ("col", "row", "c", "v", "f", "is", "r", "t")
)
_merge = re.compile(rb"""mergeCell\s+ref=["']([A-Z]{1,3}\d+:[A-Z]{1,3}\d+)["']""")
_formula_without_value = re.compile(
    rb'<c r="([A-Z]+)\d+"(?![^>]*t="str")[^>]*><f\b[^>]*(?:/>|>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>'
)
_escaped_control = re.compile(r"_x(00[01][0-9A-Fa-f])_")
_link = re.compile(rb"""hyperlink((?:\s+[\w:]+=(?:"[^"<]*"|'[^'<]*'))++)\s*/?>""")
_attribute = re.compile(r"""(\w+)=(["'])(.*?)\2""").findall
_strict_namespace = re.compile(rb"""(?<==["'])http://purl\.oclc\.org/ooxml/(\w+)/""")
# Excel's built-in Asian date formats, which each country spells differently and openpyxl lacks.
_ASIAN_DATES = dict.fromkeys([*range(27, 37), *range(50, 59), *range(71, 82)], "yyyy-mm-dd")
_CHUNK_BYTES, _OVERLAP = 1 << 20, 16_384


class _Book(NamedTuple):
    archive: zipfile.ZipFile
    strings: list[str]
    epoch: dt.datetime
    # Each style's number format and whether that shows a date, by the style's number.
    styles: dict[int, tuple[str, bool]]


def read_xlsx(file: BinaryIO, archive: zipfile.ZipFile, options: ReadOptions) -> Source:
    if "_rels/.rels" in archive.namelist():
        with archive.open("_rels/.rels") as relations:
            if _strict_namespace.search(relations.read(_CHUNK_BYTES)):
                archive = zipfile.ZipFile(file := _as_ordinary(archive))
    reader = ExcelReader(file, read_only=True, keep_links=False)
    # openpyxl warns of the parts that it leaves out, none of which is data.
    with warnings.catch_warnings(action="ignore"):
        reader.read_manifest()
        reader.read_strings()
        reader.read_workbook()
        parts = list(reader.parser.find_sheets())
    book = _Book(archive, reader.shared_strings, reader.wb.epoch, _styles(archive))
    sheets = [
        Sheet(sheet.name, sheet.state == "visible", _Worksheet(book, part.target).rows)
        for sheet, part in parts
        if "chartsheet" not in part.Type and part.target in reader.valid_files
    ]
    return read_workbook("xlsx", sheets, options)


def _styles(archive: zipfile.ZipFile) -> dict[int, tuple[str, bool]]:
    if ARC_STYLE not in archive.namelist():
        return {}
    root = etree.fromstring(archive.read(ARC_STYLE), etree.XMLParser(resolve_entities=False))
    formats = BUILTIN_FORMATS | _ASIAN_DATES
    for own in root.iterfind("{*}numFmts/{*}numFmt"):
        formats[int(own.attrib["numFmtId"])] = own.get("formatCode", "")
    used = (formats.get(int(xf.get("numFmtId", 0)), "") for xf in root.iterfind("{*}cellXfs/{*}xf"))
    return {at: (code, is_date_format(code) or has_era_year(code)) for at, code in enumerate(used)}


class _Worksheet:
    def __init__(self, book: _Book, member: str) -> None:
        self._book, self._member = book, member
        # A formula that was filled down is written only in its first cell.
        self._shared_formulas: dict[str, Translator] = {}

    def rows(self) -> SheetRows:
        merges, links, uncalculated = self._survey
        grid, number = SheetGrid("", merges, links), 0
        if uncalculated:
            grid.note_formula_without_value(uncalculated)
        with self._book.archive.open(self._member) as xml:
            for _end, line in etree.iterparse(xml, tag=(_COLUMN, _ROW), resolve_entities=False):
                if line.tag == _ROW:
                    number = int(float(line.get("r", number + 1)))
                    limits.check_sheet_row(number)
                    cells, formulas = self._cells(line, number)
                    is_hidden = _is_hidden(line, "ht")
                    yield grid, grid.row(number, cells, {}, formulas, is_hidden=is_hidden)
                elif _is_hidden(line, "width"):
                    first = int(line.attrib["min"]) - 1
                    grid.hide_columns(first, int(line.get("max", first + 1)) - first)
                release(line)

    def _cells(self, row: Element, number: int) -> tuple[list[str], ByColumn]:
        """The row's texts up to its last filled cell, and its HYPERLINK formulas by column."""
        texts, formulas, column = ByColumn(), ByColumn(), -1
        for cell in row.iterchildren(_CELL):
            letters = cell.get("r", "").rstrip("0123456789")
            column = column_index_from_string(letters) - 1 if letters else column + 1
            for part in cell:
                if part.tag == _FORMULA:
                    formulas[column] = self._link_formula(part, column, number)
                elif text := self._text(cell, part):
                    texts[column] = text
        return [texts.get(at, "") for at in range(max(texts, default=-1) + 1)], formulas

    def _text(self, cell: Element, part: Element) -> str:
        kind, text = cell.get("t", "n"), part.text or ""
        if part.tag == _INLINE:
            # The other texts within it are phonetic guides.
            pieces = [*part.iterchildren(_TEXT), *part.iterfind(f"{_RUN}/{_TEXT}")]
            text = "".join(piece.text or "" for piece in pieces)
        elif part.tag != _VALUE or not text:
            return ""
        elif kind == "s":
            text = self._book.strings[int(text)]
        elif kind == "b":
            return cell_text(bool(int(text)))
        elif kind in ("n", "d"):
            return self._number_or_date(text, kind, int(cell.get("s") or 0))
        if "_x" in text:
            return _escaped_control.sub(lambda match: chr(int(match[1], 16)), text)
        return text

    def _number_or_date(self, text: str, kind: str, style: int) -> str:
        code, is_date = self._book.styles.get(style, ("", False))
        if kind == "d":
            return cell_text(from_ISO8601(text), code)
        number = int(text) if text.lstrip("-").isdecimal() else float(text)
        if not is_date:
            return cell_text(number, code)
        try:
            return cell_text(from_excel(number, self._book.epoch, is_timedelta_format(code)), code)
        except (OverflowError, ValueError):
            return "#VALUE!"

    def _link_formula(self, formula: Element, column: int, number: int) -> str:
        """The cell's formula if it calls HYPERLINK, and otherwise ""."""
        text, shared = f"={formula.text or ''}", formula.get("si", "")
        place = f"{get_column_letter(column + 1)}{number}"
        if "HYPERLINK" in text.upper():
            if shared:
                self._shared_formulas[shared] = Translator(text, place)
            return text
        if not formula.text and (first := self._shared_formulas.get(shared)):
            return str(first.translate_formula(place))
        return ""

    @cached_property
    def _survey(self) -> tuple[set[Area], set[tuple[Area, str]], str]:
        """The merged areas, the links, and the column of the first formula with no result.

        The XML lists merges and links after the rows, so they take a pass of their own.
        """
        merges, links, uncalculated, window = set[Area](), set[bytes](), "", b""
        with self._book.archive.open(self._member) as xml:
            while chunk := xml.read(_CHUNK_BYTES):
                # The windows overlap, so that each tag is whole in one of them.
                window = window[-_OVERLAP:] + chunk
                merges.update(_area(each.decode()) for each in _merge.findall(window))
                links.update(_link.findall(window))
                if not uncalculated and b"<f" in window:
                    match = _formula_without_value.search(window)
                    uncalculated = match[1].decode() if match else ""
        return merges, set(self._outward_links(links)), uncalculated

    def _outward_links(self, tags: set[bytes]) -> Iterator[tuple[Area, str]]:
        folder, name = posixpath.split(self._member)
        archive, relations = self._book.archive, posixpath.join(folder, "_rels", f"{name}.rels")
        if not tags or relations not in archive.namelist():
            return
        targets = {each.Id: each.Target for each in get_dependents(archive, relations)}
        for tag in tags:
            link = {name: html.unescape(text) for name, _quote, text in _attribute(tag.decode())}
            if "ref" in link and (address := targets.get(link.get("id"))):
                yield _area(link["ref"]), "#".join(filter(None, [address, link.get("location")]))


def _is_hidden(line: Element, size: str) -> bool:
    return line.get("hidden") in ("1", "true") or is_flat(line.get(size))


def _area(reference: str) -> Area:
    left, top, right, bottom = (end or 1 for end in range_boundaries(reference))
    return Area(top, bottom, left - 1, right - 1)


def _as_ordinary(archive: zipfile.ZipFile) -> BinaryIO:
    """A copy of a Strict workbook's XML parts, in the namespaces that openpyxl knows."""
    copy, ordinary = io.BytesIO(), rb"http://schemas.openxmlformats.org/\1/2006/"
    with zipfile.ZipFile(copy, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as written:
        for name in dict.fromkeys(archive.namelist()):
            if not name.endswith((".xml", ".rels")):
                continue
            with archive.open(name) as old, written.open(name, "w", force_zip64=True) as new:
                carried = b""
                while chunk := old.read(_CHUNK_BYTES):
                    whole, mark, rest = chunk.rpartition(b">")
                    new.write(_strict_namespace.sub(ordinary, carried + whole + mark))
                    carried = rest
                new.write(carried)
    return copy
