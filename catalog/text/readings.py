"""The Mandarin readings of Han characters, in pinyin with ü as v."""

from collections.abc import Iterator
from functools import cache
from importlib.resources import files

from catalog.text.folding import VARIANT_TABLE, fold


def syllable_of(character: str) -> str:
    """The usual reading with no tone, or nothing."""
    return usual_syllables().get(character, "")


def syllables_of(character: str) -> tuple[str, ...]:
    """The readings in use for it or any of its variants, with no tones. The usual one is first."""
    variants = _variant_classes().get(fold(character), fold(character))
    found = [syllable_of(each) for each in (character, *variants)]
    found += [syllable for each in variants for syllable in _further_syllables().get(each, ())]
    return tuple(dict.fromkeys(filter(None, found)))


@cache
def all_syllables() -> frozenset[str]:
    return frozenset(reading[:-1] for reading, _usual, _further in reading_rows())


def reading_rows() -> Iterator[tuple[str, str, str]]:
    """In 注音 order: a reading with its tone, whose usual one it is, and who else has it."""
    for line in files(__package__).joinpath("readings.txt").read_text("utf-8").splitlines():
        if not line.startswith("#"):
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


@cache
def _variant_classes() -> dict[str, str]:
    return {line[0]: line for line in VARIANT_TABLE.splitlines() if not line.startswith("#")}
