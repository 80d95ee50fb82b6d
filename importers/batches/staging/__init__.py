"""Fills a batch with entries, of which nothing is public. Start at `entries.py`."""
