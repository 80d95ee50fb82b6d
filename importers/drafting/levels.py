"""Tries each level of nested files that could be the record, and keeps the best."""

from collections import Counter
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from catalog.errors import Refused
from importers.drafting.draft import dialects_draft, draft_mapping
from importers.drafting.profile import PLAIN_TREES, Level, Profile, profile_of_folder
from importers.drafting.signals import WEIGHTS
from importers.drafting.trial import examples, tried
from importers.readers import ReadOptions

_WEIGHTS = WEIGHTS["level_trial"]
_LEVELS_TRIED, _ROWS_TRIED, _FEW_VALUES = 4, 200, 2
# No title is worth more than one that is plainly named, full and varied.
_BEST_TITLE = 13
_ANY_PROJECT = {"slug": "trial", "name": "-", "institution": "-"}


class _Judged(NamedTuple):
    score: float
    level: Level


def profile_for_a_draft(folder: Path, options: ReadOptions) -> Profile:
    """The files' profile at the level that gives the best pages, unless `options` state one."""
    if options.record or options.known_fields:
        return profile_of_folder(folder, options)
    detected = profile_of_folder(folder, options, _ROWS_TRIED)
    others = [each for each in detected.other_levels if each != detected.record]
    judged = []
    if others and detected.samples[0].format in PLAIN_TREES and not dialects_draft(detected):
        judged.append(_judged(detected, _WEIGHTS["as_detected"]))
        for record in others[:_LEVELS_TRIED]:
            with suppress(Refused):
                profile = profile_of_folder(folder, replace(options, record=record), _ROWS_TRIED)
                judged.append(_judged(profile, 0))
        judged.sort(key=lambda each: -each.score)
    is_overruled = bool(judged) and judged[0].level.record != detected.record
    if is_overruled:
        options = replace(options, record=judged[0].level.record)
    is_whole = detected.rows < _ROWS_TRIED and not is_overruled
    profile = detected if is_whole else profile_of_folder(folder, options)
    near = [
        e.level for e in judged if e.level.titles and judged[0].score - e.score < _WEIGHTS["near"]
    ]
    profile.is_level_overruled, profile.doubtful_levels = is_overruled, near if near[1:] else []
    return profile


def _judged(profile: Profile, score: float) -> _Judged:
    try:
        document, _guesses, choices = draft_mapping(profile, _ANY_PROJECT, {})
    except Refused:
        return _Judged(0, Level(profile.record, []))
    pages = tried(profile, document)
    title = choices.title.score if choices and choices.title else 0
    shown = sum(len(line.value) for each in pages.records for line in each.content.lines)
    held = sum(len(value) for row in profile.trial_rows for _field, value in row.cells)
    score += min(title, _BEST_TITLE) * _WEIGHTS["title"] + pages.good * _WEIGHTS["good_share"]
    score += min(1, shown / max(1, held) * 3) * _WEIGHTS["shown_share"]
    # A list that is taken for one record has each of its fields many times over.
    counts = [
        n for row in profile.trial_rows for n in Counter(f for f, _value in row.cells).values()
    ]
    score += sum(max(0, n - _FEW_VALUES) for n in counts) / sum(counts) * _WEIGHTS["repeated_share"]
    return _Judged(score, Level(profile.record, examples(pages.titles)))
