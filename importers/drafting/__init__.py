"""Drafts a mapping for files that have none. No database is involved. See docs/drafts.md.

`profile.py` samples the files. `guessing.py` decides what each field is, from its name
(`headings.py`) and its values (`values.py`). `draft.py` writes the mapping from those guesses.
"""

from importers.drafting.draft import draft_mapping as draft_mapping  # MOVED
from importers.drafting.profile import Column as Column  # MOVED
from importers.drafting.profile import Profile as Profile  # MOVED
from importers.drafting.profile import profile_of_folder as profile_of_folder  # MOVED
from importers.drafting.profile import profile_of_rows as profile_of_rows  # MOVED
