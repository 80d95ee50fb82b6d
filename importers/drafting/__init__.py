"""Looks at unseen files and drafts a mapping for them. No database is involved.

Start at `profile.py`, then `draft.py`. A standard's own draft is in `readers/dialects/`.
"""

from importers.drafting.draft import draft_mapping
from importers.drafting.profile import Column, Profile, profile_of_folder, profile_of_rows

__all__ = ["Column", "Profile", "draft_mapping", "profile_of_folder", "profile_of_rows"]
