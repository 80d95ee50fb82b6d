"""The long lists of a results page. As templates they took most of the time of a request."""

from collections.abc import Iterable, Sequence
from html import escape
from itertools import repeat

from django.utils.safestring import SafeString
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from catalog.derived.years.spans import span_text
from catalog.pages.cards import Card
from catalog.search.facets.years import YearBar
from catalog.search.results import FacetValue
from catalog.text import Piece


def marks(pieces: Iterable[Piece]) -> SafeString:
    parts = (f"<mark>{escape(text)}</mark>" if marked else escape(text) for text, marked in pieces)
    return SafeString("".join(parts))


def result_list(cards: Iterable[Card]) -> SafeString:
    hits = "".join(map(_hit, cards, repeat(get_language())))
    return SafeString(f'<ol class="hits plain" lang="zh-Hant-TW">\n{hits}</ol>')


def facet_values(values: Sequence[FacetValue]) -> SafeString:
    return SafeString(
        f'<ul class="plain">\n{"".join(map(_facet_value, values))}</ul>' if values else ""
    )


def year_bars(bars: Sequence[YearBar]) -> SafeString:
    """Drawn in SVG, since the Content-Security-Policy allows no inline style.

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
        f"{snippet}{more}</div>{picture}</li>\n"
    )


def _facet_value(value: FacetValue) -> str:
    """A chosen value's link takes it back, and so has no count."""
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
