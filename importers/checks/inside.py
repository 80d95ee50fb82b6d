"""Checks the text inside a PDF or a transcript."""

import re

from catalog.files.media.text import Text, clock
from importers.checks.personal import personal_data_in
from importers.checks.text import garbled_text_in, is_suspect

# A quick scan that nearly every page passes.
_has_many_digits = re.compile(r"\d(?:\W{0,2}\d){8}").search
# As a form has them, one to a box.
_SPACED_OUT = re.compile(r"(?<![0-9A-Za-z])(?:[A-Z] [1289]|0 9)(?: \d){8}(?! ?\d)")
# Nearly every report gives an office's telephone and e-mail address, so those do not count.
_is_one_persons = re.compile(r"(?:886)?0?9\d{8}|[A-ZＡ-Ｚ]\d{9}").fullmatch


def numbers_in(text: Text) -> dict[str, str]:
    """Each mobile or identity number, with the page or the time at which it first comes."""
    found: dict[str, str] = {}
    for passage in text.passages():
        if not _has_many_digits(passage.text):
            continue
        place = {"pages": f"{passage.place:.0f}", "cues": clock(passage.place)}.get(text.kind, "")
        closed_up = _SPACED_OUT.sub(lambda run: run[0].replace(" ", ""), passage.text)
        for number in personal_data_in(closed_up):
            if _is_one_persons(bare(number)):
                found.setdefault(number, place)
    return found


def bare(number: str) -> str:
    """A number without its spaces and marks, and with ordinary digits."""
    return "".join(str(int(c)) if c.isdecimal() else c for c in number if c.isalnum())


def garbled_text_of(text: Text) -> str:
    """An excerpt around the first sign of a wrong encoding. ??? is only what nobody could hear."""
    lines = (passage.text.replace("?", "") for passage in text.passages())
    signs = (found for each in filter(is_suspect, lines) for found in garbled_text_in(each))
    return next(signs, "")
