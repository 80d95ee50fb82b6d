"""One module for each standard that records come in: its detection, its fields and its draft.

Start at `registry.py`. All are loaded when Django starts, so import a heavy library only where it
is used.
"""
