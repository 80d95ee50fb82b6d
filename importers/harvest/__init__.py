"""Harvests an OAI-PMH repository. Its pages are kept as an upload, and staged like any other.

Start at `staging.py`, which follows a list (`listing.py`) of replies (`repository.py`). Harvests
that were set up in the workbench start at `runs.py`, and connect through `guard.py`.
"""
