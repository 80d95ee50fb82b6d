"""Unpacks an upload's files, and sorts them by what they hold. Start at `gathering.py`."""
