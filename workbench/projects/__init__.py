"""The pages about whole projects. Start at `views.py`."""
