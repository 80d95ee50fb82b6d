"""Tells a sound, film or PDF by its first bytes."""

import re
from pathlib import Path

_HEAD_BYTES = 512
# By the name of FFmpeg's reader. No other is ever used: some would open further files or addresses.
_SIGNATURES = {
    "pdf": rb"(?:\xef\xbb\xbf)?\s*%PDF-",
    # HEIC and AVIF pictures have the same boxes.
    "mov": rb"....ftyp(?!hei|hev|mif|msf|avi|crx)|\x00...(?:moov|wide|free|skip)|....mdat",
    "matroska": rb"\x1a\x45\xdf\xa3",
    "ogg": rb"OggS\x00",
    "flac": rb"fLaC",
    "wav": rb"(?:RIFF|RF64|BW64)....WAVE",
    "avi": rb"RIFF....AVI ",
    "aiff": rb"FORM....AIF[FC]",
    "asf": rb"\x30\x26\xb2\x75",
    "flv": rb"FLV\x01",
    "rm": rb"\.RMF\x00",
    "mxf": rb"\x06\x0e\x2b\x34\x02\x05",
    "mpeg": rb"\x00\x00\x01\xba",
    "mpegts": rb"(?:\x47.{187}){2}\x47|(?:....\x47.{187}){2}....\x47",
    "aac": rb"\xff[\xf0\xf1\xf8\xf9]",
    "mp3": rb"\xff[\xe2\xe3\xf2-\xf5\xfa-\xfd]",
}
_MATCHERS = {name: re.compile(pattern, re.DOTALL).match for name, pattern in _SIGNATURES.items()}
_TAG = re.compile(rb"ID3[\x02-\x04]..([\x00-\x7f]{4})", re.DOTALL).match


def container_of(path: Path) -> str:
    """Empty if the file is none of these."""
    with path.open("rb") as file:
        head = file.read(_HEAD_BYTES)
        if not (tag := _TAG(head)):
            return _named(head)
        length = sum(byte << 7 * place for place, byte in enumerate(reversed(tag[1])))
        file.seek(tag.end() + length)
        tagged = _named(file.read(_HEAD_BYTES))
    return tagged if tagged in ("aac", "flac") else "mp3"


def _named(head: bytes) -> str:
    return next((name for name, matches in _MATCHERS.items() if matches(head)), "")
