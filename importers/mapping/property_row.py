"""One source row as a record's properties see it: the `Row` of catalog.records.properties."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from catalog.content import THEME_MARK, Line, is_web_url
from catalog.records.references import looks_like_picture, may_be_several, references_in
from catalog.support.caching import bounded_cache
from importers.mapping.passthrough import THEME_ROOT
from importers.mapping.templates import Template, Values
from importers.mapping.years import spans_of
from importers.problems import Problem
from importers.rows.values import clean_value

# Gives the name under which a delivered image is kept, or why it cannot be used.
FindImage = Callable[[str], str | Problem]
# Gives the delivered names that a name with `*` in it stands for, in natural order.
MatchImages = Callable[[str], list[str]]
# A line, the id of its rule, and its source field.
Traced = tuple[Line, str, str]


class Finder(NamedTuple):
    """Looks among the delivered pictures, or among the delivered media."""

    find: FindImage
    match: MatchImages
    # Whether browsers can show a kept file, if they may not.
    is_shown: Callable[[str], bool] | None = None


@dataclass(slots=True)
class PropertyRow:
    calendar: str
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
