"""What each field of some rows holds, counted in one pass over them."""

import re
from array import array
from collections import Counter
from functools import cached_property
from itertools import compress

from msgspec import Struct

from importers.readers.named_fields import NamedFields, plain_name
from importers.readers.source import FieldsWithinCells
from importers.rows.nodes import Node, fields_of
from importers.rows.running_text import inner_fields_of
from importers.rows.values import FORMULA_ERRORS, field_key

# What databases and scripts write for a value that is missing.
_BLANKS = {"無", "null", "none", "nan", "n/a", "na", "#n/a", "\\n", "なし", "無資料", "(null)"}
_BLANKS |= {"undefined", "not available", "no description", "no description available"}
# And what people type: nothing but these.
_STROKES = "-‐‑‒–—―−－ー─_/／.．…・ ()（）【】[]'\""
# A value that says that its row's place is secret, and a quick test that nearly all others fail.
_MARK = re.compile(
    r"(?is)敏感.{0,20}|.{0,6}保育類.{0,6}|瀕臨絕種.{0,6}|sensitive|protected"
    r"|.*(?:(?<![非不])敏感(?:物種|地點|遺址)|(?:地點|產地|位置|[座坐]標|點位).{0,3}(?:[不勿][予可得宜]?公開|保密)"
    r"|(?<!not )\b(?:sensitive|protected) (?:species|taxon|locality|location)"
    r"|\b(?:locality|location|coordinates) (?:is |are )?(?:sensitive|withheld|confidential)).*"
)
_MAY_MARK = re.compile(
    "敏感|保[育密]|絕種|公開|[Ss](?i:ensitive)|(?i:rotected|ithheld|onfidential)"
).search
_SAMPLE_VALUES = 200
_SAMPLE_LENGTH = 300
_COMMON_VALUES, _STRIDE = 3, 97


def is_blank(value: str) -> bool:
    return value.lower() in _BLANKS or (len(value) <= 6 and not value.strip(_STROKES))


class Column(Struct, dict=True):
    name: str
    # These count each different row once. `given` and `distinct` leave out placeholders.
    filled: int = 0
    given: int = 0
    distinct: int = 0
    # The first different values and the commonest, and how many rows open with each.
    values: list[str] = []
    counts: list[int] = []
    # The values, from any row, that mark a place as sensitive.
    marks: list[str] = []
    # How many rows have several values of it.
    repeated: int = 0
    # Whether a workbook hides it.
    is_hidden: bool = False
    # Arrays of the given rows' places, and of a hash of each one's first value.
    packed_rows: bytes = b""
    packed_hashes: bytes = b""

    @cached_property
    def heading(self) -> str:
        """The name as a person would read it: `Title` for `atom[@name="Title"]`."""
        return plain_name(self.name)

    @cached_property
    def real_values(self) -> list[str]:
        return [value for value in self.values if not is_blank(value)]

    def by_row(self) -> dict[int, int]:
        """For each row that has a value, a number that only equal values share."""
        return dict(zip(array("I", self.packed_rows), array("q", self.packed_hashes), strict=True))


class _Counted:
    def __init__(self, name: str) -> None:
        self.name, self.repeated, self.last_row = name, 0, -1
        self.rows, self.hashes = array("I"), array("q")
        self.sample: dict[int, str] = {}
        # Values from further down, in case one of them turns out to be common.
        self.later: dict[int, str] = {}
        self.marks: dict[str, None] = {}
        self.last_repeated = -1

    def add(self, value: str, place: int) -> None:
        digest = hash(value)
        if self.last_row != place:
            self.last_row = place
            self.rows.append(place)
            self.hashes.append(digest)
        elif self.last_repeated != place:
            self.last_repeated = place
            self.repeated += 1
        if len(self.sample) < _SAMPLE_VALUES:
            self.sample[digest] = value[:_SAMPLE_LENGTH]
        elif not place % _STRIDE:
            self.later[digest] = value[:_SAMPLE_LENGTH]

    def column(self) -> Column:
        counts = Counter(self.hashes)
        common = (e for e, n in counts.most_common(_COMMON_VALUES) if n > 1 and e in self.later)
        self.sample |= {each: self.later[each] for each in common}
        blanks = {each for each, value in self.sample.items() if is_blank(value)}
        rows, hashes = self.rows, self.hashes
        if blanks:
            is_given = [each not in blanks for each in hashes]
            rows, hashes = (array(e.typecode, compress(e, is_given)) for e in (rows, hashes))
        values = {value: counts[each] for each, value in self.sample.items()}
        return Column(
            self.name,
            filled=len(self.rows),
            given=len(rows),
            distinct=len(counts.keys() - blanks),
            values=list(values),
            counts=list(values.values()),
            marks=list(self.marks),
            repeated=self.repeated,
            packed_rows=rows.tobytes(),
            packed_hashes=hashes.tobytes(),
        )


class Tally:
    """Counts each different row once. Rows and values are remembered by their hashes."""

    def __init__(self, named: NamedFields) -> None:
        self.rows: set[int] = set()
        self.inner_fields: dict[tuple[str, str], None] = {}
        self.grouped_fields: dict[tuple[str, str], None] = {}
        self.within_cells = FieldsWithinCells()
        self._named = named
        self._by_key: dict[str, _Counted] = {}
        self._by_name: dict[str, _Counted] = {}

    def add(self, row: Node) -> bool:
        """Counts the row, unless it repeats an earlier one. Says whether it did."""
        cells, place = row.cells, len(self.rows)
        if (whole := hash(tuple(cells))) in self.rows:
            return False
        self.rows.add(whole)
        cells += self.within_cells.look_at(cells)
        if not row.is_flat:
            self.inner_fields |= dict.fromkeys(inner_fields_of(row))
            cells += [*self._under_group_headings(row), *self._named.cells_of(row)]
        may_mark = _MAY_MARK("\n".join([value for _name, value in cells]))
        for name, value in cells:
            if value not in FORMULA_ERRORS:
                counted = self._by_name.get(name) or self._started(name)
                counted.add(value, place)
                if may_mark and _MAY_MARK(value) and _MARK.fullmatch(value):
                    counted.marks[value] = None
        return True

    def columns(self) -> dict[str, Column]:
        """By field key."""
        return {key: counted.column() for key, counted in self._by_key.items()}

    def _started(self, name: str) -> _Counted:
        self._by_name[name] = self._by_key.setdefault(field_key(name), _Counted(name))
        return self._by_name[name]

    def _under_group_headings(self, row: Node) -> list[tuple[str, str]]:
        grouped = [each for each in fields_of(row) if each.full_name != each.name]
        filled = [(each, text) for each in grouped if (text := each.node.text)]
        self.grouped_fields |= dict.fromkeys((each.name, each.full_name) for each, _text in filled)
        return [(each.full_name, text) for each, text in filled]
