"""One source row as a record's properties see it: the `Row` of catalog.records.properties."""

from collections.abc import Callable, Container
from dataclasses import dataclass
from functools import lru_cache

from catalog.content import THEME_MARK, Line, is_web_url
from catalog.records.references import may_be_several, references_in
from importers.mapping.passthrough import THEME_ROOT
from importers.mapping.templates import Template, Values
from importers.mapping.years import years_of
from importers.problems import Problem
from importers.readers import clean_value

# Gives the name under which a delivered image is kept, or why it cannot be used.
FindImage = Callable[[str], str | Problem]
# Gives the delivered names that a name with `*` in it stands for, in natural order.
MatchImages = Callable[[str], list[str]]
# A line, the id of its rule, and its source field.
Traced = tuple[Line, str, str]


@dataclass(slots=True)
class PropertyRow:
    calendar: str
    sourced_keys: Container[str]
    lines: list[Traced]
    find_image: FindImage
    match_images: MatchImages
    # The template behind the images, unless the file brings its own, and what filled it.
    image_template: Template | None
    values: Values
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

    def images_in(self, text: str, field: str) -> list[str]:
        references = self._references_in(text) if may_be_several(text) else [text]
        images = []
        for reference in references:
            if is_web_url(reference):
                images.append(reference)
                continue
            names = self.match_images(reference) if "*" in reference else []
            for found in map(self.find_image, names or [reference]):
                if isinstance(found, Problem):
                    self.problems.append(found._replace(field=field))
                else:
                    images.append(found)
        return images

    def media_in(self, text: str, field: str) -> list[str]:
        return [each for each in references_in(text) if is_web_url(each)]

    def _references_in(self, text: str) -> list[str]:
        # A delivered file may have a semicolon in its name.
        if not is_web_url(text) and isinstance(self.find_image(text), str):
            return [text]
        several = self.image_template and self.image_template.several_in(text, self.values)
        return several or references_in(text) or [text]

    def warn(self, code: str, field: str, detail: str = "") -> None:
        self.problems.append(Problem(code, field, detail))
