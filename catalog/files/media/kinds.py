"""The formats of sound, film and documents, told from a name, an address or the first bytes."""

import re
from pathlib import Path
from typing import Literal, NamedTuple

from catalog.content import is_web_url

Kind = Literal["audio", "video", "document", "transcript"]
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
_TAG = re.compile(rb"ID3[\x02-\x04]..([\x00-\x7f]{4})", re.DOTALL).match


class Format(NamedTuple):
    kind: Kind
    media_type: str
    # Whether browsers play it, given the usual codecs.
    plays: bool = False


# A kept file's suffix comes from its content, so this also gives the type that it is served as.
FORMATS = {
    "pdf": Format("document", "application/pdf"),
    "vtt": Format("transcript", "text/vtt; charset=utf-8"),
    "srt": Format("transcript", "text/plain; charset=utf-8"),
    "txt": Format("transcript", "text/plain; charset=utf-8"),
    "mp4": Format("video", "video/mp4", plays=True),
    "webm": Format("video", "video/webm", plays=True),
    "mov": Format("video", "video/quicktime", plays=True),
    "mkv": Format("video", "video/x-matroska"),
    "ogv": Format("video", "video/ogg"),
    "avi": Format("video", "video/x-msvideo"),
    "wmv": Format("video", "video/x-ms-wmv"),
    "mpg": Format("video", "video/mpeg"),
    "m2ts": Format("video", "video/mp2t"),
    "flv": Format("video", "video/x-flv"),
    "rm": Format("video", "application/vnd.rn-realmedia"),
    "mxf": Format("video", "application/mxf"),
    "mp3": Format("audio", "audio/mpeg", plays=True),
    "m4a": Format("audio", "audio/mp4", plays=True),
    "aac": Format("audio", "audio/aac", plays=True),
    "wav": Format("audio", "audio/wav", plays=True),
    "flac": Format("audio", "audio/flac", plays=True),
    "ogg": Format("audio", "audio/ogg", plays=True),
    "weba": Format("audio", "audio/webm", plays=True),
    "mka": Format("audio", "audio/x-matroska"),
    "aiff": Format("audio", "audio/aiff"),
    "wma": Format("audio", "audio/x-ms-wma"),
    "ra": Format("audio", "audio/vnd.rn-realaudio"),
}
_TRANSCRIPTS = ("vtt", "srt", "txt")
_OTHER_SPELLINGS = {"m4v": "mp4", "mpeg": "mpg", "vob": "mpg", "mts": "m2ts", "asf": "wmv"}
_OTHER_SPELLINGS |= {"rmvb": "rm", "oga": "ogg", "opus": "ogg", "aif": "aiff"}
# A last step with a colon is a wiki's page about a file, as in /wiki/File:Kite.webm.
_FILE_OF_ADDRESS = re.compile(r"(?i)https?://[^/?#]+[^?#]*/((?:(?!%3A)[^/?#:;])*)(?:[?#;]|\Z)")


def file_name_of(reference: str) -> str:
    """The name itself, or the file name that an address ends in. Empty if it ends in none."""
    if not is_web_url(reference):
        return reference
    return found[1] if (found := _FILE_OF_ADDRESS.match(reference)) else ""


def suffix_of(reference: str) -> str:
    """The key of FORMATS that a name or an address ends in, or empty."""
    _stem, dot, suffix = file_name_of(reference).lower().rpartition(".")
    suffix = _OTHER_SPELLINGS.get(suffix, suffix)
    # A linked transcript is not read, and so is a link like any other.
    is_known = suffix in FORMATS and not (suffix in _TRANSCRIPTS and is_web_url(reference))
    return suffix if dot and is_known else ""


def kind_of(reference: str) -> Kind | None:
    """The kind that a name or an address shows. None for a link such as a video site's page."""
    return FORMATS[suffix].kind if (suffix := suffix_of(reference)) else None


def is_media_name(reference: str) -> bool:
    """Whether its ending shows it to be media. A .txt may as well be records, or a note."""
    return suffix_of(reference) not in ("", "txt")


def may_be_media(reference: str) -> bool:
    return bool(suffix_of(reference))


def is_transcript_name(reference: str) -> bool:
    return suffix_of(reference) in _TRANSCRIPTS


def is_timed(reference: str) -> bool:
    return suffix_of(reference) in ("vtt", "srt")


def has_text(reference: str) -> bool:
    """Whether it is a delivered PDF or transcript, each of which is read for its text."""
    return not is_web_url(reference) and kind_of(reference) in ("document", "transcript")


def has_cover(reference: str) -> bool:
    """Whether it is a delivered film or document, each of which has a cover picture."""
    return not is_web_url(reference) and kind_of(reference) in ("video", "document")


def container_of(path: Path) -> str:
    """Tells a sound, film or PDF by its first bytes. Gives a key of _SIGNATURES, or empty."""
    head, is_tagged = head_of(path)
    names = (name for name, pattern in _SIGNATURES.items() if re.match(pattern, head, re.DOTALL))
    name = next(names, "")
    return "mp3" if is_tagged and name not in ("aac", "flac") else name


def head_of(path: Path) -> tuple[bytes, bool]:
    """The file's first bytes after any ID3 tag, and whether it has such a tag."""
    with path.open("rb") as file:
        tag = _TAG(file.read(10))
        length = sum(byte << 7 * at for at, byte in enumerate(reversed(tag[1]))) if tag else 0
        file.seek(tag.end() + length if tag else 0)
        return file.read(_HEAD_BYTES), tag is not None
