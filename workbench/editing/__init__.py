"""The form that corrects or adds one record. Start at `views.py`."""
