"""The public HTML pages. Start at `urls.py`, which names the module for each."""
