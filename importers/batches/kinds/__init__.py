"""One class for each kind of batch. Start at `base.py`. A module here registers itself."""
