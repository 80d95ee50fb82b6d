"""Splits a field's name into the words of `vocabulary.toml`."""

import re
import tomllib
import unicodedata
from collections.abc import Iterator
from functools import lru_cache
from itertools import product
from pathlib import Path
from typing import NamedTuple

from catalog.text.folding import key_of

_LATIN_WORD = re.compile(r"[A-Z]{2,}s(?![a-z])|[A-Z]+(?![a-z])|[A-Z]?[a-z]+")
_RUN = re.compile(r"([\0-\x7f]+)|[^\W\0-\x7f]+")
_PLURAL = re.compile(r"(?<=ss|ch)es$|(?<=[a-z]{2}[a-rt-z])s$")
_LONGEST_WORD = 24
_LONGEST_HAN_WORD = 8
_LONGEST_PHRASE = 3
_SHORT_PARTS = ("id", "no", "of", "by")


class Word(NamedTuple):
    # The name of the word's table in the vocabulary, or "" for a word that it lacks.
    kind: str
    label: str


@lru_cache(maxsize=4096)
def words_in(step: str) -> tuple[Word, ...]:
    """The words of a name, with the head last as in Chinese: "date of birth" gives birth, date."""
    words: list[Word] = []
    for run in _RUN.finditer(unicodedata.normalize("NFKC", step)):
        words += _latin_words(run[0]) if run[1] else reversed(list(_han_words_backwards(run[0])))
    return tuple(words)


@lru_cache(maxsize=4096)
def is_known(step: str, *, with_modifiers: bool = False) -> bool:
    """Whether the vocabulary has every word of the name. Han words may overlap, as in 典藏品."""
    harmless = _QUALIFIERS_AND_MODIFIERS if with_modifiers else _QUALIFIERS
    for run in _RUN.finditer(unicodedata.normalize("NFKC", step)):
        text = run[0]
        if run[1]:
            # Two letters are a code for a language or a table, and cannot say that it is secret.
            known = [
                bool(word.kind) or word.label in harmless or len(word.label) <= 2
                for word in _latin_words(text)
            ]
        else:
            known = [False] * len(text)
            for start, length in product(range(len(text)), range(1, _LONGEST_HAN_WORD + 1)):
                word = text[start : start + length]
                if key_of(word) in _VOCABULARY or key_of(word) in harmless:
                    known[start : start + length] = [True] * len(word)
        if not all(known):
            return False
    return True


def _latin_words(text: str) -> list[Word]:
    parts = [part for word in _LATIN_WORD.findall(text) for part in _parts_of(word.lower())]
    words: list[Word] = []
    head: list[Word] = []
    while parts:
        phrases = ("_".join(map(_singular, parts[:n])) for n in range(_LONGEST_PHRASE, 1, -1))
        phrase = next((each for each in phrases if each in _VOCABULARY), parts[0])
        del parts[: phrase.count("_") + 1]
        if phrase == "of":
            head, words = words + head, []
        elif len(phrase) > 1:
            words.append(_VOCABULARY.get(phrase, Word("", phrase)))
    return words + head


def _parts_of(word: str) -> list[str]:
    """Splits words that are run together, as in "objectid", and makes each one singular."""
    if parts := _known_parts(word):
        return parts
    ending = re.fullmatch("(.{3,})(name|title|url|phone|email)", word)
    return list(ending.groups()) if ending else [_singular(word)]


@lru_cache(maxsize=4096)
def _known_parts(word: str) -> list[str]:
    if known := [each for each in (word, _singular(word)) if each in _SPELLINGS]:
        return known[:1]
    for at in range(len(word) - 2, 2, -1) if len(word) <= _LONGEST_WORD else ():
        first, rest = _singular(word[:at]), word[at:]
        is_word = first in _SPELLINGS and (len(rest) > 2 or rest in _SHORT_PARTS)
        if is_word and (others := _known_parts(rest)):
            return [first, *others]
        if is_word and rest.startswith("of") and (others := _known_parts(rest[2:])):
            return [first, "of", *others]
    return []


def _singular(word: str) -> str:
    return _PLURAL.sub("", re.sub("ies$", "y", word)) if word != "series" else word


def _han_words_backwards(text: str) -> Iterator[Word]:
    end = len(text)
    while end:
        shortest = 1 if end == len(text) or text[end - 1] in "與及或の" else 2
        starts = range(max(0, end - _LONGEST_WORD), end - shortest + 1)
        start = next((at for at in starts if key_of(text[at:end]) in _VOCABULARY), None)
        if start is None:
            end -= 1
            yield Word("", text[end])
        else:
            yield _VOCABULARY[key_of(text[start:end])]
            end = start


def _spellings(word: str) -> tuple[str, ...]:
    if "_" not in word:
        return (key_of(word),)
    return "_".join(map(_singular, word.split("_"))), word.replace("_", "")


_TABLES = tomllib.loads(Path(__file__).with_name("vocabulary.toml").read_text(encoding="utf-8"))
_QUALIFIERS, _MODIFIERS = (
    {_singular(key_of(word)) for word in _TABLES.pop(table)[""].split()}
    for table in ("qualifier", "modifier")
)
_QUALIFIERS_AND_MODIFIERS = _QUALIFIERS | _MODIFIERS
_VOCABULARY = {
    spelling: Word(kind, label)
    for kind, labels in _TABLES.items()
    for label, others in labels.items()
    for word in (*label.split(), *others.split())
    for spelling in _spellings(word)
}
# The words that a run-together name may be made of. A short qualifier would match by chance.
_SPELLINGS = {*_VOCABULARY, *(word for word in _QUALIFIERS_AND_MODIFIERS if len(word) > 3)}
