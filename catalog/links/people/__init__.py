"""The people whom records name. See docs/people.md.

`linking.py` keeps each record's namings true, by asking `directory.py` whom a mention stands for.
`describing.py` then works out each person's facts. `reading.py` answers the index and the pages.
"""
