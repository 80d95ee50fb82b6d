"""Tells what a file is from its first bytes."""

import re
import zipfile
from enum import Enum, auto

from importers.readers.decoding import marked_codec


class Kind(Enum):
    IMAGE = auto()
    OTHER = auto()  # Sound, video, documents, and archives that are not zips.
    ZIP = auto()
    COMPOUND = auto()  # The container of old Office files: xls, doc, Thumbs.db.
    BINARY = auto()
    TEXT = auto()


_SIGNATURES = {
    Kind.ZIP: rb"PK\x03\x04|PK\x05\x06|PK\x07\x08",
    Kind.COMPOUND: rb"\xd0\xcf\x11\xe0|\x09[\x00\x02\x04\x08][\x04-\x10]\x00",
    Kind.IMAGE: (
        rb"\xff\xd8\xff|\x89PNG\r\n|GIF8[79]a|II[*+]\x00|MM\x00[*+]|RIFF....WEBP"
        rb"|BM....\x00\x00\x00\x00|\x00\x00\x00\x0cjP  |\xff\x4f\xff\x51"
        rb"|\x00...ftyp(?:hei[cxms]|hev[cxms]|mif[12]|msf1|avi[fs])"
    ),
    Kind.OTHER: (
        rb"%PDF-|%!PS|\{\\rtf|Rar!\x1a|7z\xbc\xaf|\x1f\x8b\x08|ID3[\x02-\x04]|OggS\x00|fLaC[\x00\x80]"
        rb"|RIFF....(?:WAVE|AVI )|\x00...(?:ftyp|moov)|\x1a\x45\xdf\xa3|\x30\x26\xb2\x75|8BPS\x00"
        rb"|\x00\x01\x00\x00Standard (?:Jet|ACE)|SQLite format 3\x00"
    ),
}
_MATCHERS = {kind: re.compile(pattern, re.DOTALL).match for kind, pattern in _SIGNATURES.items()}
_CONTROLS = bytes([*range(9), *range(14, 26), *range(27, 32)])
_STRAY_CONTROLS = 4

is_zip, is_image = _MATCHERS[Kind.ZIP], _MATCHERS[Kind.IMAGE]
is_xml = re.compile(r"\s*<(?:\?|!|[^\W\d][\w:.-]*(?:\s|/?>(?![,;\t|]\S*[,;\t|\r\n])))").match
is_json = re.compile(r'\s*(?:\{\s*["}]|\[\s*(?:[\[{]|\]\s*$))').match
is_html = re.compile(
    r"\s*(?:<\?xml[^>]*>\s*)?(?:<!--.*?-->\s*)?<(?:!doctype\s+html|html|meta\s|table[\s>]\s*[^>]*>?\s*<tr)",
    re.IGNORECASE | re.DOTALL,
).match


def kind_of(head: bytes) -> Kind:
    for kind, matches in _MATCHERS.items():
        if matches(head):
            return kind
    controls = len(head) - len(head.translate(None, _CONTROLS))
    if controls > max(_STRAY_CONTROLS, len(head) // 25) and not marked_codec(head):
        return Kind.BINARY
    return Kind.TEXT


def package_format(archive: zipfile.ZipFile) -> str:
    """What a zip really is: "xlsx", "ods", some other "document", or a plain "zip"."""
    names = set(archive.namelist())
    if "[Content_Types].xml" in names:
        return "xlsx" if any(name.startswith("xl/") for name in names) else "document"
    if "mimetype" in names and any(name.startswith("META-INF/") for name in names):
        with archive.open("mimetype") as mimetype:
            return "ods" if b"opendocument.spreadsheet" in mimetype.read(100) else "document"
    return "zip"
