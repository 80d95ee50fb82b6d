"""Maps and checks an upload's rows. Workers run it, so it knows nothing of the database."""

from functools import lru_cache
from typing import NamedTuple, NoReturn

from catalog.support import bulk
from catalog.support.workers.sharing import LOT
from importers.batches.staging.verdicts import Verdict, verdict_on
from importers.checks import checked
from importers.corrections.overlay import PICTURES
from importers.mapping import Mapped, Mapper, parse_mapping
from importers.mapping.property_row import Finder
from importers.problems import Problem
from importers.rows.nodes import decode

# Its file's format, its stored tree, and what its reader found wrong.
_Row = tuple[str, str, str]


class Rows(NamedTuple):
    mapping_text: str
    rows: list[_Row]


class _NamesAFile(Exception):
    pass


def judge_rows(job: Rows) -> list[Verdict | None]:
    """None for a row that names a delivered file, which only the staging process can look for."""
    mapper = _mapper_for(job.mapping_text)
    return [each for lot in bulk.chunks(job.rows, LOT) for each in _judge_lot(mapper, lot)]


def judge(mapped: Mapped, mapper: Mapper, malformed: str) -> Verdict:
    """`malformed` is what the reader found wrong with the row, if anything."""
    return verdict_on(mapped, _problems(mapped, mapper, malformed))


def _judge_lot(mapper: Mapper, lot: list[_Row]) -> list[Verdict | None]:
    mapped = [_mapped(mapper, file_format, stored) for file_format, stored, _malformed in lot]
    problems = [
        _problems(each, mapper, row[2]) if each else []
        for each, row in zip(mapped, lot, strict=True)
    ]
    return [
        verdict_on(each, found) if each else None
        for each, found in zip(mapped, problems, strict=True)
    ]


def _mapped(mapper: Mapper, file_format: str, stored: str) -> Mapped | None:
    row = decode(stored)
    if PICTURES in stored and any(each.name == PICTURES for each in row.children):
        return None
    try:
        return mapper.map(row, file_format, _give_up, _give_up, _NO_MEDIA)
    except _NamesAFile:
        return None


def _problems(mapped: Mapped, mapper: Mapper, malformed: str) -> list[Problem]:
    if malformed:
        # Its cells may have shifted, or swallowed other rows, so no condition can judge it.
        mapped.excluded_by = ""
        return [Problem("malformed-row", detail=malformed)]
    return checked(mapped, mapper)


@lru_cache(maxsize=1)
def _mapper_for(text: str) -> Mapper:
    return Mapper(parse_mapping(text))


def _give_up(reference: str) -> NoReturn:
    raise _NamesAFile


_NO_MEDIA = Finder(_give_up, _give_up)
