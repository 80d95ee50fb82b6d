"""The embedded engine, in the data folder. Start at `engine.py`."""
