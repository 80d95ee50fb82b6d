"""Fields within fields: how a row's values nest, and the names that reach into them.

Start at `nesting.py`, which readers fill in, and then `tree.py`, which answers a `paths.py` name.
"""
