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

# What only searches and keys take for one. Dates and licences are read without this.
_LARGE_KANA = str.maketrans("ァィゥェォッャュョヮヵヶ", "アイウエオツヤユヨワカケ")
_ALIKE: dict[int, int | str] = {
    **_LARGE_KANA,
    **{code: _LARGE_KANA.get(code + 0x60, code + 0x60) for code in range(ord("ぁ"), ord("ゖ") + 1)},
    **str.maketrans(dict.fromkeys("·‧・•∙⋅", ".")),
}
REPEATING_MARKS = "々〻ゝゞヽヾ"
_BY_NEIGHBOURS = re.compile(f"[{REPEATING_MARKS}˙\u3099\u309a\uff9e\uff9f]")
_REPEATED = re.compile(
    "([ぁ-ゖァ-ヺｦ-ﾝ\u3400-\u9fff\uf900-\ufaff\U00020000-\U0003ffff])"
    f"((?:[ \u3000\u200b\ufe00-\ufe0f\U000e0100-\U000e01ef]?[{REPEATING_MARKS}])+)"
)
# Away from Zhuyin, its light tone is typed for the dot in a name.
_TONE_AS_A_DOT = re.compile("(?<![ㄅ-ㄯㆠ-ㆿ])˙(?![ㄅ-ㄯㆠ-ㆿ])")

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


def searched_character(character: str) -> str:
    """Folds it, and also takes hiragana and small kana for katakana, and all dots for one."""
    return fold_character(character).translate(_ALIKE)


@cache
def foldable_characters() -> frozenset[str]:
    """Every character that folds to another, and a few that do not."""
    # Later planes hold only ideographs with no decomposition, tags and private use.
    characters = map(chr, [*range(0x20000), *range(0x2F800, 0x2FA20)])
    decomposed = {
        each for each in characters if unicodedata.decomposition(each) or each.casefold() != each
    }
    return VARIED_CHARACTERS | decomposed | set(map(chr, [*_PLAIN_LETTERS, *_ALIKE]))


_FOLDED = CharacterTable(fold_character)
_KEYED = CharacterTable(lambda character: "".join(searched_character(character).split()))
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


def spelt_out(text: str) -> str:
    """Settles what depends on its neighbours, and keeps the offsets: 佐々木 is 佐佐木."""
    if not _BY_NEIGHBOURS.search(text):
        return text
    return _REPEATED.sub(_repeated, _TONE_AS_A_DOT.sub("·", with_kana_composed(text)))


def _repeated(found: re.Match[str]) -> str:
    plain = undotted(found[1])
    voiced = unicodedata.normalize("NFKC", f"{plain}\u3099")[0]
    return found[0].translate(str.maketrans(REPEATING_MARKS, found[1] * 2 + (plain + voiced) * 2))


def undotted(character: str) -> str:
    """A kana without its voicing mark, as official papers had it until 1945."""
    return unicodedata.normalize("NFD", character)[0] if "ぁ" <= character <= "ヺ" else character


def fold(text: str) -> str:
    return with_kana_composed(text).translate(_FOLDED)


def fold_in_place(text: str) -> str:
    """Folds only those characters that stay one character, so that offsets are the text's own."""
    return text.translate(_FOLDED_IN_PLACE)


def key_of(text: str) -> str:
    """What the spellings of one name or keyword have in common: folded, with no spaces."""
    return spelt_out(text).translate(_KEYED)


def printable(text: str) -> str:
    """Clears typed text of the characters that no page, index or XML file can hold."""
    return _UNPRINTABLE.sub(" ", text).strip()
