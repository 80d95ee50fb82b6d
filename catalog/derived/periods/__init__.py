"""The dynasties and periods that records are filed under. Start at `reading.py`."""
