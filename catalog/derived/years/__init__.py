"""Reads years and dates as catalogues write them. See docs/years.md.

Start at `reading.py`.
"""

from catalog.derived.years.dates import iso_dates
from catalog.derived.years.reading import years_in
from catalog.derived.years.wording import span_text

__all__ = ["iso_dates", "span_text", "years_in"]
