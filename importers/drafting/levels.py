"""Tries each level of nested files that could be the record, and keeps the best."""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from catalog.errors import Refused
from importers.drafting import audience, sensitive
from importers.drafting.draft import dialects_draft, draft_mapping
from importers.drafting.fields import Catalogue
from importers.drafting.guesses import guess_fields
from importers.drafting.profile import Level, Profile, Table, profile_of_folder
from importers.drafting.signals import WEIGHTS
from importers.drafting.trial import examples, tried
from importers.readers import ReadOptions
from importers.readers.named_fields import PLAIN_TREES
from importers.rows.nodes import steps_of

_WEIGHTS = WEIGHTS["level_trial"]
_LEVELS_TRIED, _ROWS_TRIED, _FEW_VALUES = 5, 200, 2
# No title is worth more than one that is plainly named, full and varied.
_BEST_TITLE = 13
_ANY_PROJECT = {"slug": "trial", "name": "-", "institution": "-"}


class _Judged(NamedTuple):
    score: float
    level: Level
    profile: Profile
    # The draft's tests of which rows, places and pictures may be public.
    tests: list[Table]

    def governs(self, inner: "_Judged", *, even_if_open: bool) -> bool:
        """Whether the inner level lies in this one, whose flags it would not see."""
        group = inner.level.record.rpartition("/")[2]
        own = [each for each in self.tests if group not in steps_of(each["field"])[:-1]]
        if not (own and any(group in steps_of(each.name)[:-1] for each in self.profile.columns)):
            return False
        passing = tried(self.profile, {"record": {"only_if": own}}).records
        rows = len(self.profile.trial_rows)
        return len(passing) < rows or (even_if_open and rows > 1)


def profile_for_a_draft(folder: Path, options: ReadOptions) -> Profile:
    """The files' profile at the level that gives the best pages, unless `options` state one."""
    if options.record or options.known_fields:
        return profile_of_folder(folder, options)
    detected = profile_of_folder(folder, options, _ROWS_TRIED)
    judged = sorted(_tried_levels(folder, options, detected), key=lambda each: -each.score)
    allowed = [
        each
        for each in judged
        if not any(
            e.governs(each, even_if_open=each.profile is not detected)
            for e in judged
            if e is not each
        )
    ]
    is_overruled = bool(allowed) and allowed[0].profile is not detected
    if is_overruled:
        options = replace(options, record=allowed[0].level.record)
    is_whole = detected.rows < _ROWS_TRIED and not is_overruled
    profile = detected if is_whole else profile_of_folder(folder, options)
    profile.is_level_overruled = is_overruled
    if allowed and allowed[0] is not judged[0]:
        profile.barred_level = judged[0].level.record
    # Levels that give the same titles are not worth a question.
    near: dict[tuple[str, ...], Level] = {}
    for each in allowed:
        if each.level.titles and allowed[0].score - each.score < _WEIGHTS["near"]:
            near.setdefault(tuple(each.level.titles), each.level)
    profile.doubtful_levels = list(near.values()) if len(near) > 1 else []
    return profile


def _tried_levels(folder: Path, options: ReadOptions, detected: Profile) -> Iterator[_Judged]:
    others = [each for each in detected.other_levels if each != detected.record]
    if not others or detected.samples[0].format not in PLAIN_TREES or dialects_draft(detected):
        return
    yield _judged(detected, _WEIGHTS["as_detected"])
    for record in others[:_LEVELS_TRIED]:
        with suppress(Refused):
            yield _judged(
                profile_of_folder(folder, replace(options, record=record), _ROWS_TRIED), 0
            )


def _judged(profile: Profile, score: float) -> _Judged:
    parts = audience.part_conditions(profile).values()
    tests = [*audience.conditions(profile), *(each for part in parts for each in part)]
    tests += sensitive.conditions(guess_fields(Catalogue(profile)))
    try:
        document, _guesses, choices = draft_mapping(profile, _ANY_PROJECT, {})
    except Refused:
        return _Judged(0, Level(profile.record, []), profile, tests)
    pages = tried(profile, document)
    title = choices.title.score if choices and choices.title else 0
    shown = sum(len(line.value) for each in pages.records for line in each.content.lines)
    held = sum(len(value) for row in profile.trial_rows for _field, value in row.cells)
    score += min(title, _BEST_TITLE) * _WEIGHTS["title"] + pages.good * _WEIGHTS["good_share"]
    score += min(1, shown / max(1, held) * 3) * _WEIGHTS["shown_share"]
    # A list that is taken for one record has each of its fields many times over.
    named = tuple(plain.partition("/")[0] for plain, _whole in profile.named_fields)
    rows = (Counter(field for field, _value in row.cells) for row in profile.trial_rows)
    counts = [1 if name.startswith(named) else n for row in rows for name, n in row.items()]
    score += sum(max(0, n - _FEW_VALUES) for n in counts) / sum(counts) * _WEIGHTS["repeated_share"]
    return _Judged(score, Level(profile.record, examples(pages.titles)), profile, tests)
