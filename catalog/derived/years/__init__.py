"""Reads years and dates as catalogues write them. Start at `reading.py`. See docs/years.md."""

from catalog.derived.years.reading import iso_dates as iso_dates  # MOVED
from catalog.derived.years.reading import years_in as years_in  # MOVED
from catalog.derived.years.spans import span_text as span_text  # MOVED
