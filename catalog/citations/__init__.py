"""Citing a record. Start at `reference.py`, which every style and reference manager's file takes.

`pattern.py` is the site's own citation.
"""
