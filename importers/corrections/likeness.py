"""Finds the names and keywords that are one thing written in several ways, and merges them."""

import re
import unicodedata
from collections.abc import Collection, Iterator

from catalog.derived.keywords import KeywordPiece, keyword_pieces
from catalog.derived.people.creator_names import plain_names
from catalog.text.folding import fold
from importers.mapping import Mapping, passthrough
from importers.mapping.transforms import Split
from importers.rows.values import field_key

# Longer values are prose, in which no role or life date is looked for.
_LONGEST_NAME = 100
# These say something: a doubt, a share, a pitch, a lost character.
_MEANINGFUL_MARKS = frozenset("?%#*&@")
# Between digits, a mark or a gap tells 1.5 from 15. So does a sign, or an open end: -5, 1911-.
_OF_A_NUMBER = re.compile(r"(?<=\d)[\W_]+(?=\d)|(?<!\w)[-.](?=\d)|(?<=\d)[-~]$|(?<=\d)['\"′]+")
_DIGITS = re.compile(r"\d+")
_YEARS = re.compile(r"\d{3,4}")
_BRACKETED = re.compile(r"[(\[【〔]([^)\]】〕]*)")
_ORDINAL = re.compile(r"[第其之]?[一二三四五六七八九十]+[世代]?|[ivx]+|[js]r\.?|[父子大小]")
_NAMES = {"creator", "contributor"}


def likeness(value: str, *, is_name: bool) -> str:
    """The key that near-duplicate values share. Empty for a value that is like no other."""
    if is_name and len(value) <= _LONGEST_NAME:
        names = plain_names(value)
        if len(names) == 1 and not _loses_a_number(value, names[0]):
            value = names[0]
    # Folding alone would make 10² into 102.
    text = fold("".join(f"^{c}" if unicodedata.category(c) == "No" else c for c in value))
    text = _OF_A_NUMBER.sub(_spelt_out, text)
    return "".join(each for each in text if _counts(each))


def life_dates(value: str) -> str:
    """The first year beside a name. Namesakes whose years differ are different people."""
    return found[0] if (found := _YEARS.search(fold(value))) else ""


def _loses_a_number(value: str, name: str) -> bool:
    """Whether the plain name drops a number other than a year, as of 王明(2) or 陳三(二世)."""
    value, name = fold(value), fold(name)
    lost = set(_DIGITS.findall(value)) - set(_DIGITS.findall(name))
    if lost and not any(map(_YEARS.fullmatch, lost)):
        return True
    return any(_ORDINAL.fullmatch(each.strip()) for each in _BRACKETED.findall(value))


def _spelt_out(marks: re.Match[str]) -> str:
    """Encodes a number's punctuation as letters, so that it stays in the key."""
    text = re.sub("[‐-―−~〜]", "-", "".join(marks[0].split())) or " "
    return f"<{text.encode().hex()}>"


def _counts(character: str) -> bool:
    return character in _MEANINGFUL_MARKS or unicodedata.category(character)[0] not in "PZC"


class ValueLists:
    """Cuts one field's values where its rules split them, and where a facet does."""

    def __init__(self, mapping: Mapping, field: str) -> None:
        key = field_key(field)
        rules = [rule for rule in mapping.rules if key in map(field_key, rule.published_fields)]
        elements = {rule.element for rule in rules}
        if mapping.file.passthrough and (passed := passthrough.element_and_label(field)):
            elements.add(passed[0])
        self.holds_names = bool(elements & _NAMES)
        self._facet = "creator" if self.holds_names else "subject" * ("subject" in elements)
        splits = [each for rule in rules for each in rule.transforms if isinstance(each, Split)]
        marks = sorted({mark for each in splits for mark in each.value}, key=len, reverse=True)
        self._separator = re.compile(f"({'|'.join(map(re.escape, marks))})") if marks else None

    def items(self, value: str) -> list[str]:
        found = [piece.text for piece in self._pieces(value) if piece.is_keyword]
        return found or [value]

    def merged(self, value: str, old: Collection[str], new: str) -> str:
        """The value with `new` in place of each of `old`, without repeating it."""
        if value in old:
            return new
        pieces = list(self._pieces(value))
        if not any(piece.is_keyword and piece.text in old for piece in pieces):
            return value
        texts: list[str] = []
        has_new, item_end = False, 0
        for text, is_item in pieces:
            is_new = is_item and (text in old or text == new)
            if is_new and has_new:
                # Its separator goes with it, unless that holds text which is no item.
                between = "".join(texts[item_end:])
                if not any(map(str.isalnum, between)):
                    del texts[item_end:]
                    continue
            texts.append(new if is_new else text)
            has_new = has_new or is_new
            item_end = len(texts) if is_item else item_end
        return "".join(texts)

    def _pieces(self, value: str) -> Iterator[KeywordPiece]:
        parts = self._separator.split(value) if self._separator else [value]
        for place, part in enumerate(parts):
            if place % 2 or not (item := part.strip()):
                yield KeywordPiece(part, False)
            elif self._facet:
                yield from keyword_pieces(self._facet, part)
            else:
                before, _item, after = part.partition(item)
                yield from map(KeywordPiece, (before, item, after), (False, True, False))
