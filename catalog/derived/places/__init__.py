"""Taiwan's counties and townships. See docs/places.md.

A place is a county or a path, by today's names: 臺南市, 臺南市:中西區. `reading` finds a record's
places, `boundaries` finds the place of a point, and `drawing` gives the shapes for maps.
"""
