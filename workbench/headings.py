"""What the workbench calls the parts of a record."""

from catalog.dublin_core import ELEMENTS
from catalog.records.properties import STORED


def part_heading(name: str) -> str:
    """The heading of an element, or of a stored property."""
    headings = {each.part: each.heading for each in STORED}
    return str(headings.get(name) or ELEMENTS[name].heading)
