from functools import lru_cache

from django import template
from django.urls import reverse

from catalog.pages import lists
from catalog.years import span_text

register = template.Library()
register.filter(lists.marks)
register.simple_tag(lists.result_list)
register.simple_tag(lists.facet_values)
register.simple_tag(lists.year_bars)
register.simple_tag(span_text, name="years")


@register.simple_tag
@lru_cache(maxsize=256)
def cached_url(route: str, *arguments: str) -> str:
    """As `url`, for the links that every record or results page repeats: reversing is slow."""
    return reverse(route, args=arguments)


@register.filter
def thousands(count: int) -> str:
    """Django's `intcomma` leaves the commas out in Chinese."""
    return f"{count:,}"


@register.filter
def percent_of(part: int, whole: int) -> str:
    """Reads 100% or 0% only when that is exactly so."""
    share = part * 100 // whole if whole else 0
    return "<1%" if part and not share else f"{share}%"
