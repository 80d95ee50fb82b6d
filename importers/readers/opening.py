"""Opens a file with the reader that its content calls for.

`FILE_READERS` and `TEXT_READERS` list the readers. A dialect needs no entry in either.
"""

import os
import re
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import BinaryIO

from django.utils.translation import gettext as _

from catalog.errors import Refused
from importers.readers import limits
from importers.readers.dialect import BinaryDialect, declared
from importers.readers.files import signatures
from importers.readers.files.signatures import Kind
from importers.readers.nested.json_records import read_json
from importers.readers.nested.xml_records import read_xml
from importers.readers.refusals import naming, not_records, password_protected
from importers.readers.source import ReadOptions, Source
from importers.readers.tables.delimited import read_delimited
from importers.readers.tables.html_tables import is_html_table, read_html
from importers.readers.tables.ods import read_ods
from importers.readers.tables.spreadsheet_ml import is_spreadsheet_ml, read_spreadsheet_ml
from importers.readers.text.decoding import CHUNK, WESTERN, text_of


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
    if read := FILE_READERS.get(signatures.kind_of(head)):
        return read(file, head, options)
    raise not_records()


def _read_text(file: BinaryIO, head: bytes, options: ReadOptions) -> Source:
    text = text_of(file, head, options)
    start = next(text.chunks())
    read = next((read for recognises, read in TEXT_READERS if recognises(start)), read_delimited)
    source = read(text, start, options)
    if text.codec == WESTERN and not options.encoding:
        source.add_note(
            _(
                "The file was read as %(encoding)s. If rare or accented characters look wrong, "
                "choose its encoding in the mapping."
            )
            % {"encoding": text.codec}
        )
    return source


def _read_compound_workbook(file: BinaryIO, head: bytes, options: ReadOptions) -> Source:
    # xlrd and openpyxl take longer to load than most commands take to run.
    from importers.readers.tables.xls import read_xls

    if "EncryptedPackage".encode("utf-16-le") in head:
        raise password_protected()
    with _damage_refused():
        return read_xls(file, options).guarded(_damage_refused)


def _read_zipped_workbook(file: BinaryIO, head: bytes, options: ReadOptions) -> Source:
    from importers.readers.tables.xlsx import read_xlsx

    with _damage_refused():
        archive = zipfile.ZipFile(file)
        package = signatures.package_format(archive)
        if package not in ("xlsx", "ods"):
            raise not_records()
        if sum(member.file_size for member in archive.infolist()) > limits.MAX_FILE_BYTES:
            message = _("The workbook unpacks to more than %(limit)s GB.")
            raise Refused(message % {"limit": limits.MAX_FILE_BYTES // limits.GB})
        is_ods = package == "ods"
        source = read_ods(archive, options) if is_ods else read_xlsx(file, archive, options)
    return source.guarded(_damage_refused)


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


# Each reader is given the open file, its first chunk and the options.
FILE_READERS = {
    Kind.ZIP: _read_zipped_workbook,
    Kind.COMPOUND: _read_compound_workbook,
    Kind.TEXT: _read_text,
}
# A test of the text's first chunk, and the reader to use if it passes. Any other text is CSV.
TEXT_READERS: tuple[tuple[Callable[[str], object], Callable[..., Source]], ...] = (
    (is_html_table, read_html),
    (is_spreadsheet_ml, read_spreadsheet_ml),
    (signatures.is_xml, read_xml),
    (signatures.is_json, read_json),
)
