"""Finds a record's pictures, media, themes and years, for catalog.records.properties."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import NamedTuple

from catalog.content import THEME_MARK, Line, is_web_url
from catalog.derived.years.reading import read_date
from catalog.derived.years.spans import Span, hull, united
from catalog.formats import THEME_ROOT
from catalog.records.references import looks_like_picture, may_be_several, references_in
from catalog.support.caching import bounded_cache
from importers.mapping.templates import Template, Values
from importers.problems import Problem
from importers.rows.values import clean_value

# A line, the id of its rule, and its source field.
Traced = tuple[Line, str, str]
# As a repository's clock writes it. A spreadsheet's midnight is only a date.
_TIMESTAMP = re.compile(
    r"(?:199|20[0-9])[0-9]-[0-9]{2}-[0-9]{2}"
    r"(?:T[0-9]{2}:[0-9]{2}(?:Z|[-+:])| (?!00:00:00)[0-9]{2}:[0-9]{2}:)[-+:.0-9 ZUTC]*"
)
# What databases write for no date, alone or as both ends of a range.
NO_DATES = frozenset(
    joint.join([date + time] * count)
    for date in ("0000/00/00", "0000-00-00", "0000.00.00", "00/00/0000", "0000年00月00日")
    for time in ("", " 00:00:00")
    for joint, count in (("", 1), ("~", 2), (" ~ ", 2), ("-", 2), (" - ", 2))
)
_AN_END = re.compile(
    "[起始迄訖止終]|結束|[上下]限|最[早晚]|[生卒]年|完[工成]|竣工|"
    "(?i:start|begin|earl|latest|until|finish|(?<![a-z])(?:date|year)?(?:from|to|end|min|max)"
    "(?:date|year)?(?![a-z]))|(?<=[a-z])(?:From|To|End|Min|Max)(?![a-z])"
)


class Finder(NamedTuple):
    """Looks among the delivered pictures, or among the delivered media."""

    # Gives the name under which a delivered file is kept, or why it cannot be used.
    find: Callable[[str], str | Problem]
    # Gives the delivered names that a name with `*` in it stands for, in natural order.
    match: Callable[[str], list[str]]
    # Whether browsers can show a kept file, if they may not.
    is_shown: Callable[[str], bool] | None = None


@dataclass(slots=True)
class PropertyRow:
    calendar: str
    grid: str
    # What each key of [record] that has a source gave.
    texts: dict[str, list[str]]
    lines: list[Traced]
    images: Finder
    media: Finder
    # The templates of [record], and what filled them.
    templates: dict[str, Template]
    values: Values
    problems: list[Problem]

    def has_source(self, key: str) -> bool:
        return key in self.texts

    def is_given(self, key: str) -> bool:
        return bool(self.texts.get(key))

    as_key = staticmethod(clean_value)

    def given_key(self, key: str) -> str:
        return clean_value(self.texts[key][0]) if self.texts.get(key) else ""

    def values_of(self, element: str) -> list[tuple[str, str]]:
        return [(line.value, field) for line, _, field in self.lines if line.element == element]

    @staticmethod
    @bounded_cache
    def theme_path(text: str) -> str:
        levels = [level for part in text.split(THEME_MARK) if (level := clean_value(part))]
        return THEME_MARK.join(levels[1:] if levels[:1] == [THEME_ROOT] else levels)

    def years_in(self, dates: list[tuple[str, str]]) -> tuple[tuple[int, int], ...]:
        labels = (line.label for line, _, _ in self.lines if line.element == "date")
        return spans_of(dates, self.calendar, self.problems, labels)

    def images_in(self, text: str, field: str) -> list[str]:
        references = self._references_in(text, "image") if may_be_several(text) else [text]
        if text in self.texts.get("media", ()):
            references = self._share_of(references, pictures=True)
        return self._found(references, field, self.images)

    def media_in(self, text: str, field: str) -> list[str]:
        references = self._references_in(text, "media") if may_be_several(text) else [text]
        if text in self.texts.get("image", ()):
            references = self._share_of(references, pictures=False)
        return self._found(references, field, self.media)

    def _share_of(self, references: list[str], *, pictures: bool) -> list[str]:
        """Where both keys name one field, `image` takes its pictures and `media` the rest."""
        names = []
        for each in references:
            is_pattern = "*" in each and not is_web_url(each)
            matches = [*self.images.match(each), *self.media.match(each)] if is_pattern else []
            names += matches or [each]
        return [each for each in names if looks_like_picture(each) == pictures]

    def _found(self, references: list[str], field: str, finder: Finder) -> list[str]:
        kept = []
        for reference in references:
            if is_web_url(reference):
                kept.append(reference)
                continue
            for name in (finder.match(reference) if "*" in reference else []) or [reference]:
                if isinstance(found := finder.find(name), Problem):
                    self.problems.append(found._replace(field=field))
                    continue
                kept.append(found)
                if finder.is_shown and not finder.is_shown(found):
                    self.warn("unplayable-media", field, name)
        return kept

    def _references_in(self, text: str, key: str) -> list[str]:
        finder, template = self.images if key == "image" else self.media, self.templates.get(key)
        # A delivered file may have a semicolon in its name.
        if not is_web_url(text) and isinstance(finder.find(text), str):
            return [text]
        several = template and template.several_in(text, self.values)
        return several or references_in(text) or [text]

    def warn(self, code: str, field: str, detail: str = "") -> None:
        self.problems.append(Problem(code, field, detail))


def spans_of(
    dates: list[tuple[str, str]], calendar: str, problems: list[Problem], labels: Iterable[str] = ()
) -> tuple[Span, ...]:
    """The spans of years in a record's (date, field) pairs.

    Dates stay apart, unless a field's name or a label says that one starts or ends a span.
    """
    if len(dates) > 1:
        # A timestamp beside another date tells when the record was deposited.
        dates = [date for date in dates if not _TIMESTAMP.fullmatch(date[0])] or dates
    spans: list[Span] = []
    for text, field in dates:
        found, disagrees = read_date(text, calendar)
        spans += found
        if not found:
            problems.append(Problem("unreadable-date", field, text))
        if disagrees:
            problems.append(Problem("dates-disagree", field, text))
    if len(spans) < 2:
        return tuple(spans)
    names = [*labels, *(field for _, field in dates)]
    return (hull(spans),) if any(map(_AN_END.search, names)) else united(spans)
