"""The site's one tree of themes. See docs/themes.md.

`tree.py` makes it from `starting.toml` and the admins' edits, which `site.py` reads from the
database. `homes.py` finds where a word belongs in it. Only `site.py` needs the database.
"""
