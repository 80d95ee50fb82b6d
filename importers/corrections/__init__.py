"""A librarian's values, laid over a source row: plain functions on plain data, with no database.

Start at `overlay.py`. `batches/corrections.py` stages them.
"""
