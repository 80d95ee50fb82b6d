"""The public side: the published records, search, pages and exchange. It never sees a source row.

Start at `content.py`, for what a record says, and then `records/`.
"""
