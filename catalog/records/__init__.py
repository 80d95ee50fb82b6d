"""Reading, writing and publishing records, with their images and addresses.

Start at `items.py` to read, `versions.py` to write, and `changes.py` to publish.
"""
