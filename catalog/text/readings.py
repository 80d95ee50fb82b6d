"""Mandarin syllables in pinyin, with ü as v, read from Han characters, pinyin or Wade-Giles."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import chain, islice, product

from catalog.text.folding import VARIANTS, fold, table_lines

# Toneless pinyin, one for each character.
Sounds = tuple[str, ...]

MOST_SYLLABLES = 6
_MOST_READINGS = 24
_LONGEST_SYLLABLE = 6

# In order. Wade-Giles is taken without its apostrophes and accents, which visitors leave out.
_TO_WADE_GILES = (
    ("^([zc]h|sh|r)i$", r"\1ih"),
    ("^[zc]i$", "tzu"),
    ("^si$", "ssu"),
    ("^er$", "erh"),
    ("^([gkh])e$", r"\1o"),
    ("^([gk])ui$", r"\1uei"),
    ("^([dtnlzcsr]|[zc]h)uo$", r"\1o"),
    ("^you$", "yu"),
    ("^yi$", "i"),
    ("(?<=[iy])an$", "en"),
    ("(?<=[iyuv])e$", "eh"),
    ("ong$", "ung"),
    ("v", "u"),
    ("^[zc](?!h)", "ts"),
    ("^(?:zh|j|q)", "ch"),
    ("^x", "hs"),
    ("^r", "j"),
    ("^b", "p"),
    ("^d", "t"),
    ("^g", "k"),
)
_ALSO_IN_WADE_GILES = {"szu": "si", "yi": "yi", "ke": "ge", "he": "he", "o": "e", "lee": "li"}
# Sounds that many in Taiwan say alike, and so type alike.
_CONFUSED = (
    ("^([zcs])h", r"\1"),
    ("^([zcs])(?!h)", r"\1h"),
    ("([ie]n)g$", r"\1"),
    ("([ie]n)$", r"\1g"),
    ("^bo$", "po"),
    ("^po$", "bo"),
)


def syllable_of(character: str) -> str:
    """A character's usual reading without its tone. Empty if it has none."""
    return usual_syllables().get(character, "")


def syllables_of(character: str) -> tuple[str, ...]:
    """The toneless readings of a character and of its variants, the usual one first."""
    variants = VARIANTS.get(fold(character), fold(character))
    found = [syllable_of(each) for each in (character, *variants)]
    found += [syllable for each in variants for syllable in _further_syllables().get(each, ())]
    return tuple(dict.fromkeys(filter(None, found)))


@cache
def all_syllables() -> frozenset[str]:
    return frozenset(reading[:-1] for reading, _usual, _further in reading_rows())


def reading_rows() -> Iterator[tuple[str, str, str]]:
    """Each toned reading in 注音 order, with the characters usually and sometimes read so."""
    for line in table_lines("readings.txt"):
        reading, usual, further, *_ = f"{line}\t\t".split("\t")
        yield reading, usual, further


@cache
def usual_syllables() -> dict[str, str]:
    syllables: dict[str, str] = {}
    for reading, usual, _further in reading_rows():
        syllables |= dict.fromkeys(usual, reading[:-1])
    return syllables


@cache
def _further_syllables() -> dict[str, list[str]]:
    syllables: dict[str, list[str]] = {}
    for reading, _usual, further in reading_rows():
        for character in further:
            syllables.setdefault(character, []).append(reading[:-1])
    return syllables


def romanised_readings(words: Sequence[str]) -> list[Sounds]:
    """What folded words may spell, as pinyin and then as Wade-Giles. Empty if they are neither."""
    found: list[Sounds] = []
    for system in (_pinyin(), _wade_giles()) if len(words) <= MOST_SYLLABLES else ():
        cuts = [sorted(_cuts(word, system), key=len)[:2] for word in words]
        for cut in product(*cuts):
            if len(written := list(chain(*cut))) <= MOST_SYLLABLES:
                found += islice(product(*map(system.__getitem__, written)), _MOST_READINGS * 2)
    return list(dict.fromkeys(found))[: _MOST_READINGS * 2]


def readings_of(characters: Sequence[str]) -> list[Sounds]:
    """The ways to read a run of characters, the usual first. Empty unless each has a reading."""
    return list(islice(product(*map(syllables_of, characters)), _MOST_READINGS // 3))


def near_readings(characters: Sequence[str]) -> list[Sounds]:
    """The characters' readings, then the usual one with a syllable changed to a similar one."""
    found = readings_of(characters)
    for usual in found[:1]:
        for place, (pattern, new) in product(range(len(usual)), _CONFUSED):
            if (near := re.sub(pattern, new, usual[place])) in all_syllables():
                found.append((*usual[:place], near, *usual[place + 1 :]))
    return list(dict.fromkeys(found))[:_MOST_READINGS]


def _in_wade_giles(syllable: str) -> str:
    for pattern, new in _TO_WADE_GILES:
        syllable = re.sub(pattern, new, syllable)
    return syllable


def _cuts(word: str, system: dict[str, list[str]], most: int = MOST_SYLLABLES) -> Iterator[Sounds]:
    if not word:
        yield ()
    for end in range(min(len(word), _LONGEST_SYLLABLE) if most else 0, 0, -1):
        if word[:end] in system:
            yield from ((word[:end], *rest) for rest in _cuts(word[end:], system, most - 1))


@cache
def _syllables() -> list[str]:
    """The syllables without the grunts, such as m and ng, which would make any word pinyin."""
    return sorted(each for each in all_syllables() if re.search("[aeiouv]", each))


@cache
def _pinyin() -> dict[str, list[str]]:
    spelt = defaultdict(list)
    for syllable in _syllables():
        for written in {syllable, syllable.replace("v", "u")}:
            spelt[written].append(syllable)
    return dict(spelt)


@cache
def _wade_giles() -> dict[str, list[str]]:
    spelt = defaultdict(list, {written: [each] for written, each in _ALSO_IN_WADE_GILES.items()})
    for syllable in _syllables():
        spelt[_in_wade_giles(syllable)].append(syllable)
    return dict(spelt)
