"""One source row as a record's properties see it: the `Row` of catalog.records.properties."""

from collections.abc import Callable, Container
from dataclasses import dataclass
from functools import lru_cache

from catalog.content import THEME_MARK, Line
from importers.mapping.passthrough import THEME_ROOT
from importers.mapping.years import years_of
from importers.problems import Problem
from importers.readers import clean_value

# Gives the name under which a delivered image is kept, or why it cannot be used.
FindImage = Callable[[str], str | Problem]
# A line, the id of its rule, and its source field.
Traced = tuple[Line, str, str]


@dataclass(slots=True)
class PropertyRow:
    calendar: str
    sourced_keys: Container[str]
    lines: list[Traced]
    find_image: FindImage
    problems: list[Problem]

    def has_source(self, key: str) -> bool:
        return key in self.sourced_keys

    def values_of(self, element: str) -> list[tuple[str, str]]:
        return [(line.value, field) for line, _, field in self.lines if line.element == element]

    @staticmethod
    @lru_cache(maxsize=4096)
    def theme_path(text: str) -> str:
        levels = [level for part in text.split(THEME_MARK) if (level := clean_value(part))]
        return THEME_MARK.join(levels[1:] if levels[:1] == [THEME_ROOT] else levels)

    def years_in(self, dates: list[tuple[str, str]]) -> tuple[int, int] | None:
        return years_of(dates, self.calendar, self.problems)

    def keep_image(self, reference: str, field: str) -> str | None:
        found = self.find_image(reference)
        if isinstance(found, Problem):
            self.problems.append(found._replace(field=field))
            return None
        return found

    def warn(self, code: str, field: str, detail: str = "") -> None:
        self.problems.append(Problem(code, field, detail))
