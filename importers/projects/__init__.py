"""A project on the staff side: its live mapping, people and uploads. Start at `state.py`."""
