"""Drafts a mapping for files that have none. No database is involved. See docs/drafts.md.

`profile.py` samples the files. `guessing.py` decides what each field is, from its name
(`headings.py`) and its values (`values.py`). `draft.py` writes the mapping from those guesses.
"""
