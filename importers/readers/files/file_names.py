"""File names that were written on another system, made readable and safe here."""

import re
import struct
import zipfile
import zlib
from collections.abc import Sequence
from pathlib import PurePath

from django.utils.translation import gettext as _

from catalog.errors import Refused
from importers.readers import limits
from importers.readers.text import codepages

_UTF8_FLAG = 0x800
_UNICODE_PATH_FIELD = 0x7075
_LONGEST_NAME_BYTES = 240
_LITTER = {"__macosx", ".ds_store", "thumbs.db", "ehthumbs.db", "desktop.ini", ".git", ".svn"}
_drive = re.compile(r"^[A-Za-z]:(?=[/\\])")
_controls = re.compile("[\x00-\x1f]")


def is_litter(name: str) -> bool:
    return name.lower() in _LITTER or name.startswith(("~$", "._", ".~lock."))


def decoded(names: Sequence[bytes]) -> list[str]:
    """Names from one system share a code page, so they are weighed together."""
    legacy = {name for name in names if not _is_utf8(name)}
    if not legacy:
        return [name.decode() for name in names]
    ranking = codepages.ranked(b"\n".join(sorted(legacy)[:1000]))
    for codec in [*(codec for _oddness, codec in ranking), codepages.HONG_KONG_BIG5]:
        try:
            errors = codepages.error_handler(codec)
            return [name.decode(codec if name in legacy else "utf-8", errors) for name in names]
        except UnicodeError:
            continue
    return [name.decode("cp437" if name in legacy else "utf-8") for name in names]


def member_names(members: Sequence[zipfile.ZipInfo]) -> list[str]:
    return decoded([_stored_name(member) for member in members])


def safe_parts(name: str) -> list[str]:
    """The folders and file name of a zip's member, all inside the zip's own folder."""
    # Only after decoding: the second byte of 許 and 功 in Big5 is a backslash.
    parts = _controls.sub("_", _drive.sub("", name)).replace("\\", "/").split("/")
    if ".." in parts:
        raise Refused(_("“%(name)s” points outside the upload.") % {"name": name})
    limits.check_nesting(len(parts))
    return [shortened(part) for part in parts if part not in ("", ".")] or ["_"]


def shortened(name: str) -> str:
    """A name that fitted in Big5 may be too long for the file system in UTF-8."""
    if len(name.encode()) <= _LONGEST_NAME_BYTES:
        return name
    suffix = PurePath(name).suffix[:10]
    return name.encode()[: _LONGEST_NAME_BYTES - 40].decode(errors="ignore") + suffix


def _stored_name(member: zipfile.ZipInfo) -> bytes:
    if member.flag_bits & _UTF8_FLAG:
        return member.orig_filename.encode()
    name, extra = member.orig_filename, member.extra
    stored = name.encode() if name.isascii() else name.encode("cp437")
    while len(extra) >= 4:
        field, size = struct.unpack("<HH", extra[:4])
        if field == _UNICODE_PATH_FIELD and extra[5:9] == struct.pack("<I", zlib.crc32(stored)):
            return extra[9 : 4 + size]
        extra = extra[4 + size :]
    return stored


def _is_utf8(name: bytes) -> bool:
    return name.isascii() or name.decode(errors="ignore").encode() == name
