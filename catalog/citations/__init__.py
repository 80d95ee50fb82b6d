"""Citations of a record. Start at `reference.py`, whose `Reference` the styles and the reference
managers' files are written from. `pattern.py` fills in the site's own citation."""
