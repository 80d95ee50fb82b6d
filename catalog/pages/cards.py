"""A record in brief, as lists and grids show it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import starmap

from django.utils.translation import gettext as _

from catalog.content import Content, Line, is_web_url
from catalog.derived.years.spans import span_text
from catalog.files.media.kinds import has_cover, kind_of
from catalog.pages.players import KIND_NAMES
from catalog.records.items import Item
from catalog.search.results import Others
from catalog.text import Phrase, Piece, snippet
from catalog.text.highlighting import ELLIPSIS, has_match, phrases_in

_TITLE_LENGTH = 120
_FACT_LENGTH = 40
_CREATORS_SHOWN = 3

PhrasesFor = Callable[[str], Sequence[Phrase]]


@dataclass(frozen=True, slots=True)
class Card:
    # Its id in a list, by which a reader comes back to it.
    anchor: str
    url: str
    title: list[Piece]
    creator: list[Piece]
    date: list[Piece]
    identifier: list[Piece]
    project: str
    thumbnail: str
    snippet: list[Piece]
    # The link to the other records of its row, such as "and 957 more".
    more: str
    more_url: str
    # Of "video" and "audio", those that it has, each with its name.
    recordings: Sequence[tuple[str, str]] = ()

    @property
    def facts(self) -> list[list[Piece]]:
        return [fact for fact in (self.creator, self.date, self.identifier) if fact]


def card(
    item: Item,
    phrases_for: PhrasesFor = lambda element: (),
    query: str = "",
    others: Others | None = None,
    *,
    identified: bool = False,
) -> Card:
    """Records that are listed under one title are `identified`, to tell them apart."""
    content = item.content
    media = item.properties["media"]
    creators = _chosen(content.lines_of("creator"), phrases_for("creator"), _CREATORS_SHOWN)
    dates = _chosen(content.lines_of("date"), phrases_for("date"), 1)
    identifiers = content.lines_of("identifier")[:1] if identified else []
    shown = [*content.lines_of("title")[:1], *creators, *dates, *identifiers]
    has_more_creators = len(set(content.values_of("creator"))) > len(creators)
    years = [Piece(", ".join(starmap(span_text, content.spans)), False)] if content.years else []
    return Card(
        anchor=anchor_of(item.number),
        url=f"{item.path}?{query}" if query else item.path,
        title=snippet(content.title, phrases_for("title"), _TITLE_LENGTH),
        creator=_fact(creators, phrases_for) + [Piece(ELLIPSIS, marked=False)] * has_more_creators,
        date=_fact(dates, phrases_for) or years,
        identifier=_fact(identifiers, phrases_for),
        project=item.project.name,
        thumbnail=thumbnail_url(item),
        snippet=_snippet(content, shown, phrases_for),
        more=_more(others.count) if others else "",
        more_url=others.state.url if others else "",
        recordings=_recordings(media) if media else (),
    )


def anchor_of(number: int) -> str:
    return f"record-{number}"


def thumbnail_url(item: Item) -> str:
    """Its first picture, or else the cover of a film or a document. Empty if it has neither."""
    for image in item.content.images:
        return image if is_web_url(image) else f"{item.image_path(image)}?size=thumbnail"
    covered = next(filter(has_cover, item.properties["media"]), "")
    return covered and f"{item.media_path(covered)}?size=thumbnail"


def _recordings(media: Sequence[str]) -> list[tuple[str, str]]:
    kinds = set(map(kind_of, media))
    return [(kind, str(KIND_NAMES[kind])) for kind in ("video", "audio") if kind in kinds]


def _chosen(lines: list[Line], phrases: Sequence[Phrase], most: int) -> list[Line]:
    """If not all can be shown, those that match come first."""
    lines = list({line.value: line for line in lines}.values())
    if len(lines) > most and phrases:
        lines.sort(key=lambda line: not has_match(line.value, phrases))
    return lines[:most]


def _fact(lines: list[Line], phrases_for: PhrasesFor) -> list[Piece]:
    pieces: list[Piece] = []
    for line in lines:
        pieces += [Piece("、", marked=False)] if pieces else []
        pieces += snippet(line.value, phrases_for(line.element), _FACT_LENGTH)
    return pieces


def _snippet(content: Content, shown: list[Line], phrases_for: PhrasesFor) -> list[Piece]:
    """Another line that matches. Best is one with words that the lines shown do not explain."""
    texts = {line.value for line in shown}
    lines = [line for line in content.lines if line.value not in texts]
    lines.sort(key=lambda line: line.element != "description")
    wanted = {element: phrases_for(element) for element in {line.element for line in lines}}
    every = {phrase for phrases in wanted.values() for phrase in phrases}
    explained = {phrase for text in texts for phrase in phrases_in(text, every)}
    for looked_for in (every - explained, explained):
        for line in lines if looked_for else ():
            phrases = wanted[line.element]
            if has_match(line.value, looked_for.intersection(phrases)):
                label = Piece(line.text.removesuffix(line.value), marked=False)
                return [label, *snippet(line.value, phrases)]
    return []


def _more(count: int) -> str:
    """The link lists the row's own record too, so it also gives the total."""
    counts = {"count": f"{count:,}", "total": f"{count + 1:,}"}
    return _("and %(count)s more with this title, %(total)s in all") % counts
