"""Sorts the files of an upload into records, images, media and the rest."""

import os
import posixpath
import re
import zipfile
from collections.abc import Iterator
from enum import Enum, auto
from pathlib import Path
from typing import NamedTuple

from catalog.errors import Refused
from catalog.files.media.kinds import container_of, is_media_name, is_timed
from importers.readers import signatures
from importers.readers.decoding import CHUNK, marked_codec, text_of
from importers.readers.dialect import BinaryDialect, declared
from importers.readers.files.gathering import is_litter
from importers.readers.opening import binary_dialect_of
from importers.readers.signatures import Kind
from importers.readers.source import ReadOptions
from importers.readers.tables.delimited import looks_like_table
from importers.rows.values import field_key

_HEAD_BYTES = 8192
# A damaged or empty file with such a name must be refused, not passed over.
_RECORD_SUFFIXES = {"csv", "tsv", "tab", "xlsx", "xlsm", "xlsb", "xls", "ods"}
_RECORD_SUFFIXES |= {"xml", "json", "jsonl", "ndjson"}
# Text that travels with records, and could be mistaken for them.
_COMPANION_SUFFIXES = {"toml", "md", "rst", "ini", "log", "md5", "sha1", "sha256", "css", "js"}
_COMPANION_SUFFIXES |= {"xsd", "xsl", "xslt", "dtd", "xmp", "svg", "htm", "html"}
is_readme = re.compile(r"(read[ _-]?me|licen[cs]e|notes?|說明|讀我)(\.txt)?", re.I).fullmatch
# As an export of this site names a file.
_is_a_kept_name = re.compile(r"[0-9a-f]{32}").fullmatch
_CELL_ENDS = re.compile(r'[,;|\t"]')
_has_sentences = re.compile(r"[。？！，]|[a-z][.?!]\s").search
_LINES_ABOVE_RECORDS = 20
_numbers = re.compile(r"(\d+)")
_ITEM_MARKS = ("dublin_core.xml", "contents")
_WORKBOOK_STREAM = "Workbook\0".encode("utf-16-le")


class _Role(Enum):
    RECORDS = auto()
    PROSE = auto()  # Perhaps a table of one column, so it is read if nothing else holds records.
    IMAGE = auto()
    MEDIA = auto()
    OTHER = auto()


class SortedFiles(NamedTuple):
    """An upload's files by what they hold. Each list has 2.csv before 10.csv."""

    records: list[Path]
    images: list[Path]
    # Meant as sound, film, PDFs or transcripts, even if they are damaged.
    media: list[Path]
    # Not files such as Thumbs.db.
    others: list[Path]


def record_files(folder: Path, options: ReadOptions | None = None) -> list[Path]:
    return sorted_files(folder, options).records


def sorted_files(folder: Path, options: ReadOptions | None = None) -> SortedFiles:
    roles = [
        (path, _Role.MEDIA if _is_a_transcript(path, role, options) else role)
        for path, role in _roles(folder)
    ]
    # A read-me that comes with pictures is not a table of one column.
    is_note = all(is_readme(path.name) for path, role in roles if role is _Role.PROSE)
    present = {role for _path, role in roles}
    has_others = _Role.RECORDS in present or (is_note and present & {_Role.IMAGE, _Role.MEDIA})
    read = _Role.RECORDS if has_others else _Role.PROSE
    return SortedFiles(
        [path for path, role in roles if role is read],
        [path for path, role in roles if role is _Role.IMAGE],
        [path for path, role in roles if role is _Role.MEDIA],
        [path for path, role in roles if role not in (read, _Role.IMAGE, _Role.MEDIA)],
    )


def _is_a_transcript(path: Path, role: _Role, options: ReadOptions | None) -> bool:
    if not path.name.lower().endswith(".txt") or role not in (_Role.RECORDS, _Role.PROSE):
        return False
    if not (options and options.takes_media):
        return bool(_is_a_kept_name(path.stem))
    return not is_readme(path.name) and not has_fields(path, options)


def has_fields(path: Path, options: ReadOptions) -> bool:
    """Whether a .txt is a table or a form, whose private fields must not pass for a transcript.

    Speech may look like a table, so the mapping's headings decide.
    """
    if _is_a_kept_name(path.stem):
        return False
    with path.open("rb") as file:
        if binary_dialect_of(head := file.read(CHUNK)):
            return True
        if signatures.kind_of(head) is not Kind.TEXT:
            return False
        try:
            text = next(text_of(file, head, options).chunks(), "")[:_HEAD_BYTES]
        except Refused:
            return _role(path, False) is _Role.RECORDS
    if options.columns or options.passthrough:
        return len(options.columns) == 1 or _holds_records(text)
    if signatures.is_xml(text) or signatures.is_json(text):
        return True
    lines = text.splitlines()[: options.skip_rows + _LINES_ABOVE_RECORDS]
    rows = [_CELL_ENDS.split(line.replace(options.delimiter or ",", ",")) for line in lines]
    if (count := options.count_known(cell for row in rows for cell in row)) != 1:
        return count > 1
    # One heading may be any word of prose, unless it heads a table or a list of keys.
    cells = [field_key(cell) for cell in next(filter(options.count_known, rows)) if cell.strip()]
    if len(cells) > 1:
        return _holds_records(text)
    return cells[0] in map(field_key, options.key_fields) and not _has_sentences(text)


def _roles(folder: Path) -> Iterator[tuple[Path, _Role]]:
    with os.scandir(folder) as scan:
        entries = sorted(scan, key=lambda entry: natural_order(entry.name))
    is_an_item = _is_an_item(folder)
    for entry in entries:
        if is_litter(entry.name):
            continue
        path = folder / entry.name
        if entry.is_dir(follow_symlinks=False):
            yield from _roles(path)
        elif entry.is_file(follow_symlinks=False):
            yield path, _role(path, is_an_item)


def natural_order(name: str) -> tuple[list[str | int], str]:
    """A sort key that puts a.jpg before a_2.jpg, and that before a_10.jpg."""
    pieces: list[str | int] = _numbers.split(posixpath.splitext(name.casefold())[0])
    pieces[1::2] = map(int, pieces[1::2])
    return pieces, name


def _role(path: Path, is_in_an_item: bool) -> _Role:
    with path.open("rb", buffering=0) as file:
        head, suffix = file.read(_HEAD_BYTES), path.suffix[1:].lower()
    if suffix in _RECORD_SUFFIXES and not is_in_an_item and not signatures.is_image(head):
        return _Role.RECORDS
    kind = signatures.kind_of(head)
    if kind is not Kind.IMAGE and is_in_an_item and path.name != _ITEM_MARKS[0]:
        return _Role.OTHER
    if binary_dialect_of(head):
        return _Role.RECORDS
    if suffix in _RECORD_SUFFIXES or any(suffix in d.suffixes for d in declared(BinaryDialect)):
        return _Role.IMAGE if kind is Kind.IMAGE else _Role.RECORDS
    if kind is Kind.IMAGE:
        return _Role.IMAGE
    if kind in (Kind.ZIP, Kind.COMPOUND):
        return _Role.RECORDS if _is_workbook(path, kind) else _Role.OTHER
    if kind is not Kind.TEXT or suffix in _COMPANION_SUFFIXES or is_timed(path.name):
        return _Role.MEDIA if is_media_name(path.name) or container_of(path) else _Role.OTHER
    text = head.decode(marked_codec(head) or "latin-1", "ignore").lstrip("\ufeff")
    # A failed download leaves a web page or an error under the film's name.
    if is_media_name(path.name) and (signatures.is_xml(text) or not _holds_records(text)):
        return _Role.MEDIA
    return _Role.RECORDS if not is_readme(path.name) and _holds_records(text) else _Role.PROSE


def _is_an_item(folder: Path) -> bool:
    """Whether the folder is a DSpace item, which is one record whatever files it holds."""
    return all((folder / name).is_file() for name in _ITEM_MARKS)


def _holds_records(text: str) -> bool:
    if signatures.is_html(text):
        return False
    try:
        return bool(signatures.is_xml(text) or signatures.is_json(text) or looks_like_table(text))
    except Refused:
        return True


def _is_workbook(path: Path, kind: Kind) -> bool:
    if kind is Kind.COMPOUND:
        # A document may embed a workbook, so its own suffix is believed.
        is_document = path.suffix.lower() in (".doc", ".ppt", ".msg")
        return not is_document and _WORKBOOK_STREAM in path.read_bytes()
    try:
        with zipfile.ZipFile(path) as archive:
            return signatures.package_format(archive) in ("xlsx", "ods")
    except zipfile.BadZipFile:
        return True
