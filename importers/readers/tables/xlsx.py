"""Excel workbooks since 2007, streamed by openpyxl, which keeps each cell's number format."""

import html
import re
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator
from functools import cache, partial
from typing import IO, Any, BinaryIO, NamedTuple

import openpyxl
from openpyxl.packaging.relationship import get_dependents
from openpyxl.styles.numbers import BUILTIN_FORMATS, BUILTIN_FORMATS_MAX_SIZE, is_date_format
from openpyxl.utils import range_boundaries
from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

from importers.readers import limits
from importers.readers.source import ReadOptions, Source
from importers.readers.tables.cells import cell_text, has_era_year
from importers.readers.tables.headers import GridRow
from importers.readers.tables.links import Links, formula_links
from importers.readers.tables.sheets import Sheet, read_workbook
from importers.readers.tables.strict import as_ordinary, is_strict
from importers.readers.tables.workbooks import (
    Merge,
    Merges,
    column_run,
    is_flat,
    note_formula_without_value,
)

_merge = re.compile(rb"""mergeCell\s+ref=["']([A-Z]{1,3}\d+:[A-Z]{1,3}\d+)["']""")
_formula_without_value = re.compile(
    rb'<c r="([A-Z]+)\d+"(?![^>]*t="str")[^>]*><f\b[^>]*(?:/>|>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>'
)
_escaped_control = re.compile(r"_x(00[01][0-9A-Fa-f])_")
_link = re.compile(rb"""hyperlink((?:\s+[\w:]+=(?:"[^"<]*"|'[^'<]*'))++)\s*/?>""")
_attribute = re.compile(r"""(\w+)=(["'])(.*?)\2""").findall
# Built in, and spelt differently in each country. A value below 1 is a time of day.
_ASIAN_DATES = frozenset([*range(27, 37), *range(50, 59), *range(71, 82)])
_OVERLAP = 16_384


class _Survey(NamedTuple):
    """What streaming a sheet reports too late, or not at all."""

    merges: set[Merge]
    links: set[tuple[Merge, str]]
    # The column of the first formula with no result.
    uncalculated: str


class _RowParser(WorkSheetParser):
    """Gives only the cells that a row has, where a worksheet would pad it out to the last one."""

    def parse_cell(self, element: Any) -> dict[str, Any]:
        cell: dict[str, Any] = super().parse_cell(element)
        if (formula := element.find(FORMULA_TAG)) is not None:
            text = (formula.text or "").upper()
            if "HYPERLINK" in text or (not text and formula.get("si") in self.shared_formulae):
                parsed = self.parse_formula(element)  # type: ignore[no-untyped-call]
                cell["formula"] = getattr(parsed, "text", parsed)
        return cell


def read_xlsx(file: BinaryIO, archive: zipfile.ZipFile, options: ReadOptions) -> Source:
    if is_strict(archive):
        archive = zipfile.ZipFile(file := as_ordinary(archive))
    # openpyxl warns of the styles and extensions it leaves out, none of which is data.
    with warnings.catch_warnings(action="ignore"):
        book = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
    survey = cache(partial(_survey, archive))
    sheets = [
        Sheet(sheet.title, sheet.sheet_state == "visible", partial(_grid, sheet, survey))
        for sheet in book.worksheets
    ]
    return read_workbook("xlsx", sheets, options)


def _grid(sheet: Any, survey: Callable[[str], _Survey], source: Source) -> Iterator[GridRow]:
    found = survey(sheet._worksheet_path)
    if found.uncalculated:
        note_formula_without_value(source, found.uncalculated)
    merges, links, book = Merges(found.merges), Links(found.links), sheet.parent
    formats = {at: _format_of(book, style.numFmtId) for at, style in enumerate(book._cell_styles)}
    dates = {at for at, each in formats.items() if is_date_format(each) or has_era_year(each)}
    with sheet._get_source() as xml:
        parser = _RowParser(
            xml, sheet._shared_strings, True, book.epoch, dates, book._timedelta_formats
        )
        for number, row in parser.parse():
            limits.check_sheet_row(number)
            if parser.column_dimensions:
                source.hidden_columns = set(_hidden_columns(parser.column_dimensions.values()))
                parser.column_dimensions.clear()
            said = parser.row_dimensions.pop(str(number), {})
            is_hidden = said.get("hidden") in ("1", "true") or is_flat(said.get("ht"))
            texts = {
                cell["column"] - 1: _text(cell["value"], formats.get(cell["style_id"], ""))
                for cell in row
                if cell["value"] not in (None, "")
            }
            cells = [texts.get(column, "") for column in range(max(texts, default=-1) + 1)]
            filled = merges.fill(number, cells)
            formulas = {cell["column"] - 1: cell["formula"] for cell in row if "formula" in cell}
            addresses = formula_links(source, formulas, number, cells) | links.of_row(number, cells)
            yield filled._replace(links=addresses, is_hidden=is_hidden)


def _hidden_columns(runs: Iterable[dict[str, str]]) -> Iterator[int]:
    for run in runs:
        if run.get("hidden") in ("1", "true") or is_flat(run.get("width")):
            first = int(run["min"]) - 1
            yield from column_run(first, int(run.get("max", run["min"])) - first)


def _format_of(book: Any, format_id: int) -> str:
    if format_id >= BUILTIN_FORMATS_MAX_SIZE:
        own = book._number_formats[format_id - BUILTIN_FORMATS_MAX_SIZE :][:1]
        return str(own[0] or "") if own else ""
    return "yyyy-mm-dd" if format_id in _ASIAN_DATES else BUILTIN_FORMATS.get(format_id, "")


def _text(value: object, number_format: str) -> str:
    if not isinstance(value, str):
        return cell_text(value, number_format)
    if "_x" in value:
        return _escaped_control.sub(lambda match: chr(int(match[1], 16)), value)
    return value


def _survey(archive: zipfile.ZipFile, member: str) -> _Survey:
    merges, links, uncalculated = set[Merge](), set[bytes](), ""
    with archive.open(member) as xml:
        for window in _windows(xml):
            merges.update(_area(each.decode()) for each in _merge.findall(window))
            links.update(_link.findall(window))
            if not uncalculated and b"<f" in window:
                match = _formula_without_value.search(window)
                uncalculated = match[1].decode() if match else ""
    return _Survey(merges, set(_links(archive, member, links)), uncalculated)


def _links(archive: zipfile.ZipFile, member: str, tags: set[bytes]) -> Iterator[tuple[Merge, str]]:
    """Those that lead out of the workbook."""
    folder, _slash, name = member.rpartition("/")
    relations = f"{folder}/_rels/{name}.rels"
    if not tags or relations not in archive.namelist():
        return
    targets = {each.Id: each.Target for each in get_dependents(archive, relations)}
    for tag in tags:
        said = {name: html.unescape(text) for name, _quote, text in _attribute(tag.decode())}
        if "ref" in said and (address := targets.get(said.get("id"))):
            yield _area(said["ref"]), "#".join(filter(None, [address, said.get("location")]))


def _area(reference: str) -> Merge:
    left, top, right, bottom = (end or 1 for end in range_boundaries(reference))
    return Merge(top, bottom, left - 1, right - 1)


def _windows(xml: IO[bytes]) -> Iterator[bytes]:
    window = b""
    while chunk := xml.read(1 << 20):
        window = window[-_OVERLAP:] + chunk
        yield window
