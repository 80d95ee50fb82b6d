"""Which encoding an ISO 2709 record is in. Leaders often misstate it, so the bytes decide."""

import re
from typing import BinaryIO

from django.utils.translation import gettext as _

from catalog.errors import Refused
from importers.readers.source import ReadOptions
from importers.readers.text import decoding, marc8
from importers.standards.marc import iso2709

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


class Charsets:
    """The encodings of a file's records: one legacy encoding, `usual`, mixed with UTF-8."""

    def __init__(self, file: BinaryIO, options: ReadOptions) -> None:
        if not options.encoding:
            self.usual = _detected(_legacy_fields(file))
        elif marc8.is_named_by(options.encoding):
            self.usual = marc8.NAME
        else:
            self.usual = decoding.codec_named(options.encoding)

    def codec_of(self, record: bytes) -> str:
        if record.isascii():
            return marc8.NAME if _ESCAPE.search(record) else decoding.UTF8
        # A few Han characters in a code page may be two-byte UTF-8 by chance.
        is_clear = self.usual == marc8.NAME or record[9:10] == b"a" or _THREE_BYTES.search(record)
        return decoding.UTF8 if is_clear and _is_utf8(record) else self.usual


def _is_utf8(record: bytes) -> bool:
    return bool(decoding.opens_as_utf8(record)) or decoding.is_utf8(record)


def _legacy_fields(file: BinaryIO) -> bytes:
    """The non-ASCII fields of the first records that are not in UTF-8."""
    sample, sound = bytearray(), 0
    for _offset, record in iso2709.records_in(file):
        if record.isascii() and not _ESCAPE.search(record):
            continue
        if _is_utf8(record):
            sound += 1
        elif not (sound and record[9:10] == b"a"):
            # Among records in UTF-8, one that claims to be so too is damaged.
            fields = record.split(iso2709.FIELD_END)[1:]
            sample += b"".join(f + b"\n" for f in fields if not f.isascii() or _ESCAPE.search(f))
        if len(sample) > decoding.CHUNK:
            break
    return bytes(sample)


def _detected(sample: bytes) -> str:
    """MARC's own character sets, which chardet does not know, or else its guess."""
    if not sample:
        return decoding.UTF8
    most = len(_HIGH.findall(sample)) * _MOSTLY
    if len(_ISO_5426.findall(sample)) > most * _MOSTLY:
        raise Refused(_("The records are in ISO 5426. Export them again in UTF-8."))
    if len(_HIGH.findall(b"".join(_ANSEL.findall(sample)))) >= most:
        return marc8.NAME
    if len(_ESCAPE.findall(sample)) > 1:
        return marc8.NAME
    return decoding.guess_codec(sample)
