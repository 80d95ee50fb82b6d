"""Strict Open XML, which differs from an ordinary xlsx in little but its namespaces."""

import io
import re
import zipfile
from typing import BinaryIO

_STRICT = b"http://purl.oclc.org/ooxml/"
_namespace = re.compile(rb"""(?<==["'])http://purl\.oclc\.org/ooxml/(\w+)/""")
_PART_BYTES = 1 << 20


def is_strict(archive: zipfile.ZipFile) -> bool:
    if "_rels/.rels" not in archive.namelist():
        return False
    with archive.open("_rels/.rels") as relations:
        return _STRICT in relations.read(_PART_BYTES)


def as_ordinary(archive: zipfile.ZipFile) -> BinaryIO:
    """A copy that openpyxl can read, kept packed and without its pictures."""
    copy = io.BytesIO()
    with zipfile.ZipFile(copy, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as written:
        for name in dict.fromkeys(archive.namelist()):
            if not name.endswith((".xml", ".rels")):
                continue
            with archive.open(name) as old, written.open(name, "w", force_zip64=True) as new:
                carried = b""
                while chunk := old.read(_PART_BYTES):
                    whole, mark, rest = chunk.rpartition(b">")
                    new.write(_renamed(carried + whole + mark))
                    carried = rest
                new.write(carried)
    return copy


def _renamed(xml: bytes) -> bytes:
    return _namespace.sub(rb"http://schemas.openxmlformats.org/\1/2006/", xml)
