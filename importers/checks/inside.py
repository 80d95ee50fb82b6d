"""Checks the text inside a PDF or a transcript."""

import re
import unicodedata

from catalog.files.media.text import Text, clock
from importers.checks.personal import has_its_check_digit, personal_data_in
from importers.checks.text import garbled_text_in, is_suspect

# A quick scan that nearly every page passes.
_has_many_digits = re.compile(r"\d(?:\W{0,3}\d){8}").search
# As a form has them, one to a box.
_SPACED_OUT = re.compile(r"(?<![0-9A-Za-z])(?:[A-Z] [1289]|0 9)(?: \d){8}(?! ?\d)")
# Nearly every report gives an office's telephone and e-mail address, so those do not count.
_is_one_persons = re.compile(r"(?:886)?0?9\d{8}|[A-Z]\d{9}").fullmatch
_GAP = r"(?:\s?[-‐-—−.]\s?|\s)?"
_IDENTITY = rf"[A-Z]{_GAP}[1289](?:{_GAP}\d){{8}}"
_MOBILE = rf"(?:0|886{_GAP}0?){_GAP}9(?:{_GAP}\d){{8}}"
# After its label, a number counts however it is typed or wrapped.
_LABELLED = re.compile(
    rf"(?:身[分份]證|統一[編證]號|居留證|\b(?:ID|identity)\b)\D{{0,12}}?(?<![A-Z])({_IDENTITY})(?!\d)"
    rf"|(?:手機|電話|行動|\b(?:mobile|cell|phone|tel)\b)\D{{0,12}}?({_MOBILE})(?!\d)",
    re.ASCII | re.IGNORECASE,
)
# Without one, only a wrapped line or the usual groups are closed up.
_BROKEN = re.compile(
    r"(?<![\w.-])(?:[A-Z](?=[\d\s]{10}(?!\d))\d+\s\d+|09\d\d ?- ?\d{3} ?- ?\d{3})(?![\w-])",
    re.ASCII,
)
# How much of two neighbouring passages can hold a label and its number.
_SEAM = 60
_FOLIO = re.compile(r"(?i)第|共|頁|\b(?:page|of|p|[ivx]+)\b|[\W\d]")
_LAST_FOLIO = re.compile(r"\s(?:- ?)?\d{1,3}(?: ?-)?$")
_LONGEST_STAMP = 60


def numbers_in(text: Text) -> dict[str, str]:
    """Each mobile or identity number, with the page or the time at which it first comes."""
    found: dict[str, tuple[str, str]] = {}
    tail = earlier = ""
    for passage in text.passages():
        place = {"pages": f"{passage.place:.0f}", "cues": clock(passage.place)}.get(text.kind, "")
        head = passage.text[:_SEAM]
        # A page's own number may stand between the two halves.
        for end in dict.fromkeys(
            [tail, _LAST_FOLIO.sub("", tail) if text.kind == "pages" else tail]
        ):
            for digits, number in _numbers(f"{end} {head}").items():
                if digits not in _numbers(end) | _numbers(head):
                    found.setdefault(digits, (number, earlier))
        for digits, number in _numbers(passage.text).items():
            found.setdefault(digits, (number, place))
        tail, earlier = f"{tail} {passage.text}"[-_SEAM:], place
    return dict(found.values())


def _numbers(text: str) -> dict[str, str]:
    """Each number as it is written, by its bare form."""
    if not _has_many_digits(text):
        return {}
    closed_up = _BROKEN.sub(_closed_up, _SPACED_OUT.sub(_closed_up, text))
    numbers = list(personal_data_in(closed_up))
    for identity, mobile in _LABELLED.findall(unicodedata.normalize("NFKC", text)):
        if mobile or has_its_check_digit(bare(identity)):
            numbers.append(" ".join((identity or mobile).split()))
    found: dict[str, str] = {}
    for number in numbers:
        if _is_one_persons(bare(number)):
            found.setdefault(bare(number), number)
    return found


def _closed_up(run: re.Match[str]) -> str:
    return "".join(run[0].split())


def is_a_scan(text: Text, pages: int) -> bool:
    """Whether nearly all of a PDF's pages have no words, but for their number or a stamp."""
    worded: set[str | float] = set()
    for page in text.passages():
        if len(page.text) > _LONGEST_STAMP:
            worded.add(page.place)
        elif words := _FOLIO.sub("", page.text):
            worded.add(words)
        if len(worded) * 10 > pages:
            return False
    return True


def bare(number: str) -> str:
    """A number without its spaces and marks, and with ordinary digits."""
    plain = unicodedata.normalize("NFKC", number).upper()
    return "".join(str(int(c)) if c.isdecimal() else c for c in plain if c.isalnum())


def garbled_text_of(text: Text) -> str:
    """An excerpt around the first sign of a wrong encoding. ??? is only what nobody could hear."""
    lines = (passage.text.replace("?", "") for passage in text.passages())
    signs = (found for each in filter(is_suspect, lines) for found in garbled_text_in(each))
    return next(signs, "")
