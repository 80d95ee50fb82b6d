"""Chooses the fields that tell one record from another."""

from importers.drafting import audience, sensitive, values
from importers.drafting.guesses import UNKNOWN, Guess, Guesses
from importers.drafting.profile import Profile

NEARLY_ALL = 0.95
_MOST = 0.8
_CODE_LENGTH = 8
_LONGEST_PART = 100
_PLACELESS = ("identifier", "link", "title", "creator", "date", "type", "")


def choose_key(guesses: Guesses, profile: Profile) -> list[Guess]:
    """A key is public and permanent, so a catalogue's own number is better than a row's."""
    rows = profile.different_rows
    usable = Guesses(each for each in guesses if each.column.filled and _may_be_key(each))
    flagged = audience.part_conditions(profile)
    usable = Guesses(each for each in usable if each.role not in flagged)
    if sensitive.conditions(guesses):
        usable = Guesses(each for each in usable if each.role in _PLACELESS)
    identifiers = sorted(usable.of("identifier"), key=lambda e: (e.name.count("/"), e.rank))
    codes = [each for each in usable.of("") if values.holds_codes(each.column) and not each.parent]
    candidates = [*identifiers, *usable.of("link"), *codes]
    leading = guesses[: profile.leading_key]
    if not all(each in usable and each.column.filled == rows for each in leading):
        leading = []
    are_codes = all(len(value) <= _CODE_LENGTH for e in leading for value in e.column.values)
    for key in (
        [each for each in candidates if each.column.distinct >= rows][:1],
        leading if are_codes else [],
        [each for each in candidates if each.column.distinct >= rows * NEARLY_ALL][:1],
        [each for each in identifiers if _is_nearly_a_key(each, rows)][:1],
        leading if all(map(_is_short, leading)) else [],
        _title_and_more(usable, rows),
    ):
        if key:
            return key
    nameable = [each for each in guesses if is_nameable(each.name)]
    return [max(usable or nameable or guesses, key=lambda each: each.column.distinct)]


def _title_and_more(usable: Guesses, rows: int) -> list[Guess]:
    """For a list with no numbers. A row that lacks any part of its key is held back."""
    titles = sorted(usable.of("title"), key=lambda each: each.rank)[:1]
    if not titles or titles[0].column.distinct == titles[0].column.filled:
        return titles
    more = [
        each
        for each in usable.of("identifier", "creator", "date", "type", "subject", "coverage", "")
        if each.column.filled == rows and each.column.distinct > 1 and _is_short(each)
    ]
    return titles + sorted(more, key=lambda each: -each.column.distinct)[:2]


def _is_nearly_a_key(guess: Guess, rows: int) -> bool:
    """A few rows without a number are better held back than all keyed by their wording."""
    return guess.column.distinct == guess.column.filled >= rows * _MOST


def _is_short(guess: Guess) -> bool:
    return all(len(value) <= _LONGEST_PART for value in guess.column.values)


def is_nameable(name: str) -> bool:
    """A template has no way to write a name with a brace in it."""
    return not {"{", "}"} & set(name)


def braced(guess: Guess) -> str:
    return f"{{{guess.name}}}"


def _may_be_key(guess: Guess) -> bool:
    is_spoilt = any("E+" in value and value[0].isdigit() for value in guess.column.values)
    is_own = guess.role not in ("internal", "other-subject", "duplicate", "part", UNKNOWN)
    return is_own and is_nameable(guess.name) and not (guess.column.repeated or is_spoilt)
