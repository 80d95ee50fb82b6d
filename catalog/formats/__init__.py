"""The formats that records leave in. Start at `exports.py`."""
