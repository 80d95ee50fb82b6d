"""Maps and checks an upload's rows. Workers run it, so it knows nothing of the database."""

from functools import lru_cache, partial
from typing import NamedTuple, NoReturn

from catalog.support import bulk
from catalog.support.workers.sharing import LOT
from importers.batches.staging.verdicts import Verdict, verdict_on
from importers.checks import checked
from importers.corrections.overlay import PICTURES, Cells
from importers.mapping import Mapped, Mapper, parse_mapping
from importers.mapping.property_row import Finder
from importers.models import decode_cells
from importers.problems import Problem
from importers.readers.fields.nesting import NestedCells
from importers.readers.limits import MAX_VALUE_CHARACTERS

# Its file's format, its stored cells and nesting, and what its reader found wrong.
_Row = tuple[str, str, str | None, str]


class Rows(NamedTuple):
    mapping_text: str
    rows: list[_Row]


class _NamesAFile(Exception):
    pass


def judge_rows(job: Rows) -> list[Verdict | None]:
    """None for a row that names a delivered file, which only the staging process can look for."""
    mapper = _mapper_for(job.mapping_text)
    return [each for lot in bulk.chunks(job.rows, LOT) for each in _judge_lot(mapper, lot)]


def judge(mapped: Mapped, mapper: Mapper, cells: Cells, fault: str) -> Verdict:
    return verdict_on(mapped, _problems(mapped, mapper, cells, fault))


def _judge_lot(mapper: Mapper, lot: list[_Row]) -> list[Verdict | None]:
    formats, stored, nestings, faults = zip(*lot, strict=True)
    rows = list(map(decode_cells, stored, nestings))
    mapped = list(map(partial(_mapped, mapper), rows, formats, stored))
    problems = [
        _problems(each, mapper, cells, fault) if each else []
        for each, cells, fault in zip(mapped, rows, faults, strict=True)
    ]
    return [
        verdict_on(each, found) if each else None
        for each, found in zip(mapped, problems, strict=True)
    ]


def _mapped(mapper: Mapper, cells: Cells, file_format: str, stored: str) -> Mapped | None:
    if PICTURES in stored and any(field == PICTURES for field, _value in cells):
        return None
    try:
        return mapper.map(cells, file_format, _give_up, _give_up, _NO_MEDIA)
    except _NamesAFile:
        return None


def _problems(mapped: Mapped, mapper: Mapper, cells: Cells, fault: str) -> list[Problem]:
    if fault:
        problems = [Problem("malformed-row", detail=fault)]
        # Its cells may have shifted, or swallowed other rows, so no condition can judge it.
        mapped.excluded_by = ""
    else:
        problems = checked(mapped, mapper)
    if isinstance(cells, NestedCells) and (field := cells.nesting.cut_field):
        problems.append(Problem("long-value", field, f"{MAX_VALUE_CHARACTERS:,}"))
    return problems


@lru_cache(maxsize=1)
def _mapper_for(text: str) -> Mapper:
    return Mapper(parse_mapping(text))


def _give_up(reference: str) -> NoReturn:
    raise _NamesAFile


_NO_MEDIA = Finder(_give_up, _give_up)
