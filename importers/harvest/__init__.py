"""Harvests an OAI-PMH repository. Its pages are kept as an upload, and staged like any other.

Start at `staging.py`. The workbench's harvests start at `runs.py`, and connect through `guard.py`.
"""
