"""Reads years and dates as catalogues write them. Start at `reading.py`. See docs/years.md."""
