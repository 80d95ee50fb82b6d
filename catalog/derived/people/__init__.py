"""Reads whom a record names (`mentions.py`), and who in an authority that is (`identifying.py`)."""
