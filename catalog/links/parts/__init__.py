"""Parts and wholes: each project's tree of records and levels.

`linking.py` keeps the tree true to the records, and `ranks.py` orders siblings. `reading.py` gives
the tree to the index and JSON, and `tree.py` to pages.
"""
