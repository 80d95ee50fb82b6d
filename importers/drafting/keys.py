"""Tries the likeliest keys on every row. A key is public and permanent."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations, islice, takewhile
from typing import NamedTuple

from django.utils.translation import gettext as _

from importers.drafting import audience, sensitive, values
from importers.drafting.guesses import Guess, Guesses, in_turn
from importers.drafting.profile import Profile, Table
from importers.drafting.signals import KEY, UNKNOWN, WEIGHTS
from importers.drafting.trial import examples, tried

_WEIGHTS = WEIGHTS["key_trial"]
_NUMBERS_TRIED, _LEADING_COLUMNS, _FURTHER_FIELDS = 6, 6, 3
_CODE_LENGTH, _LONGEST_PART = 8, 100
# The roles that may be part of a key where places are sensitive.
_PLACELESS = ("identifier", "link", "title", "creator", "date", "type", "not-dc", UNKNOWN)
_POINT = ("latitude", "longitude", "point")
_LASTING = ("identifier", "creator", "date", "type", "subject", "coverage", *_POINT)


class Key(NamedTuple):
    guesses: tuple[Guess, ...]
    score: float
    # How many rows lack it or share it. All those are held back.
    lost: int

    @property
    def template(self) -> str:
        return "-".join(each.field.first_value for each in self.guesses)

    @property
    def source(self) -> Table:
        """The key as a rule's source."""
        return {"template": self.template} if self.guesses[1:] else {"field": self.guesses[0].name}

    @property
    def words(self) -> str:
        return "＋".join(each.column.heading for each in self.guesses)

    @property
    def weakness(self) -> str:
        if self.lost:
            return _("Rows that lack it or share it, and would be held back: %(count)d.") % {
                "count": self.lost
            }
        if any(each.scores[KEY] <= 0 and "running" not in each.findings for each in self.guesses):
            return _("It is no number, so correcting it in the file would make a new record.")
        return self.guesses[0].against(KEY) if self.score < _WEIGHTS["poor"] else ""

    @property
    def doubt(self) -> str:
        if self.score >= _WEIGHTS["poor"]:
            return ""
        said = _("No field is clearly each record's lasting number. “%(field)s” stands in.")
        return in_turn(said % {"field": self.words}, self.weakness)

    def examples(self, profile: Profile) -> list[str]:
        pages = tried(profile, {"record": {"key": self.template}})
        return examples([each.key for each in pages.records])


class KeyTrial:
    def __init__(
        self, guesses: Guesses, title: Guess | None, profile: Profile, *, keeps_untitled: bool
    ) -> None:
        self._guesses, self._title = guesses, title
        flagged, is_guarded = audience.part_conditions(profile), sensitive.conditions(guesses)
        self._usable = [
            each
            for each in guesses
            if _may_be_a_key(each)
            and ("point" if each.role in _POINT else each.role) not in flagged
            if each is title or not is_guarded or _is_placeless(each)
        ]
        self._values: dict[str, dict[int, int]] = {}
        # A row with no title, such as one of units, is no record to lose.
        is_titled = title is not None and title.field.fullness > 0.5 and not keeps_untitled
        self._rows = list(self._of(title)) if title and is_titled else range(profile.different_rows)

    def ranked(self) -> list[Key]:
        """The candidates, best first."""
        found = {tuple(each): score for each, score in reversed(list(self._candidates()))}
        keys = [self.judged(each, score) for each, score in reversed(found.items())]
        return sorted(keys, key=lambda each: -each.score)

    def others(self) -> list[Key]:
        """The other fields that tell the rows apart, which only a person may choose."""
        unique = (e for e in self._usable if e.column.distinct >= len(self._rows))
        short = (e for e in unique if "long_values" not in e.findings and not e.column.repeated)
        return [self.judged([each]) for each in islice(short, _NUMBERS_TRIED)]

    def judged(self, guesses: Sequence[Guess], score: float = 0) -> Key:
        lost = self._lost(guesses)
        score += bool(lost) * _WEIGHTS["loses_rows"]
        score += lost / max(1, len(self._rows)) * _WEIGHTS["lost_share"]
        return Key(tuple(guesses), score, lost)

    def _candidates(self) -> Iterator[tuple[list[Guess], float]]:
        numbers = [e for e in self._usable if any(f.weights[KEY] > 0 for f in e.findings.values())]
        numbers = sorted(numbers, key=lambda each: -each.scores[KEY])[:_NUMBERS_TRIED]
        yield from (([each], each.scores[KEY]) for each in numbers)
        lacking = [e for e in self._usable if e in numbers and e.role != "link" and self._lost([e])]
        for pair in combinations(lacking, 2):
            yield list(pair), min(each.scores[KEY] for each in pair) + _WEIGHTS["further_field"]
        if leading := self._leading_codes():
            yield leading, _WEIGHTS["leading_fields"]
        if self._title in self._usable and self._title:
            fields = self._with_more([self._title])
            yield fields, _WEIGHTS["title_and_more" if fields[1:] else "title"]
            if self._title.column.given < len(self._rows) and (fields := self._with_more([])):
                yield fields, _WEIGHTS["title_and_more"] + _WEIGHTS["further_field"]

    def _leading_codes(self) -> list[Guess]:
        """The first few columns, if they are codes that together tell the rows apart."""

        def is_a_code(guess: Guess) -> bool:
            is_short = all(len(value) <= _CODE_LENGTH for value in guess.column.values)
            is_open = guess.role != UNKNOWN or guess.field.catalogue.is_cryptic
            return guess in self._usable and is_short and is_open and guess is not self._title

        codes = list(takewhile(is_a_code, self._guesses[:_LEADING_COLUMNS]))
        runs = (codes[:count] for count in range(1, len(codes) + 1))
        run = next((each for each in runs if not self._lost(each)), [])
        return run if run[1:] and values.holds_codes(run[-1].column) else []

    def _with_more(self, fields: list[Guess]) -> list[Guess]:
        """The fields, and as few others as will tell the rows apart."""
        title, fullness = self._title, fields[0].field.fullness if fields else 1
        others = [
            each
            for each in self._usable
            if each.role in _LASTING and each is not title
            if each.field.fullness >= fullness and each.column.distinct > 1
            if all(len(value) <= _LONGEST_PART for value in each.column.values)
        ]
        points = [each for each in others if each.role in _POINT]
        worded = sorted((e for e in others if e not in points), key=lambda e: -e.column.distinct)
        # A point is corrected more often than a name is, so it is the last resort.
        for choices in (worded[: _NUMBERS_TRIED * 2], points):
            while choices and len(fields) <= _FURTHER_FIELDS and (lost := self._lost(fields)):
                best = min(choices, key=lambda each: self._lost([*fields, each]))
                if self._lost([*fields, best]) >= lost:
                    break
                fields.append(best)
        return fields

    def _lost(self, guesses: Sequence[Guess]) -> int:
        if not guesses:
            return len(self._rows)
        columns = [map(self._of(each).get, self._rows) for each in guesses]
        counts = Counter(zip(*columns, strict=True))
        return sum(count for key, count in counts.items() if count > 1 or None in key)

    def _of(self, guess: Guess) -> dict[int, int]:
        if guess.name not in self._values:
            self._values[guess.name] = guess.column.by_row()
        return self._values[guess.name]


def _is_placeless(guess: Guess) -> bool:
    return guess.role in _PLACELESS and not sensitive.may_tell_the_place(guess, "identifier")


def _may_be_a_key(guess: Guess) -> bool:
    is_own = guess.role not in ("internal", "other-subject", "duplicate", "part")
    is_single = guess.column.given > 0 and (guess.role == "point" or not guess.column.repeated)
    return is_own and is_single and guess.field.fits_a_template
