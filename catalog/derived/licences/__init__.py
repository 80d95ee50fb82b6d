"""Reads a licence from a record's rights lines. Start at `reading.py`."""
