"""ISO 2709: a leader, a directory of tags, and the fields, each with its terminator.

Terminators are trusted over lengths, which go wrong whenever a file is saved in another encoding.
Leaders often misstate the encoding too, so the bytes decide it.
"""

import re
from collections.abc import Iterator
from functools import partial
from itertools import accumulate, pairwise
from typing import BinaryIO

from django.utils.translation import gettext as _

from catalog.errors import Refused
from importers.readers import decoding, limits
from importers.readers.source import DamagedRecord
from importers.standards.marc import marc8
from importers.standards.marc.record import LEADER, Field, check_size

RECORD_END, FIELD_END, SUBFIELD = b"\x1d", b"\x1e", b"\x1f"

_LEADER_LENGTH, _ENTRY_LENGTH = 24, 12
# Beyond this a directory cannot give a field's place.
_LONGEST_ADDRESSED = 99_999
_ENTRY = re.compile(rb"([0-9A-Za-z ]{3})([0-9]{4})([0-9]{5})")
_START = re.compile(rb"[0-9 ]{5}[ -~]{19}[0-9A-Za-z ]{3}[0-9]{9}")
# Strict enough to be looked for in the middle of a record.
_INNER_START = re.compile(rb"[0-9]{5}[a-z]{2}[ -~]{3}22[0-9]{5}[ -~]{3}45[ -~]{2}[0-9]{12}")
# What editors and transfers leave around records: line ends, padding and a byte-order mark.
_FILLER = re.compile(rb"(?:[\0\t\r\n\x1a]|\xef\xbb\xbf| (?! {0,4}[a-z]))*+")

_MOSTLY = 0.9
_HIGH = re.compile(rb"[\x80-\xff]")
_ESCAPE = re.compile(rb"\x1b[$(),bgps-]")
# A diacritic before its letter, or a special letter by itself. Han characters come in runs.
_ANSEL = re.compile(
    rb"(?<![\x80-\xff])(?![\xa1-\xc8][@-`][\xa1-\xc8])(?=[\x80-\xff])[\x88\x89\xa1-\xc8]?"
    rb"(?:[\xe0-\xfb\xfe]{1,3}(?:[A-Za-z]|[\xa1-\xbd](?![\x80-\xff]))|(?![\x80-\xff]))"
)
# European UNIMARC has its diacritics where ANSEL has signs such as ©.
_ISO_5426 = re.compile(rb"(?<![\x80-\xff])[\xc1-\xd0][aceinosuzAE]")
_THREE_BYTES = re.compile(rb"[\xe1-\xef][\x80-\xbf]{2}")


def opens_with_records(head: bytes) -> bool:
    """Whether the file's first or second record starts as one should. A zip of them does not."""
    if FIELD_END not in head or b"\0" in head[:_LEADER_LENGTH]:
        return False
    return any(_START.match(_FILLER.sub(b"", each, 1)) for each in head.split(RECORD_END, 2)[:2])


def records_in(file: BinaryIO) -> Iterator[tuple[int, bytes]]:
    """Yields each record with its offset. One that is over the limit is cut just past it."""
    for offset, data in _terminated(file):
        # A record that has lost its end must not take the next one with it.
        start = len(data) - len(_FILLER.sub(b"", data, 1))
        others = [each.start() for each in _INNER_START.finditer(data, start + 1)]
        for begin, end in pairwise([start, *others, len(data)]):
            if begin < end:
                yield offset + begin, data[begin:end]


def _terminated(file: BinaryIO) -> Iterator[tuple[int, bytes]]:
    file.seek(0)
    offset, length, pending = 0, 0, b""
    for chunk in iter(partial(file.read, decoding.CHUNK), b""):
        *ends, rest = chunk.split(RECORD_END)
        for end in ends:
            yield offset, pending + end
            offset, length, pending = offset + length + len(end) + 1, 0, b""
        length += len(rest)
        if len(pending) <= limits.MAX_MARC_RECORD_BYTES:
            pending += rest
    yield offset, pending


def fields_of(data: bytes, usual: str) -> list[Field]:
    """Parses one record. Raises DamagedRecord."""
    check_size(len(data))
    codec = _codec_of(data, usual)
    if b"\n" in data.partition(FIELD_END)[0]:
        # The file was wrapped into lines of one length.
        data = data.translate(None, b"\r\n")
    start, *bodies = data.split(FIELD_END)
    leader, directory = start[:_LEADER_LENGTH], start[_LEADER_LENGTH:]
    entries = _ENTRY.findall(directory)
    if not entries or len(entries) * _ENTRY_LENGTH != len(directory):
        raise DamagedRecord(_("Its leader or its directory cannot be read."))
    if not bodies or bodies.pop().strip(b"\0\r\n\x1a ") or len(bodies) != len(entries):
        message = _("Its directory lists %(listed)d fields, and %(found)d are whole.")
        raise DamagedRecord(message % {"listed": len(entries), "found": len(bodies)})
    order = _order_of_bodies([(int(at), int(length)) for _tag, length, at in entries], bodies)
    return [
        Field(LEADER, leader.decode("ascii", "replace")),
        *(
            _field(entries[entry][0].decode(), body, codec)
            for entry, body in sorted(zip(order, bodies, strict=True))
        ),
    ]


def _order_of_bodies(spans: list[tuple[int, int]], bodies: list[bytes]) -> list[int]:
    """Which entry each field belongs to. Fields need not be stored in the directory's order."""
    listed = list(range(len(spans)))
    stored = sorted(listed, key=spans.__getitem__)
    starts = accumulate((spans[entry][1] for entry in stored), initial=0)
    if all(spans[entry][0] == start for entry, start in zip(stored, starts, strict=False)):
        return stored
    lengths = [len(body) + 1 for body in bodies]
    is_too_long = sum(lengths) > _LONGEST_ADDRESSED
    if stored == listed or is_too_long or lengths == [length for _at, length in spans]:
        return listed
    raise DamagedRecord(_("Its directory does not agree with its fields."))


def _field(tag: str, body: bytes, codec: str) -> Field:
    errors = decoding.error_handler(codec)
    try:
        start, *parts = [part.decode(codec, errors) for part in body.split(SUBFIELD)]
    except UnicodeError:
        message = _(
            "Field %(tag)s is not valid %(encoding)s. If the file is in another encoding, choose "
            "its encoding in the mapping."
        )
        raise DamagedRecord(message % {"tag": tag, "encoding": codec}) from None
    if len(body) > limits.MAX_VALUE_CHARACTERS:
        message = _("Field %(tag)s is longer than %(limit)s bytes.")
        raise DamagedRecord(message % {"tag": tag, "limit": f"{limits.MAX_VALUE_CHARACTERS:,}"})
    if not parts:
        return Field(tag, start)
    # Text before the first delimiter is kept as a subfield with no code.
    stray = [("", start[2:])] if start[2:].strip() else []
    return Field(tag, "", start[:2], stray + [(part[0], part[1:]) for part in parts if part])


def usual_codec(file: BinaryIO, stated: str) -> str:
    """The one legacy encoding that the file may mix with UTF-8."""
    if stated:
        return marc8.NAME if marc8.is_named_by(stated) else decoding.codec_named(stated)
    if not (fields := _legacy_fields(file)):
        return decoding.UTF8
    # chardet does not know MARC's own character sets.
    most = len(_HIGH.findall(fields)) * _MOSTLY
    if len(_ISO_5426.findall(fields)) > most * _MOSTLY:
        raise Refused(_("The records are in ISO 5426. Export them again in UTF-8."))
    is_ansel = len(_HIGH.findall(b"".join(_ANSEL.findall(fields)))) >= most
    has_escapes = len(_ESCAPE.findall(fields)) > 1
    return marc8.NAME if is_ansel or has_escapes else decoding.guess_codec(fields)


def _codec_of(record: bytes, usual: str) -> str:
    if record.isascii():
        return marc8.NAME if _ESCAPE.search(record) else decoding.UTF8
    # A few Han characters in a code page may be two-byte UTF-8 by chance.
    is_clear = usual == marc8.NAME or record[9:10] == b"a" or _THREE_BYTES.search(record)
    return decoding.UTF8 if is_clear and _is_utf8(record) else usual


def _is_utf8(record: bytes) -> bool:
    return bool(decoding.opens_as_utf8(record)) or decoding.is_utf8(record)


def _legacy_fields(file: BinaryIO) -> bytes:
    """The non-ASCII fields of the first records that are not in UTF-8."""
    found, sound = bytearray(), 0
    for _offset, record in records_in(file):
        if record.isascii() and not _ESCAPE.search(record):
            continue
        if _is_utf8(record):
            sound += 1
        elif not (sound and record[9:10] == b"a"):
            # Among records in UTF-8, one that claims to be so too is damaged.
            fields = record.split(FIELD_END)[1:]
            found += b"".join(f + b"\n" for f in fields if not f.isascii() or _ESCAPE.search(f))
        if len(found) > decoding.CHUNK:
            break
    # With its control characters, chardet would take it for binary.
    return bytes(found).replace(SUBFIELD, b" ")
