"""One module for each standard that records come in: its detection, its fields and its draft.

Start at `base.py`. A module here registers itself. All are loaded at start, so import a heavy
library only where it is used, and `importers.drafting` only under TYPE_CHECKING.
"""
