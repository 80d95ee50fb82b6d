"""Equivalent search terms: those that we ship, and those that a site adds.

Start at `entries.py`.
"""
