"""Sound, film and documents. Start at `kinds.py` for what they are, and `store.py` for files."""
