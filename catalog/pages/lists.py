"""Records in brief, and the long lists of a results page.

The lists are written here because, as templates, they take most of a request's time.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from html import escape
from itertools import repeat, starmap

from django.utils.safestring import SafeString
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from catalog.content import Content, Line, is_web_url
from catalog.derived.years.spans import span_text
from catalog.files.media.kinds import has_cover, kind_of
from catalog.pages.media import KIND_NAMES
from catalog.records.items import Item
from catalog.search.passages import Quotation, Quotations
from catalog.search.results import FacetValue, Others, YearBar
from catalog.text.highlighting import ELLIPSIS, Piece, has_match, phrases_in, snippet
from catalog.text.tokens import Phrase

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
    recordings: list[tuple[str, str]]
    # What matched in its documents and transcripts, as HTML.
    passages: str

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
    passages: Quotations | None = None,
) -> Card:
    """A record's card. `identified` adds its identifier, to tell records of one title apart."""
    content = item.content
    kinds = set(map(kind_of, item.properties["media"]))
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
        thumbnail=_thumbnail_url(item),
        snippet=_snippet(content, shown, phrases_for),
        more=_more(others) if others else "",
        more_url=others.state.url if others else "",
        recordings=[(kind, str(KIND_NAMES[kind])) for kind in ("video", "audio") if kind in kinds],
        passages=_passages(item, passages, query) if passages else "",
    )


def anchor_of(number: int) -> str:
    return f"record-{number}"


def _thumbnail_url(item: Item) -> str:
    """The record's first picture, or else the cover of a film or a document, or empty."""
    for image in item.content.images:
        return image if is_web_url(image) else f"{item.image_path(image)}?size=thumbnail"
    covered = next(filter(has_cover, item.properties["media"]), "")
    return covered and f"{item.media_path(covered)}?size=thumbnail"


def _chosen(lines: list[Line], phrases: Sequence[Phrase], most: int) -> list[Line]:
    """At most `most` distinct lines, preferring those that match the search."""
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
    """A further line that matches, preferably for words that the lines shown do not have."""
    wanted = {each: phrases_for(each) for each in {line.element for line in content.lines}}
    if not (every := {phrase for phrases in wanted.values() for phrase in phrases}):
        return []
    texts = {line.value for line in shown}
    lines = [line for line in content.lines if line.value not in texts]
    lines.sort(key=lambda line: line.element != "description")
    explained = {phrase for text in texts for phrase in phrases_in(text, every)}
    for looked_for in (every - explained, explained):
        for line in lines if looked_for else ():
            phrases = wanted[line.element]
            if has_match(line.value, looked_for.intersection(phrases)):
                label = Piece(line.text.removesuffix(line.value), marked=False)
                return [label, *snippet(line.value, phrases)]
    return []


def _more(others: Others) -> str:
    """The text of the link to all the records of a row."""
    counts = {"count": f"{others.count:,}", "total": f"{others.count + 1:,}"}
    if others.bond == "object":
        return _("the same object in %(total)s projects") % counts
    if others.bond == "either":
        return (
            _("and %(count)s more with this title or of the same object, %(total)s in all") % counts
        )
    return _("and %(count)s more with this title, %(total)s in all") % counts


def marks(pieces: Iterable[Piece]) -> SafeString:
    parts = (f"<mark>{escape(text)}</mark>" if marked else escape(text) for text, marked in pieces)
    return SafeString("".join(parts))


def quotation_list(item: Item, quotations: Sequence[Quotation]) -> SafeString:
    """Each passage's words, after a link that opens the file at its page or time."""
    rows = "".join(
        f'<li><a href="{escape(each.address(item))}" rel="nofollow" lang="{get_language()}">'
        f"{escape(each.label or str(KIND_NAMES['transcript']))}</a> "
        f"<span>{marks(each.pieces)}</span></li>"
        for each in quotations
    )
    return SafeString(f'<ul class="passages plain" lang="zh-Hant-TW">{rows}</ul>' if rows else "")


def _passages(item: Item, found: Quotations, query: str) -> str:
    link = f'href="{item.path}passages?{escape(query)}" rel="nofollow" lang="{get_language()}"'
    label = _("All the matches in its text")
    more = f'<p><a class="more" {link}>{escape(label)}</a></p>'
    return quotation_list(item, found.shown) + more * found.has_more


def result_list(cards: Iterable[Card]) -> SafeString:
    hits = "".join(map(_hit, cards, repeat(get_language())))
    return SafeString(f'<ol class="hits plain" lang="zh-Hant-TW">\n{hits}</ol>')


def facet_values(values: Sequence[FacetValue]) -> SafeString:
    return SafeString(
        f'<ul class="plain">\n{"".join(map(_facet_value, values))}</ul>' if values else ""
    )


def year_bars(bars: Sequence[YearBar]) -> SafeString:
    """Draws the histogram in SVG, since the Content-Security-Policy allows no inline style.

    The bars are a shortcut for a pointer. The year form beside them does the same for everyone.
    """
    title = _("%(years)s: %(count)s")
    drawn = "".join(_bar(place, bar, title) for place, bar in enumerate(bars) if bar.records)
    frame = f'viewBox="0 0 {len(bars) * 10} 100" preserveAspectRatio="none"'
    return SafeString(f'<svg {frame} aria-hidden="true">{drawn}</svg>')


def _hit(card: Card, language: str | None) -> str:
    facts = "".join(f"<span>{marks(fact)}</span>" for fact in card.facts)
    kinds = "".join(
        f'<b class="kind {kind}" lang="{language}">{escape(name)}</b>'
        for kind, name in card.recordings
    )
    link = f'href="{escape(card.more_url)}" rel="nofollow" lang="{language}"'
    more = f'<a class="more" {link}>{escape(card.more)}</a>' if card.more else ""
    snippet = f"<p>{marks(card.snippet)}</p>" if card.snippet else ""
    image = (
        f'<img src="{escape(card.thumbnail)}" alt="" loading="lazy" referrerpolicy="no-referrer">'
    )
    picture = f'<span class="frame">{image}</span>' if card.thumbnail else ""
    return (
        f'<li id="{card.anchor}"><div><h2><a href="{escape(card.url)}">{marks(card.title)}</a></h2>'
        f'<p class="facts">{kinds}{facts}<span>{escape(card.project)}</span></p>'
        f"{snippet}{card.passages}{more}</div>{picture}</li>\n"
    )


def _facet_value(value: FacetValue) -> str:
    """One value of a facet. A chosen value has no count, since its link removes it."""
    chosen = ' aria-current="true"' if value.selected else ""
    after = f'<span class="count">{value.count:,}</span>'
    if value.selected:
        after = f'<span class="visually-hidden">{escape(_("Remove"))}</span>'
    return (
        f'<li><a href="{escape(value.state.url)}" rel="nofollow"{chosen}>'
        f"<span>{escape(value.label)}</span> {after}</a>"
        f"{facet_values(value.children)}</li>\n"
    )


def _bar(place: int, bar: YearBar, title: str) -> str:
    facts = {"years": span_text(bar.first, bar.last), "count": f"{bar.records:,}"}
    height = max(bar.percent, 3)
    return (
        f'<a href="{escape(bar.state.url)}" rel="nofollow" tabindex="-1">'
        f"<title>{escape(title % facts)}</title>"
        f'<rect class="reach" x="{place * 10}" width="10" height="100"/>'
        f'<rect x="{place * 10 + 1}" y="{100 - height}" width="8" height="{height}"/></a>'
    )
