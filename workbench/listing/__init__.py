"""Finds a page of a project's records, however many it has. Start at `finding.py`."""
