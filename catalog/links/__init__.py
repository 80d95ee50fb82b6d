"""What ties records together: their people, their parts, and other records of the same object.

Links lie beside the records, in tables that are derived from them and from what staff have decided.
`updating.py` keeps them true within each change, and `reading.py` gives them to the index and JSON.
"""
