from django import template

from catalog.derived.years.spans import span_text
from catalog.pages import licence_badge, lists, maps, players, reading_line
from catalog.search import SearchState

register = template.Library()
register.filter(lists.marks)
register.simple_tag(licence_badge.licence_badge)
register.simple_tag(licence_badge.licensed_downloads)
register.simple_tag(lists.result_list)
register.simple_tag(lists.facet_values)
register.simple_tag(lists.year_bars)
register.simple_tag(maps.place_map)
register.simple_tag(maps.record_map)
register.simple_tag(players.players, takes_context=True)
register.simple_tag(reading_line.reading_line)
register.simple_tag(span_text, name="years")


@register.filter
def thousands(count: int) -> str:
    """Django's `intcomma` leaves the commas out in Chinese."""
    return f"{count:,}"


@register.filter
def percent_of(part: int, whole: int) -> str:
    """Reads 100% or 0% only when that is exactly so."""
    share = part * 100 // whole if whole else 0
    return "<1%" if part and not share else f"{share}%"


@register.simple_tag
def match_url(state: SearchState, match: str) -> str:
    return state.with_match(match).url


@register.simple_tag
def query_url(state: SearchState, q: str) -> str:
    return state.with_query(q).url


@register.filter
def pairs(table: dict[str, object]) -> list[tuple[str, object]]:
    """For a table whose keys are users' own: `table.items` would give a field named "items"."""
    return list(table.items())
