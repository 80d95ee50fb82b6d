"""Turns a file's bytes into text.

The first of these that applies gives the encoding: a byte-order mark, text that is plainly UTF-8,
the mapping's `encoding`, an XML declaration, an HTTP header, and chardet's guess. A wrong guess is
caught later, by the `garbled-text` check.
"""

import codecs
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache, partial
from itertools import filterfalse
from typing import BinaryIO

from django.utils.translation import gettext as _

from catalog.errors import Refused
from importers.readers import limits
from importers.readers.source import ReadOptions

CHUNK = 1 << 16
UTF8, WESTERN = "utf-8", "cp1252"
# Python's "big5" lacks 恒 and 裏, which Windows writes.
BIG5 = "cp950"

_CANDIDATES = (UTF8, "utf-16-le", "utf-16-be", "big5", WESTERN, "gb18030", "cp932", "cp949")
# What programs really write when they say that a file is in one of these.
_AS_SAVED = {
    "big5": BIG5,
    "gb2312": "gb18030",
    "gbk": "gb18030",
    "shift_jis": "cp932",
    "euc_kr": "cp949",
    "iso8859-1": WESTERN,
    "ascii": UTF8,
    "utf-8-sig": UTF8,
    "utf-16": "utf-16-le",
    "utf-32": "utf-32-le",
}
_ALIASES = {"windows-950": BIG5, "x-windows-950": BIG5, "x-x-big5": BIG5}
_BYTE_ORDER_MARKS = {
    "\ufeff".encode(codec): codec
    for codec in (UTF8, "utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be", "gb18030")
}
_declaration = re.compile(rb"""\s*<\?xml[^>]*?encoding\s*=\s*["']([\w.:-]+)""").match
# A few characters in a code page may be valid UTF-8 by chance, but not the first nine of a file.
opens_as_utf8 = re.compile(
    rb"(?:[\0-\x7f]*+(?:[\xc2-\xdf]|[\xe0-\xef][\x80-\xbf]|[\xf0-\xf4][\x80-\xbf]{2})[\x80-\xbf]){9}"
).match
_ASCII = bytes(range(128))

# Where Windows puts Big5's user-defined characters (造字): first lead, last lead, first code point.
_USER_DEFINED = (
    (0xFA, 0xFE, 0xE000),
    (0x8E, 0xA0, 0xE311),
    (0x81, 0x8D, 0xEEB8),
    (0xC6, 0xC8, 0xF672),
)
_BIG5_TRAILS = bytes([*range(0x40, 0x7F), *range(0xA1, 0xFF)])


@dataclass(frozen=True)
class Text:
    """A file and its encoding. `chunks` and `lines` each start from the top of the file."""

    file: BinaryIO
    codec: str
    # The whole text, if the file is shorter than a chunk and decodes without error.
    whole: str | None = None

    def chunks(self) -> Iterator[str]:
        if self.whole is not None:
            yield self.whole
            return
        decoder, line = _decoder(self.codec), 1
        self.file.seek(0)
        try:
            for number, chunk in enumerate(iter(partial(self.file.read, CHUNK), b"")):
                text = decoder.decode(chunk)
                yield text if number else text.lstrip("\ufeff")
                line += text.count("\n")
            decoder.decode(b"", final=True)
        except UnicodeError as error:
            if isinstance(error, UnicodeDecodeError):
                line += error.object[: error.start].decode(self.codec, "replace").count("\n")
            message = _(
                "Line %(line)s is not valid %(encoding)s. The file is damaged or in another "
                "encoding: save it as UTF-8, or set “encoding” in the mapping."
            )
            raise Refused(message % {"line": line, "encoding": self.codec}) from None

    def lines(self) -> Iterator[str]:
        pending = ""
        for chunk in self.chunks():
            pending += chunk
            if "\n" in chunk or "\r" in chunk:
                # The last line may go on in the next chunk, if only with the LF of a CRLF.
                *whole, pending = io.StringIO(pending, newline="").readlines()
                yield from whole
            limits.check_line_length(len(pending))
        yield from io.StringIO(pending, newline="")


def text_of(file: BinaryIO, head: bytes, options: ReadOptions, charset: str = "") -> Text:
    """The text of a file. `head` is its first chunk, and `charset` what an HTTP header said."""
    codec = _codec_of(file, head, options, charset)
    if len(head) < CHUNK:
        # `Text.chunks` reports undecodable bytes, with their line.
        with suppress(UnicodeError):
            return Text(file, codec, head.decode(codec).lstrip("\ufeff"))
    return Text(file, codec)


def _codec_of(file: BinaryIO, head: bytes, options: ReadOptions, charset: str) -> str:
    stated = codec_named(options.encoding) if options.encoding else None
    if marked := marked_codec(head):
        return marked
    data = head if len(head) < CHUNK else _past_ascii(file)
    if opens_as_utf8(data) or (not stated and is_utf8(data)):
        return UTF8
    if stated:
        return stated
    # The bytes are not in a Unicode form, whatever a declaration or a header says.
    declaration = _declaration(head)
    declared = _codec_for(declaration[1].decode()) if declaration else None
    if declared and not declared.startswith("utf"):
        return declared
    if data.isascii():
        return UTF8
    # Many servers announce ISO-8859-1 whatever they send.
    served = _codec_for(charset)
    if served and not served.startswith("utf") and served != WESTERN:
        return served
    return guess_codec(data)


def _past_ascii(file: BinaryIO) -> bytes:
    """The file from its first non-ASCII chunk, since every candidate reads ASCII alike."""
    file.seek(0)
    chunks = iter(partial(file.read, CHUNK), b"")
    return next(filterfalse(bytes.isascii, chunks), b"") + file.read(3 * CHUNK)


def marked_codec(head: bytes) -> str | None:
    """The Unicode encoding that a byte-order mark, or the zero bytes of UTF-16, show."""
    for mark, codec in _BYTE_ORDER_MARKS.items():
        if head.startswith(mark):
            return codec
    return found if b"\0" in head and "16" in (found := _detect(head) or "") else None


def is_utf8(data: bytes) -> bool:
    """Whether the bytes are valid UTF-8 and not just ASCII. The last character may be cut."""
    try:
        return not _decoder(UTF8).decode(data).isascii()
    except UnicodeError:
        return False


def guess_codec(data: bytes, no_match: str = UTF8) -> str:
    """chardet's guess at a code page. If none fits, decoding as `no_match` reports the place."""
    data = data.lstrip(_ASCII)
    # chardet would rule Big5 out at a single user-defined character, so those are left out,
    # unless they are most of the text, as in Japanese. Other bytes must stay as they are.
    with suppress(UnicodeError):
        text = (decoder := _decoder(BIG5)).decode(data)
        wide = {each for each in text if not each.isascii()}
        odd = {c for c in wide if c.encode("big5hkscs", "ignore").decode(BIG5, "ignore") != c}
        if len(odd) * 2 <= len(wide):
            data = text.translate(dict.fromkeys(map(ord, odd))).encode(BIG5) + decoder.getstate()[0]
    return _detect(data) or no_match


def _detect(data: bytes) -> str | None:
    # It is slow to load, and a file in UTF-8 does not need it.
    import chardet

    found = chardet.detect(
        data, include_encodings=_CANDIDATES, no_match_encoding=None, compat_names=False
    )["encoding"]
    return BIG5 if found == "big5hkscs" else found


def codec_named(label: str) -> str:
    """The codec for a mapping's `encoding`. Refuses a name that is not known."""
    if codec := _codec_for(label):
        return codec
    raise Refused(
        _("“%(encoding)s” is not a known encoding. Try utf-8, big5, big5-hkscs or gb18030.")
        % {"encoding": label}
    )


@lru_cache(maxsize=64)
def _codec_for(label: str) -> str | None:
    label = label.strip().lower()
    try:
        name = codecs.lookup(_ALIASES.get(label, label)).name
        # These raise for a codec that gives no text, such as hex, or cannot stream, such as MARC-8.
        b"a\0\0\0".decode(name, "ignore")
        codecs.getincrementaldecoder(name)
    except (LookupError, ValueError):
        return None
    return _AS_SAVED.get(name, name)


def error_handler(codec: str) -> str:
    """The `errors` argument to decode with. In Big5 it reads user-defined characters."""
    return "unioncat-big5" if codec in (BIG5, "big5hkscs") else "strict"


def _decoder(codec: str) -> codecs.IncrementalDecoder:
    return codecs.getincrementaldecoder(codec)(error_handler(codec))


def _as_windows_reads_big5(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeDecodeError):
        raise error
    pair = error.object[error.start : error.start + 2]
    if len(pair) == 2 and pair[1] in _BIG5_TRAILS:
        if not (character := pair.decode(BIG5, "replace")).startswith("\ufffd"):
            return character, error.start + 2
        for first, last, base in _USER_DEFINED:
            if first <= pair[0] <= last:
                offset = (pair[0] - first) * len(_BIG5_TRAILS) + _BIG5_TRAILS.index(pair[1])
                return chr(base + offset), error.start + 2
    raise error


codecs.register_error("unioncat-big5", _as_windows_reads_big5)
