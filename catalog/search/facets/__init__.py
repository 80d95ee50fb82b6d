"""The facets: what each puts in the index, how it filters, and how its values are shown.

Start at `declared.py`, which lists them, then `base.py`. Each kind of facet has a file.
"""
