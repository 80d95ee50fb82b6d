"""The kinds of sound, film and document, and what a name or an address says of its own."""

import re
from typing import Literal, NamedTuple

from catalog.content import is_web_url

Kind = Literal["audio", "video", "document"]


class Format(NamedTuple):
    kind: Kind
    media_type: str
    # Whether browsers play it, given the usual codecs.
    plays: bool = False


# A kept file's suffix comes from its content, so this also gives the type that it is served as.
FORMATS = {
    "pdf": Format("document", "application/pdf"),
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
_OTHER_SPELLINGS = {"m4v": "mp4", "mpeg": "mpg", "vob": "mpg", "mts": "m2ts", "asf": "wmv"}
_OTHER_SPELLINGS |= {"rmvb": "rm", "oga": "ogg", "opus": "ogg", "aif": "aiff"}
# A last step with a colon is a wiki's page about a file, as in /wiki/File:Kite.webm.
_FILE_OF_ADDRESS = re.compile(r"(?i)https?://[^/?#]+[^?#]*/((?:(?!%3A)[^/?#:;])*)(?:[?#;]|\Z)")


def file_name_of(reference: str) -> str:
    """Empty for an address that ends in none."""
    if not is_web_url(reference):
        return reference
    return found[1] if (found := _FILE_OF_ADDRESS.match(reference)) else ""


def suffix_of(reference: str) -> str:
    """A key of FORMATS, or empty."""
    _stem, dot, suffix = file_name_of(reference).lower().rpartition(".")
    suffix = _OTHER_SPELLINGS.get(suffix, suffix)
    return suffix if dot and suffix in FORMATS else ""


def kind_of(reference: str) -> Kind | None:
    """Of one of a record's media. None for a link that does not tell, such as a site's page."""
    return FORMATS[suffix].kind if (suffix := suffix_of(reference)) else None


def is_media_name(reference: str) -> bool:
    return bool(suffix_of(reference))


def has_cover(reference: str) -> bool:
    """Every delivered film and document has."""
    return not is_web_url(reference) and kind_of(reference) in ("video", "document")
