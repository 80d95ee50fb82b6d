"""From what was typed to engine-neutral clauses. Start at `interpretation.py`."""
