"""Reading, writing and publishing records, with their properties, images and addresses.

Start at `items.py` to read, `versions.py` to write, and `changes.py` to publish.
`properties.py` declares what a record has besides its lines.
"""
