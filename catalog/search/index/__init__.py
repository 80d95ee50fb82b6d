"""What the index holds, and keeping it true. Start at `documents.py`, then `sync.py`."""
