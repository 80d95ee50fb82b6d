"""Who belongs to a project, and the one-time links that let people in. Start at `views.py`."""
