from functools import cache

from django import template
from django.urls import reverse

from catalog.derived.years.spans import span_text
from catalog.pages import licence_badge, lists, maps, media

register = template.Library()
register.filter(lists.marks)
register.simple_tag(licence_badge.licence_badge)
register.simple_tag(licence_badge.licensed_downloads)
register.simple_tag(lists.result_list)
register.simple_tag(lists.facet_values)
register.simple_tag(lists.year_bars)
register.simple_tag(maps.place_map)
register.simple_tag(maps.record_map)
register.simple_tag(media.shown_media, takes_context=True)
register.simple_tag(media.viewer)
register.simple_tag(span_text, name="years")


@register.simple_tag
@cache
def fixed_url(route: str, *names: str) -> str:
    """`{% url %}` for the addresses that every page repeats, where it would take 7% of the time."""
    return reverse(route, args=names)


@register.filter
def thousands(count: int) -> str:
    """Writes a count with commas, which Django's `intcomma` leaves out in Chinese."""
    return f"{count:,}"


@register.filter
def percent_of(part: int, whole: int) -> str:
    """A share as a percentage, which reads 100% or 0% only when that is exactly so."""
    share = part * 100 // whole if whole else 0
    return "<1%" if part and not share else f"{share}%"


@register.filter
def pairs(table: dict[str, object]) -> list[tuple[str, object]]:
    """A dict's items, where `table.items` in a template might give a field named "items"."""
    return list(table.items())
