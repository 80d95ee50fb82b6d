"""Settles a text file's encoding, and streams its text."""

import codecs
import io
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import chain
from typing import BinaryIO

from django.utils.translation import gettext as _

from catalog.errors import Refused
from importers.readers import limits
from importers.readers.source import ReadOptions
from importers.readers.text import codepages

CHUNK = 1 << 16
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    ("\ufeff".encode("gb18030"), "gb18030"),
)
_ANY_MARK = tuple(mark for mark, _codec in _MARKS)
_declaration = re.compile(rb"""\s*<\?xml[^>]*?encoding\s*=\s*["']([\w.:-]+)""")
_CLEAR_LEAD = 2


@dataclass(frozen=True)
class Text:
    """A file whose encoding is settled. Each way of reading it starts from the top."""

    file: BinaryIO
    codec: str
    # All of a short file, if it is sound.
    whole: str | None = None

    def chunks(self) -> Iterator[str]:
        return self._streamed() if self.whole is None else iter((self.whole,))

    def _streamed(self) -> Iterator[str]:
        decoder = self._decoder()
        self.file.seek(0)
        try:
            yield decoder.decode(self.file.read(CHUNK)).lstrip("\ufeff")
            while chunk := self.file.read(CHUNK):
                yield decoder.decode(chunk)
            decoder.decode(b"", final=True)
        except UnicodeError:
            raise self._undecodable() from None

    def lines(self) -> Iterator[str]:
        return chain.from_iterable(self._runs_of_lines())

    def _runs_of_lines(self) -> Iterator[Iterable[str]]:
        pending = ""
        for chunk in self.chunks():
            pending += chunk
            if "\n" in chunk or "\r" in chunk:
                # The last line may go on in the next chunk, if only with the LF of a CRLF.
                *whole, pending = io.StringIO(pending, newline="").readlines()
                yield whole
            if len(pending) > limits.MAX_LINE_CHARACTERS:
                raise Refused(
                    _("The file has a line longer than %(limit)s characters.")
                    % {"limit": f"{limits.MAX_LINE_CHARACTERS:,}"}
                )
        yield io.StringIO(pending, newline="")

    def _decoder(self) -> codecs.IncrementalDecoder:
        return codecs.getincrementaldecoder(self.codec)(codepages.error_handler(self.codec))

    def _undecodable(self) -> Refused:
        decoder, line = self._decoder(), 1
        self.file.seek(0)
        for chunk in iter(partial(self.file.read, CHUNK), b""):
            try:
                line += decoder.decode(chunk).count("\n")
            except UnicodeDecodeError as error:
                line += error.object[: error.start].decode(self.codec, "replace").count("\n")
                break
        return Refused(
            _(
                "Line %(line)s is not valid %(encoding)s. The file is damaged or in another "
                "encoding: save it as UTF-8, or choose its encoding in the mapping."
            )
            % {"line": line, "encoding": self.codec}
        )


def marked_codec(head: bytes) -> str | None:
    """The codec shown by a byte-order mark, or by the zero bytes of UTF-16."""
    if head.startswith(_ANY_MARK):
        return next(codec for mark, codec in _MARKS if head.startswith(mark))
    if b"\0" not in head:
        return None
    for codec in ("utf-16-le", "utf-16-be"):
        text = head[:4096].decode(codec, "ignore")
        in_step = sum(map(text.count, ",;\t\n\r<>{}"))
        as_bytes = sum(map(head[:4096].count, b",;\t\n\r<>{}"))
        if "\0" not in text and in_step * 3 > as_bytes:
            return codec
    return None


def text_of(file: BinaryIO, head: bytes, options: ReadOptions, charset: str = "") -> Text:
    """`charset` is what an HTTP header said. Whatever the file says of itself comes first."""
    codec = _codec_of(file, head, options, charset)
    if len(head) < CHUNK:
        try:
            return Text(file, codec, head.decode(codec).lstrip("\ufeff"))
        except UnicodeError:
            pass
    if codec == codepages.BIG5_AS_SAVED and not options.encoding:
        return Text(file, codepages.HONG_KONG_BIG5 if _needs_hong_kong_characters(file) else codec)
    return Text(file, codec)


def _codec_of(file: BinaryIO, head: bytes, options: ReadOptions, charset: str) -> str:
    stated = codec_named(options.encoding) if options.encoding else None
    if marked := marked_codec(head):
        return marked
    sample = _sample(file, head)
    # Text in a code page is next to never valid UTF-8, whatever a setting left over may say.
    if not sample.isascii() and is_utf8(sample, strictly=bool(stated)):
        return "utf-8"
    codec = stated or _declared(head) or _served_as(charset, sample)
    return codec or ("utf-8" if sample.isascii() else code_page(sample, options))


def codec_named(label: str) -> str:
    if codec := codepages.codec_for(label):
        return {"utf-16": "utf-16-le", "utf-32": "utf-32-le"}.get(codec, codec)
    raise Refused(
        _("“%(encoding)s” is not a known encoding. Try utf-8, big5, big5-hkscs or gb18030.")
        % {"encoding": label}
    )


def _declared(head: bytes) -> str | None:
    """An XML declaration's encoding, unless it names a Unicode form that the bytes are not in."""
    match = _declaration.match(head)
    codec = codepages.codec_for(match[1].decode()) if match else None
    return None if codec is None or codec.startswith("utf") else codec


def _served_as(charset: str, sample: bytes) -> str | None:
    """A header's charset, unless it is one that servers announce whatever they send."""
    codec = codepages.codec_for(charset) if charset else None
    if codec is None or codec.startswith("utf") or sample.isascii():
        return None
    if codec == codepages.WESTERN:
        oddness = {each: score for score, each in codepages.ranked(sample)}
        return codec if oddness[codec] - min(oddness.values()) < _CLEAR_LEAD else None
    return codec


def _sample(file: BinaryIO, head: bytes) -> bytes:
    """The first stretch of the file that is not plain ASCII."""
    if len(head) < CHUNK:
        return head
    file.seek(0)
    for chunk in iter(partial(file.read, CHUNK), b""):
        if not chunk.isascii():
            return chunk + file.read(CHUNK) + file.readline(CHUNK)
    return b""


def is_utf8(sample: bytes, *, strictly: bool) -> bool:
    """A few damaged bytes do not make UTF-8 something else; they are reported by line."""
    text = codecs.utf_8_decode(sample, "replace", False)[0]
    if not strictly and "\ufffd" not in text:
        return not text.isascii()
    damaged = text.count("\ufffd") - sample.count("\ufffd".encode())
    beyond_ascii = len(text) - len(text.encode("ascii", "ignore"))
    if strictly:
        # Two-byte sequences alone do occur by chance in a short GB or Big5 file.
        return not damaged and beyond_ascii > 8
    return beyond_ascii > damaged * 4


def code_page(sample: bytes, options: ReadOptions) -> str:
    ranking = codepages.ranked(sample)
    names = [key for key in options.known_keys if not key.isascii()]
    found = {codec: _count_in(sample.decode(codec, "replace"), names) for _odd, codec in ranking}
    most = max(found.values())
    (oddness, best), *rivals = [score for score in ranking if found[score[1]] == most]
    close = [codec for other, codec in rivals if other - oddness < _CLEAR_LEAD]
    garbled = not most and oddness * 4 > sum(byte > 0x7F for byte in sample)
    if not close and not garbled:
        return best
    raise Refused(
        _(
            "The encoding cannot be told from the file; it may be %(candidates)s. Save it as "
            "UTF-8, or choose its encoding in the mapping."
        )
        % {"candidates": " / ".join([best, *(close or [codec for _odd, codec in rivals])])}
    )


def _count_in(text: str, keys: list[str]) -> int:
    squeezed = "".join(text[:8192].casefold().split())
    return sum(key in squeezed for key in keys)


def _needs_hong_kong_characters(file: BinaryIO) -> bool:
    return not _decodes(file, codepages.BIG5_AS_SAVED) and _decodes(file, codepages.HONG_KONG_BIG5)


def _decodes(file: BinaryIO, codec: str) -> bool:
    decoder = codecs.getincrementaldecoder(codec)()
    file.seek(0)
    try:
        for chunk in iter(partial(file.read, CHUNK), b""):
            decoder.decode(chunk)
    except UnicodeError:
        return False
    return True
