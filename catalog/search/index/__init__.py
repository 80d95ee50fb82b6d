"""Keeps the index true to the database. `sync.py` writes it, and `recovery.py` reads it."""
