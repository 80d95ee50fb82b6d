"""Reads a site's own equivalent search terms from a table. `catalog.search.vocabulary` keeps them.

Start at `reading.py`.
"""
