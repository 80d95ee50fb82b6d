"""A source row: one record as its file has it, in the shape of a tree.

Start at `nodes.py`, the tree itself. `paths.py` parses a field's name, `evaluator.py` finds what
it names, and `patches.py` makes a changed copy. No database is involved.
"""
