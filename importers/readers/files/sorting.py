"""Sorts the files of an upload into records, images, media and the rest."""

import os
import re
import zipfile
from enum import Enum, auto
from pathlib import Path

from catalog.errors import Refused
from catalog.media.kinds import is_media_name
from catalog.media.signatures import container_of
from importers.readers.dialects.base import BinaryDialect, declared
from importers.readers.files import signatures
from importers.readers.files.file_names import is_litter
from importers.readers.files.signatures import Kind
from importers.readers.registry import binary_dialect_of
from importers.readers.tables.delimited import looks_like_table
from importers.readers.text.decoding import marked_codec

_HEAD_BYTES = 8192
# A damaged or empty file with such a name must be refused, not passed over.
_RECORD_SUFFIXES = {"csv", "tsv", "tab", "xlsx", "xlsm", "xlsb", "xls", "ods"}
_RECORD_SUFFIXES |= {"xml", "json", "jsonl", "ndjson"}
# Text that travels with records, and could be mistaken for them.
_COMPANION_SUFFIXES = {"toml", "md", "rst", "ini", "log", "md5", "sha1", "sha256", "css", "js"}
_COMPANION_SUFFIXES |= {"xsd", "xsl", "xslt", "dtd", "xmp", "svg", "srt", "vtt", "htm", "html"}
_is_readme = re.compile(r"(read[ _-]?me|licen[cs]e|notes?|說明|讀我)(\.txt)?", re.I).fullmatch
_WORKBOOK_STREAM = "Workbook\0".encode("utf-16-le")


class _Role(Enum):
    RECORDS = auto()
    PROSE = auto()  # Perhaps a table of one column, so it is read if nothing else holds records.
    IMAGE = auto()
    MEDIA = auto()
    OTHER = auto()


def record_files(folder: Path) -> list[Path]:
    """The files that should hold records, in natural order."""
    return _sorted(folder)[0]


def other_files(folder: Path) -> list[Path]:
    """The files that are neither records, images nor an operating system's litter."""
    return _sorted(folder)[1]


def is_media(path: Path) -> bool:
    """Whether it is meant as a sound, a film or a PDF, even if it is damaged."""
    return _role(path) is _Role.MEDIA


def _sorted(folder: Path) -> tuple[list[Path], list[Path]]:
    roles = {path: _role(path) for path in _files(folder)}
    # Beside pictures, a note that calls itself one is no table of one column.
    is_note = all(_is_readme(path.name) for path, role in roles.items() if role is _Role.PROSE)
    present = set(roles.values())
    has_others = _Role.RECORDS in present or (is_note and present & {_Role.IMAGE, _Role.MEDIA})
    read = _Role.RECORDS if has_others else _Role.PROSE
    return (
        [path for path, role in roles.items() if role is read],
        [path for path, role in roles.items() if role not in (read, _Role.IMAGE)],
    )


def _files(folder: Path) -> list[Path]:
    with os.scandir(folder) as scan:
        entries = sorted(scan, key=lambda entry: _natural(entry.name))
    files = []
    for entry in entries:
        if is_litter(entry.name):
            continue
        if entry.is_dir(follow_symlinks=False):
            files.extend(_files(folder / entry.name))
        elif entry.is_file(follow_symlinks=False):
            files.append(folder / entry.name)
    return files


def _natural(name: str) -> tuple[list[str | int], str]:
    """2.csv comes before 10.csv, and a.csv before a (2).csv."""
    pieces = re.split(r"(\d+)", (name.rpartition(".")[0] or name).casefold())
    return [int(piece) if place % 2 else piece for place, piece in enumerate(pieces)], name


def _role(path: Path) -> _Role:
    with path.open("rb", buffering=0) as file:
        head = file.read(_HEAD_BYTES)
    kind, suffix = signatures.kind_of(head), path.suffix[1:].lower()
    if kind is not Kind.IMAGE and _belongs_to_an_item(path):
        return _Role.OTHER
    if binary_dialect_of(head):
        return _Role.RECORDS
    if suffix in _RECORD_SUFFIXES or any(suffix in d.suffixes for d in declared(BinaryDialect)):
        return _Role.IMAGE if kind is Kind.IMAGE else _Role.RECORDS
    if kind is Kind.IMAGE:
        return _Role.IMAGE
    if kind in (Kind.ZIP, Kind.COMPOUND):
        return _Role.RECORDS if _is_workbook(path, kind) else _Role.OTHER
    if kind is not Kind.TEXT or suffix in _COMPANION_SUFFIXES:
        return _Role.MEDIA if is_media_name(path.name) or container_of(path) else _Role.OTHER
    text = head.decode(marked_codec(head) or "latin-1", "ignore").lstrip("\ufeff")
    # A failed download leaves a web page or an error under the film's name.
    if is_media_name(path.name) and (signatures.is_xml(text) or not _holds_records(text)):
        return _Role.MEDIA
    return _Role.RECORDS if not _is_readme(path.name) and _holds_records(text) else _Role.PROSE


def _belongs_to_an_item(path: Path) -> bool:
    """In DSpace's Simple Archive Format, a folder is one record, whatever was deposited in it."""
    marks = ("dublin_core.xml", "contents")
    return path.name != marks[0] and all(path.with_name(name).is_file() for name in marks)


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
