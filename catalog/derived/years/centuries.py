"""Centuries and millennia. A part of one, such as 初 or "late", gives the whole."""

import re
from collections.abc import Iterator

from catalog.derived.years.mentions import Kind, Mention, Span
from catalog.derived.years.numerals import CHINESE_DIGITS, number
from catalog.derived.years.patterns import (
    ERA_AFTER,
    ERA_BEFORE,
    OR,
    ORDINAL,
    TO,
    compiled,
    era_of,
    signed,
)
from catalog.derived.years.romanised import DATE_WORDS

_NUMERALS = f"{CHINESE_DIGITS}十廿卄"
_PART = r"(?:[初早中晚末期葉上下半後頭]|前(?=[期半葉]))*"
_ENGLISH_PART = rf"(?:(?:{DATE_WORDS}|[1-4]{ORDINAL} (?:half|quarter))[ -]*)*"
_UNIT = compiled("世紀|千年?紀")
_ONE = compiled(
    rf"{ERA_BEFORE}第?(?P<count>(?<![0-9])[0-9]{{1,2}}(?![0-9])|(?<![{_NUMERALS}])[{_NUMERALS}]{{1,3}}+)"
    rf"(?:(?P<unit>世紀|(?P<millennium>千年?紀))|(?P<ordinal>{ORDINAL}))?{_PART}{ERA_AFTER}"
)
_BETWEEN = compiled(rf"(?: ?(?:{TO}|{OR}|[/,・]) ?{_ENGLISH_PART}){{0,2}}約?")


def centuries(text: str) -> Iterator[Mention]:
    if not _UNIT.search(text):
        return
    for run in _runs(text):
        # In "19th century-early 20th" the last is a century too, but no bare number is.
        while run and not (run[-1]["unit"] or run[-1]["ordinal"]):
            run.pop()
        if any(each["unit"] for each in run):
            yield Mention(run[0].start(), run[-1].end(), _years(run), Kind.CENTURY)


def _runs(text: str) -> list[list[re.Match[str]]]:
    """Numbers that are joined to each other, as in 十七、十八至十九世紀."""
    runs: list[list[re.Match[str]]] = []
    for found in _ONE.finditer(text):
        if not 0 < number(found["count"]) <= (50 if found["unit"] or era_of(found) else 30):
            runs.append([])
        elif runs and runs[-1] and _BETWEEN.fullmatch(text, runs[-1][-1].end(), found.start()):
            runs[-1].append(found)
        else:
            runs.append([found])
    return runs


def _years(run: list[re.Match[str]]) -> Span | None:
    counts = signed([number(each["count"]) for each in run], [era_of(each) for each in run])
    unit = next(each for each in reversed(run) if each["unit"])
    years: list[int] = []
    for each, count in reversed(list(zip(run, counts, strict=True))):
        unit = each if each["unit"] else unit
        length = 1000 if unit["millennium"] else 100
        far = count * length
        years += [far, far + length - 1 if count < 0 else far - length + 1]
    return (min(years), max(years)) if min(years) >= -10_000 and max(years) <= 2100 else None
