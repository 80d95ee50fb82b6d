"""A record in brief, as lists and grids show it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from catalog.content import Line, is_web_url
from catalog.pages.links import image_url
from catalog.records.items import Item
from catalog.text import Phrase, Piece, snippet
from catalog.text.highlighting import has_match
from catalog.years import span_text

_TITLE_LENGTH = 120

PhrasesFor = Callable[[str], Sequence[Phrase]]


@dataclass(frozen=True, slots=True)
class Card:
    url: str
    title: list[Piece]
    project: str
    years: str
    thumbnail: str
    snippet: list[Piece]


def card(item: Item, phrases_for: PhrasesFor = lambda element: (), query: str = "") -> Card:
    content = item.content
    image = content.images[0] if content.images else ""
    title = snippet(content.title, phrases_for("title"), _TITLE_LENGTH)
    return Card(
        url=f"{item.path}?{query}" if query else item.path,
        title=title,
        project=item.project.name,
        years=span_text(*content.years) if content.years else "",
        thumbnail=image
        if is_web_url(image) or not image
        else f"{image_url(item.number, image)}?size=thumbnail",
        snippet=_snippet(item, phrases_for, any(piece.marked for piece in title)),
    )


def _snippet(item: Item, phrases_for: PhrasesFor, title_matches: bool) -> list[Piece]:
    """The description, unless only some other line can show why the record was found."""
    content = item.content
    others = [
        line for line in content.lines if (line.element, line.value) != ("title", content.title)
    ]
    descriptions = content.lines_of("description")
    for line in descriptions if title_matches else [*descriptions, *others]:
        phrases = phrases_for(line.element)
        if has_match(line.value, phrases):
            return _labelled(line, phrases)
    longest = max(descriptions, key=lambda line: len(line.value), default=None)
    fallback = longest or next(iter(content.lines_of("identifier")), None)
    return _labelled(fallback, ()) if fallback else []


def _labelled(line: Line, phrases: Sequence[Phrase]) -> list[Piece]:
    return [Piece(line.text.removesuffix(line.value), marked=False), *snippet(line.value, phrases)]
