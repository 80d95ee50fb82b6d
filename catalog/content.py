"""What a record says, as plain data."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

LABEL_MARK = "："
THEME_MARK = ":"
# In `Content.extras`, only for a record whose years are more than one span.
SPANS = "spans"
# In `Content.extras`, only if the mapping says whose periods the dates are in.
REGION = "region"
# In `Content.extras`: those of its media whose text is searched, so that only a batch changes them.
SEARCHED = "searched"
# In `Content.extras`, and keys of the mapping's [record]: where a record lies in its collection.
PARENT, WITHIN, ORDER, KNOWN_AS = "parent", "within", "order", "known_as"
# Only so many of the levels above a record count, and so many characters of each one's name.
MOST_LEVELS, LONGEST_NAME = 40, 300

_WEB_URL = re.compile(r"https?://[^\s/?#]+(?:[/?#][^\n\t]*)?", re.IGNORECASE)


def is_web_url(text: str) -> bool:
    return _WEB_URL.fullmatch(text) is not None


class Line(NamedTuple):
    element: str
    label: str
    value: str

    @property
    def text(self) -> str:
        return f"{self.label}{LABEL_MARK}{self.value}" if self.label else self.value


# From (element, label, value), in a third of the time that calling Line takes.
as_line: Callable[[tuple[str, str, str]], Line] = partial(tuple.__new__, Line)


@dataclass(frozen=True, slots=True)
class Content:
    lines: tuple[Line, ...]
    # An http(s) URL, or empty.
    link: str = ""
    # Each is an http(s) URL, or the name of a file kept by catalog.files.images.
    images: tuple[str, ...] = ()
    # Paths below 內容主題, such as 器物:漆器.
    themes: tuple[str, ...] = ()
    # First and last year; 1 BCE is -1.
    years: tuple[int, int] | None = None
    # The other stored properties that are filled, as (name, value), sorted by name.
    extras: tuple[tuple[str, Any], ...] = ()

    @property
    def spans(self) -> tuple[tuple[int, int], ...]:
        """The record's spans of years, in order: several if it has separate dates."""
        spans: tuple[tuple[int, int], ...] = dict(self.extras).get(SPANS, ())
        return spans or ((self.years,) if self.years else ())

    def lines_of(self, element: str) -> list[Line]:
        return [line for line in self.lines if line.element == element]

    def values_of(self, element: str) -> list[str]:
        return [line.value for line in self.lines if line.element == element]

    @property
    def title(self) -> str:
        """The first title, without its label."""
        for line in self.lines:
            if line.element == "title":
                return line.value
        return ""
