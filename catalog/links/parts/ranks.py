"""The order of siblings, as texts that sort by their code points."""

import re
import unicodedata
from collections.abc import Collection

from catalog.support import bulk
from catalog.text.numerals import NUMBER, number

NUMBER_WIDTH = 12
# Sorts before every character of a rank, so that a whole comes before its parts.
BETWEEN_LEVELS = " "
_NUMBERS = re.compile(f"([0-9]+|{NUMBER})")
_LONGEST_ORDER = 90
# Words that count, though their code points are in another order. Each sorts beside its first.
_SERIES = {
    ord(word): series[0] + chr(ord("a") + at)
    for series in ("上中下", "甲乙丙丁戊己庚辛壬癸", "子丑寅卯辰巳午未申酉戌亥", "春夏秋冬")
    for at, word in enumerate(series)
}
_PLACINGS = "SELECT record_id, place FROM catalog_placing WHERE record_id {among} ORDER BY id"


def usual_place(record: int) -> str:
    """Numbers are given out in the order of a first import's rows."""
    return str(record).zfill(NUMBER_WIDTH)


def places_of(records: Collection[int]) -> dict[int, str]:
    moved = dict(bulk.select_among(_PLACINGS, records)) if records else {}
    return {record: moved.get(record) or usual_place(record) for record in records}


def rank_of(record: int, place: str, order: str = "") -> str:
    """Records with a value for `order` come first. The number breaks every tie."""
    own = usual_place(record)
    last = own if place == own else f"{place}!{own}"
    return f"0{_naturally(order)}!{last}" if order else f"1{last}"


def _naturally(order: str) -> str:
    """A form in which 2 sorts before 10, 卷二 before 卷十, and 卷中 before 卷下."""
    pieces = _NUMBERS.split(unicodedata.normalize("NFKC", order).casefold()[:_LONGEST_ORDER])
    pieces[::2] = (re.sub(r"[\x00-!]", "", each).translate(_SERIES) for each in pieces[::2])
    for at in range(1, len(pieces), 2):
        digits = (pieces[at] if pieces[at].isascii() else str(number(pieces[at]))).lstrip("0")
        pieces[at] = f"{len(digits):02}{digits}"
    return "".join(pieces)
