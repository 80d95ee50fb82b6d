"""A project on the staff side: its live mapping, uploads and values. Start at `state.py`."""
