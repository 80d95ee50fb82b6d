"""Finds the templates for a record's pictures."""

import re
from collections import Counter
from collections.abc import Iterator
from pathlib import PurePosixPath

from importers.drafting import values
from importers.drafting.guesses import UNKNOWN, Guess, Guesses
from importers.drafting.keys import braced, is_nameable
from importers.drafting.profile import Profile

_SMALL = re.compile(r"(?i)thumb|small|icon|縮圖|サムネイル|[_-]s$").search
_VIEW = re.compile(r"(.+)([_-])[^_-]{1,6}").fullmatch


def picture_templates(guesses: Guesses, profile: Profile) -> list[str]:
    named = [each for each in guesses.of("image") if is_nameable(each.name)]
    delivered = {PurePosixPath(name).name for name in profile.pictures}
    found = [each for each in named if not delivered.isdisjoint(each.column.values)]
    if not found and (template := _named_after_a_field(guesses, delivered)):
        return [template]
    if not named:
        return []
    best = min(found or named, key=_merit)
    series = re.sub("[0-9]+", "", best.name)
    return [braced(each) for each in named if re.sub("[0-9]+", "", each.name) == series]


def _merit(guess: Guess) -> tuple[bool, bool, int]:
    column = guess.column
    return not values.holds_addresses(column), bool(_SMALL(guess.name)), -column.distinct


def _named_after_a_field(guesses: Guesses, delivered: set[str]) -> str:
    """Such as `{編號}.jpg`, or `{編號}_*.jpg` for several views."""
    counts = endings_after_fields(guesses, delivered)
    return counts.most_common(1)[0][0] if counts else ""


def endings_after_fields(guesses: Guesses, delivered: set[str]) -> Counter[str]:
    """Each template of a field and an ending, with how many of the files it would find."""
    endings: dict[str, list[str]] = {}
    for name in sorted(delivered):
        for stem, ending in _readings(PurePosixPath(name)):
            endings.setdefault(stem, []).append(ending)
    return Counter(
        braced(guess) + ending
        for guess in guesses.of("identifier", "", "not-dc", "title", UNKNOWN)
        if is_nameable(guess.name)
        for value in guess.column.values
        for ending in endings.get(value, ())
    )


def _readings(path: PurePosixPath) -> Iterator[tuple[str, str]]:
    yield path.stem, path.suffix
    if view := _VIEW(path.stem):
        yield view[1], f"{view[2]}*{path.suffix}"
