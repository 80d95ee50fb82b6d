"""Records of different projects that are of one object.

`marks.py` reads what may show that, `holders.py` finds the records that have a mark, and
`joining.py` decides which are one object. docs/same-object.md has the rules.
"""
