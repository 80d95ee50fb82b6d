from django import template

from catalog.pages import lists
from catalog.years import span_text

register = template.Library()
register.filter(lists.marks)
register.simple_tag(lists.result_list)
register.simple_tag(lists.facet_values)
register.simple_tag(lists.year_bars)
register.simple_tag(span_text, name="years")


@register.filter
def thousands(count: int) -> str:
    """Django's `intcomma` leaves the commas out in Chinese."""
    return f"{count:,}"
