"""The facets: what each puts in the index, how it filters, and how its values are shown.

Start at `declared.py`, which lists them, then `base.py`. Each kind that several facets share has a
file. `years.py` is the histogram, which is a range and no list of values.
"""
