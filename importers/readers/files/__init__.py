"""An upload's files before they are read: unpacked, named and sorted. Start at `gathering.py`."""
