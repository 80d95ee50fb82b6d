"""Records in the database: `items.py` reads them, and `versions.py` writes them.

`properties.py` declares what a record has besides its lines.
"""
