"""Reads the file names and addresses that a source field refers to."""

import re

# For a regular expression.
PICTURE_ENDINGS = "jpe?g|png|gif|tiff?|webp|bmp|jp2|hei[cf]|hif|avif"

_MARKS = "|｜;；\n"
_MARK = re.compile(f"[{_MARKS}]")
_ADDRESS = re.compile(r"https?://", re.IGNORECASE)
_BEFORE_ADDRESS = re.compile(rf"[{_MARKS}][^\S\n]*(?=https?://)", re.IGNORECASE)
_PICTURE = re.compile(rf"\.(?:{PICTURE_ENDINGS})\Z", re.IGNORECASE)
_STEP_END = re.compile(r"[?#&/]")


def may_be_several(text: str) -> bool:
    return _MARK.search(text) is not None


def is_picture_name(text: str) -> bool:
    return _PICTURE.search(text) is not None


def looks_like_picture(reference: str) -> bool:
    """Whether it is a picture's name, or an address such as /a.tif/full or /get?file=a.jpg&s=2."""
    steps = _STEP_END.split(reference) if _ADDRESS.match(reference) else [reference]
    return any(map(is_picture_name, steps))


def references_in(text: str) -> list[str]:
    """Splits a text. An address may hold a bar or a semicolon, so only another address ends it."""
    *others, last = _BEFORE_ADDRESS.split(text)
    runs = [run.strip().rstrip(_MARKS + " ") for run in others] + [last.strip()]
    pieces = (each for run in runs for each in ([run] if _ADDRESS.match(run) else _MARK.split(run)))
    return [piece for each in pieces if (piece := each.strip())]
