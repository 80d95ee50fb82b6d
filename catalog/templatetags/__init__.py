"""Filters for the templates, in `pages.py`."""
