"""Turns bytes into text. Start at `decoding.py`."""
