"""Finds albums: rows whose title and number both open with those of another row.

三希堂法帖（一） 冊 is 故帖00015800000, and 三希堂法帖（一） 冊 魏鍾繇薦季直表 is 故帖00015800001.
Other rows are known only by their hashes, so this runs in the process that has read them.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cache

from msgspec import Struct

from importers.drafting.columns import Column
from importers.rows.nodes import Cells
from importers.rows.values import field_key

_NUMBERED = re.compile(r"\S{1,40}?([0-9]+)").fullmatch
_GAP = re.compile(r"[\s:：,，]")
_MOST_DIGITS, _LONGEST_TITLE, _MOST_FIELDS = 6, 200, 12


class Numbering(Struct, frozen=True):
    """How the numbers in one field tie parts to wholes, as the titles in another bear out."""

    number: str
    title: str
    # Patterns that take the same text out of a part's number, and out of its whole's.
    part: str
    whole: str


def numberings_in(rows: Iterable[Cells], columns: dict[str, Column]) -> list[tuple[Numbering, int]]:
    """Each numbering with how many of the rows bear it out, the likeliest first."""
    hashes = cache(lambda key: columns[key].by_row())
    rows_by_hash = cache(lambda key: {each: row for row, each in hashes(key).items()})
    found = Counter[Numbering]()
    for row in rows:
        cells = [(key, value) for name, value in row if (key := field_key(name)) in columns]
        titles = [each for each in cells if len(each[1]) <= _LONGEST_TITLE and _GAP.search(each[1])]
        for key, number in [each for each in cells if _NUMBERED(each[1])][:_MOST_FIELDS]:
            for whole, *patterns in _wholes_of(number):
                if (at := rows_by_hash(key).get(hash(whole))) is None:
                    continue
                for other, title in titles[:_MOST_FIELDS]:
                    starts = {hash(title[: gap.start()]) for gap in _GAP.finditer(title)}
                    if hashes(other).get(at) in starts:
                        found[Numbering(columns[key].name, columns[other].name, *patterns)] += 1
    return found.most_common(_MOST_FIELDS)


def _wholes_of(number: str) -> Iterator[tuple[str, str, str]]:
    """The numbers that its whole might have, each with the patterns of that numbering."""
    stem = number.rstrip("0123456789")
    if len(stem) > 1 and stem[-1] in "-_.":
        length = len(stem) - 1
        yield stem[:-1], rf"^(.{{{length}}})[-_.]\d+$", rf"^(.{{{length}}})$"
    for width in range(min(len(number) - len(stem), len(number) - 1, _MOST_DIGITS), 0, -1):
        start = number[:-width]
        if (whole := start + "0" * width) != number:
            yield (
                whole,
                rf"^(.{{{len(start)}}})\d{{{width}}}$",
                rf"^(.{{{len(start)}}})0{{{width}}}$",
            )
