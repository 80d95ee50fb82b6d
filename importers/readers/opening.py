"""Opens a file with the reader that its content calls for."""

import os
import zipfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import BinaryIO

from django.utils.translation import gettext as _

from catalog.errors import Refused
from importers.readers import limits
from importers.readers.files import signatures
from importers.readers.files.signatures import Kind
from importers.readers.nested.json_records import read_json
from importers.readers.nested.xml_records import read_xml
from importers.readers.refusals import naming
from importers.readers.source import ReadOptions, Row, Source
from importers.readers.tables.delimited import read_delimited
from importers.readers.tables.ods import read_ods
from importers.readers.text import codepages
from importers.readers.text.decoding import CHUNK, text_of

_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")


@contextmanager
def open_source(path: Path, name: str, options: ReadOptions) -> Iterator[Source]:
    """Opens a file of records. Any bad content, now or among the rows, raises Refused."""
    with ExitStack() as stack:
        with naming(name):
            file = stack.enter_context(path.open("rb"))
            limits.check_file_size(os.fstat(file.fileno()).st_size)
            head = file.read(CHUNK)
            kind = signatures.kind_of(head)
            is_workbook = kind in (Kind.ZIP, Kind.COMPOUND)
            if is_workbook:
                with _damage_refused():
                    source = _workbook(file, head, kind, options)
            elif kind is Kind.TEXT:
                source = _text(file, head, options)
            else:
                raise _not_records()
        source.rows = _named(name, _undamaged(source.rows) if is_workbook else source.rows)
        yield source


def _text(file: BinaryIO, head: bytes, options: ReadOptions) -> Source:
    text = text_of(file, head, options)
    start = next(text.chunks())
    if signatures.is_html(start):
        raise Refused(
            _("This is a web page. If it holds a table, open it in Excel and save it as xlsx.")
        )
    if signatures.is_xml(start):
        source = read_xml(text, options)
    elif signatures.is_json(start):
        source = read_json(text, start, options)
    else:
        source = read_delimited(text, start, options)
    if text.codec in (codepages.HONG_KONG_BIG5, codepages.WESTERN) and not options.encoding:
        source.add_note(
            _(
                "The file was read as %(encoding)s. If rare or accented characters look wrong, "
                "set encoding in the mapping's [file] table."
            )
            % {"encoding": text.codec}
        )
    return source


def _workbook(file: BinaryIO, head: bytes, kind: Kind, options: ReadOptions) -> Source:
    # Imported here, since their libraries take longer to load than most commands take to run.
    from importers.readers.tables.xls import read_xls
    from importers.readers.tables.xlsx import read_xlsx

    if kind is Kind.COMPOUND:
        if _ENCRYPTED in head:
            raise _locked()
        return read_xls(file, options)
    archive = zipfile.ZipFile(file)
    package = signatures.package_format(archive)
    if package not in ("xlsx", "ods"):
        raise _not_records()
    if sum(member.file_size for member in archive.infolist()) > limits.MAX_FILE_BYTES:
        raise Refused(
            _("The workbook unpacks to more than %(limit)s GB.")
            % {"limit": limits.MAX_FILE_BYTES // limits.GB}
        )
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
            raise _locked() from error
        raise Refused(
            _(
                "The workbook is cut short, damaged, or of a kind that cannot be read. Save it "
                "again as an ordinary xlsx."
            )
        ) from error


def _undamaged(rows: Iterator[Row]) -> Iterator[Row]:
    with _damage_refused():
        yield from rows


def _named(name: str, rows: Iterator[Row]) -> Iterator[Row]:
    with naming(name):
        yield from rows


def _locked() -> Refused:
    return Refused(_("The file is protected by a password. Save a copy without one."))


def _not_records() -> Refused:
    return Refused(_("This is not a file of records: CSV, xlsx, xls, ods, XML or JSON."))
