"""Draws the pictures of the illustrated sample project. Start at `__main__.py`."""
