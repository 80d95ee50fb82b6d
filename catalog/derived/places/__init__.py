"""Taiwan's counties and townships. No database.

A place is a county or a path, by today's names: 臺南市, 臺南市:中西區. `addresses` reads places
from text, `boundaries` finds the place of a point, and `drawing` gives the shapes for maps.
"""
