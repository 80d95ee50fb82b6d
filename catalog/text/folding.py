"""Gives every spelling of a character one form: case, width, accents and Han variants."""

import re
import unicodedata
from collections.abc import Callable
from functools import cache
from importlib.resources import files


def table_lines(name: str) -> list[str]:
    """The lines of one of this package's data files, without its comments."""
    lines = files(__package__).joinpath(name).read_text("utf-8").splitlines()
    return [line for line in lines if not line.startswith("#")]


# A line of the table is one class of characters, and its first stands for them all.
VARIANTS = {line[0]: line for line in table_lines("variants.txt")}
_STANDARD_FORM = {character: first for first, line in VARIANTS.items() for character in line}
VARIED_CHARACTERS = frozenset(_STANDARD_FORM)
# Letters whose accent Unicode does not count as one.
_PLAIN_LETTERS = str.maketrans(
    {"ø": "o", "đ": "d", "ł": "l", "ħ": "h", "ı": "i", "ɨ": "i", "ʉ": "u", "æ": "ae", "œ": "oe"}
)
BOPOMOFO_TONES = "ˉˊˇˋ˙˪˫"
_ACCENTS = re.compile("[\u0300-\u036f\u1ab0-\u1aff\u1dc0-\u1dff]")
_VARIATION_SELECTORS = re.compile("[\ufe00-\ufe0f\U000e0100-\U000e01ef]")
_VOICING_MARK = re.compile("[\u3099\u309a\uff9e\uff9f]")
_VOICED_KANA = re.compile(f".{_VOICING_MARK.pattern}")

_UNPRINTABLE = re.compile("[\0-\x08\x0e-\x1f\x7f\ud800-\udfff\ufffe\uffff]")


class CharacterTable(dict[int, str]):
    """A table for `str.translate` that works out each character when it first meets it."""

    def __init__(self, convert: Callable[[str], str]) -> None:
        self._convert = convert

    def __missing__(self, code: int) -> str:
        converted = self[code] = self._convert(chr(code))
        return converted


def fold_character(character: str) -> str:
    if character in BOPOMOFO_TONES:
        return character
    if unicodedata.category(character) in ("Cf", "Cs") or _VARIATION_SELECTORS.match(character):
        return ""
    lower = unicodedata.normalize("NFKD", character).casefold()
    plain = unicodedata.normalize("NFKC", _ACCENTS.sub("", lower)).translate(_PLAIN_LETTERS)
    return "".join(_STANDARD_FORM.get(part, part) for part in plain)


@cache
def foldable_characters() -> frozenset[str]:
    """Every character that folds to another, and a few that do not."""
    # Later planes hold only ideographs with no decomposition, tags and private use.
    characters = map(chr, [*range(0x20000), *range(0x2F800, 0x2FA20)])
    decomposed = {
        each for each in characters if unicodedata.decomposition(each) or each.casefold() != each
    }
    return VARIED_CHARACTERS | decomposed | set(map(chr, _PLAIN_LETTERS))


_FOLDED = CharacterTable(fold_character)
_KEYED = CharacterTable(lambda character: "".join(fold_character(character).split()))
_FOLDED_IN_PLACE = CharacterTable(
    lambda character: folded if len(folded := fold_character(character)) == 1 else character
)


def with_kana_composed(text: str) -> str:
    """Writes ｶﾞ as ガ, padded with a zero-width space so that offsets stay the same."""
    if not _VOICING_MARK.search(text):
        return text
    return _VOICED_KANA.sub(_composed, text)


def _composed(pair: re.Match[str]) -> str:
    kana = unicodedata.normalize("NFKC", pair[0])
    return f"{kana}\u200b" if len(kana) == 1 else pair[0]


def fold(text: str) -> str:
    return with_kana_composed(text).translate(_FOLDED)


def fold_in_place(text: str) -> str:
    """Folds only those characters that stay one character, so that offsets are the text's own."""
    return text.translate(_FOLDED_IN_PLACE)


def key_of(text: str) -> str:
    """What the spellings of one name or keyword have in common: folded, with no spaces."""
    return with_kana_composed(text).translate(_KEYED)


def printable(text: str) -> str:
    """Clears typed text of the characters that no page, index or XML file can hold."""
    return _UNPRINTABLE.sub(" ", text).strip()
