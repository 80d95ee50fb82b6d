"""Finds the delivered pictures and media that a row names. Start at `finder.py`."""
