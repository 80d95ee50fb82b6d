"""Opens a file with the reader that its content calls for."""

import os
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import BinaryIO

from django.utils.translation import gettext as _

from catalog.errors import Refused
from importers.readers import limits, signatures
from importers.readers.decoding import CHUNK, WESTERN, text_of
from importers.readers.dialect import BinaryDialect, declared
from importers.readers.json_records import read_json
from importers.readers.signatures import Kind
from importers.readers.source import ReadOptions, Source, naming, password_protected
from importers.readers.tables.delimited import read_delimited
from importers.readers.tables.html_tables import is_html_table, read_html
from importers.readers.tables.ods import read_ods
from importers.readers.tables.spreadsheet_ml import is_spreadsheet_ml, read_spreadsheet_ml
from importers.readers.xml_records import read_xml


@contextmanager
def open_source(path: Path, name: str, options: ReadOptions) -> Iterator[Source]:
    """Opens a file of records. Any bad content, now or among the rows, raises Refused."""
    with naming(name):
        file = path.open("rb")
    with file:
        with naming(name):
            limits.check_file_size(os.fstat(file.fileno()).st_size)
            source = _read_file(file, options)
        yield source.guarded(partial(naming, name))


def chosen_sheets(name: str, source: Source) -> Iterator[tuple[str, Source]]:
    """Yields the open source, then each further sheet that is to be read, each with its name.

    Where there are several sheets, a name is like `藏品.xlsx [陶瓷]`, so that a name and a row
    number still identify one row. Read each source to its end before asking for the next.
    """
    further = [sheet for sheet in source.other_sheets if sheet.is_chosen]
    yield name + _suffix(source.choices["sheet"]) if further else name, source
    for sheet in further:
        yield name + _suffix(sheet.name), sheet.open()


def path_in(name: str, choices: dict[str, str]) -> str:
    """The file's name without the sheet that `chosen_sheets` added to it."""
    return name.removesuffix(_suffix(choices["sheet"])) if "sheet" in choices else name


def _suffix(sheet: str) -> str:
    # Pictures are looked for in the folder of the name, so it must gain no slash.
    return " [{}]".format(re.sub(r"[/\\]", "／", sheet))


def reading_in_words(file_format: str, choices: dict[str, str]) -> str:
    """How a file was read, in the words that the workbench uses."""
    labels = {
        "encoding": _("Encoding"),
        "delimiter": _("Delimiter"),
        "sheet": _("Sheet"),
        "header_row": _("Row of headings"),
        "record": _("One record"),
    }
    choices = {key: _("a tab") if value == "\t" else value for key, value in choices.items()}
    shown = (f"{label} {choices[key]}" for key, label in labels.items() if key in choices)
    return " · ".join([file_format.upper(), *shown])


def binary_dialect_of(head: bytes) -> BinaryDialect | None:
    return next((each for each in declared(BinaryDialect) if each.recognises(head)), None)


def _read_file(file: BinaryIO, options: ReadOptions) -> Source:
    head = file.read(CHUNK)
    if dialect := binary_dialect_of(head):
        file.seek(0)
        return dialect.read(file, options)
    kind = signatures.kind_of(head)
    if kind is Kind.TEXT:
        return read_text(file, head, options)
    if kind is Kind.COMPOUND and "EncryptedPackage".encode("utf-16-le") in head:
        raise password_protected()
    with _damage_refused():
        return _read_workbook(file, kind, options).guarded(_damage_refused)


def read_text(file: BinaryIO, head: bytes, options: ReadOptions) -> Source:
    """Opens a text file, whose first chunk is `head`. Text of no other kind is taken for CSV."""
    text = text_of(file, head, options)
    start = next(text.chunks())
    if is_html_table(start):
        source = read_html(text, options)
    elif is_spreadsheet_ml(start):
        source = read_spreadsheet_ml(text, options)
    elif signatures.is_xml(start):
        source = read_xml(text, options)
    else:
        source = (read_json if signatures.is_json(start) else read_delimited)(text, start, options)
    if text.codec == WESTERN and not options.encoding:
        source.add_note(
            _(
                "The file was read as %(encoding)s. If rare or accented characters look wrong, "
                "choose its encoding in the mapping."
            )
            % {"encoding": text.codec}
        )
    return source


def _read_workbook(file: BinaryIO, kind: Kind, options: ReadOptions) -> Source:
    # xlrd and openpyxl take longer to load than most commands take to run.
    if kind is Kind.COMPOUND:
        from importers.readers.tables.xls import read_xls

        return read_xls(file, options)
    package = (
        signatures.package_format(archive := zipfile.ZipFile(file)) if kind is Kind.ZIP else ""
    )
    if package not in ("xlsx", "ods"):
        raise Refused(_("This is not a file of records: CSV, xlsx, xls, ods, XML, JSON or MARC."))
    if sum(member.file_size for member in archive.infolist()) > limits.MAX_FILE_BYTES:
        message = _("The workbook unpacks to more than %(limit)s GB.")
        raise Refused(message % {"limit": limits.MAX_FILE_BYTES // limits.GB})
    from importers.readers.tables.xlsx import read_xlsx

    return read_ods(archive, options) if package == "ods" else read_xlsx(file, archive, options)


@contextmanager
def _damage_refused() -> Iterator[None]:
    try:
        yield
    except Refused:
        raise
    # The workbook libraries meet damage with whatever error their parsing happens to hit.
    except Exception as error:
        if "encrypted" in str(error):
            raise password_protected() from error
        raise Refused(
            _(
                "The workbook is cut short, damaged, or of a kind that cannot be read. Save it "
                "again as an ordinary xlsx."
            )
        ) from error
