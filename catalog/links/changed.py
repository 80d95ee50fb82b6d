"""A record as it is given to each kind of link."""

from typing import NamedTuple


class Changed(NamedTuple):
    number: int
    project: int
    key: str
