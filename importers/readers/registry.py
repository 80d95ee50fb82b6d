"""The readers, in the order in which they are asked. A dialect needs no entry here."""

from collections.abc import Callable
from typing import BinaryIO, NamedTuple

from django.utils.translation import gettext as _

from importers.readers.dialect import BinaryDialect, declared
from importers.readers.files import signatures
from importers.readers.files.signatures import Kind
from importers.readers.nested.json_records import read_json
from importers.readers.nested.xml_records import read_xml
from importers.readers.refusals import not_records
from importers.readers.source import ReadOptions, Source
from importers.readers.tables.delimited import read_delimited
from importers.readers.tables.html_tables import is_html_table, read_html
from importers.readers.tables.spreadsheet_ml import is_spreadsheet_ml, read_spreadsheet_ml
from importers.readers.tables.workbook_files import read_compound_workbook, read_zipped_workbook
from importers.readers.text import codepages
from importers.readers.text.decoding import Text, text_of


class TextReader(NamedTuple):
    # Both are given the start of the text.
    recognises: Callable[[str], object]
    read: Callable[[Text, str, ReadOptions], Source]


def read_file(file: BinaryIO, head: bytes, options: ReadOptions) -> Source:
    """`head` is the file's first bytes. The rows can be read for as long as the file is open."""
    if dialect := binary_dialect_of(head):
        file.seek(0)
        return dialect.read(file, options)
    if read := FILE_READERS.get(signatures.kind_of(head)):
        return read(file, head, options)
    raise not_records()


def binary_dialect_of(head: bytes) -> BinaryDialect | None:
    for dialect in declared(BinaryDialect):
        if dialect.recognises(head):
            return dialect
    return None


def _read_text(file: BinaryIO, head: bytes, options: ReadOptions) -> Source:
    text = text_of(file, head, options)
    start = next(text.chunks())
    reader = next(each for each in TEXT_READERS if each.recognises(start))
    source = reader.read(text, start, options)
    if text.codec in (codepages.HONG_KONG_BIG5, codepages.WESTERN) and not options.encoding:
        source.add_note(
            _(
                "The file was read as %(encoding)s. If rare or accented characters look wrong, "
                "choose its encoding in the mapping."
            )
            % {"encoding": text.codec}
        )
    return source


FILE_READERS: dict[Kind, Callable[[BinaryIO, bytes, ReadOptions], Source]] = {
    Kind.ZIP: read_zipped_workbook,
    Kind.COMPOUND: read_compound_workbook,
    Kind.TEXT: _read_text,
}
TEXT_READERS = (
    TextReader(is_html_table, read_html),
    TextReader(is_spreadsheet_ml, read_spreadsheet_ml),
    TextReader(signatures.is_xml, read_xml),
    TextReader(signatures.is_json, read_json),
    TextReader(lambda start: True, read_delimited),
)
