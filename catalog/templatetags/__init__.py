"""Tags and filters for the templates, in `pages.py`."""
