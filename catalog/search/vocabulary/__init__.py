"""What the broad search knows of words: our own terms, a site's, and a general dictionary.

Start at `lexicon.py`, which joins them. Each is loaded when a search first needs it.
"""
