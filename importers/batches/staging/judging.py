"""Maps and checks an upload's rows. Workers run it, so it knows nothing of the database."""

from functools import lru_cache
from typing import NamedTuple, NoReturn

from importers.batches.staging.verdicts import Verdict, verdict_on
from importers.checks import checked
from importers.corrections.overlay import PICTURES, Cells
from importers.mapping import Mapped, Mapper, parse_mapping
from importers.mapping.property_row import Finder
from importers.models import decode_cells
from importers.problems import Problem
from importers.readers.fields.nesting import NestedCells
from importers.readers.limits import MAX_VALUE_CHARACTERS


class Rows(NamedTuple):
    mapping_text: str
    # Each row's file format, stored cells and nesting, and what its reader found wrong.
    rows: list[tuple[str, str, str | None, str]]


class _NamesAFile(Exception):
    pass


def judge_rows(job: Rows) -> list[Verdict | None]:
    """None for a row that names a delivered file, which only the staging process can look for."""
    mapper = _mapper_for(job.mapping_text)
    verdicts: list[Verdict | None] = []
    for file_format, stored, nesting, fault in job.rows:
        cells = decode_cells(stored, nesting)
        try:
            if PICTURES in stored and any(field == PICTURES for field, _value in cells):
                raise _NamesAFile
            mapped = mapper.map(cells, file_format, _give_up, _give_up, _NO_MEDIA)
        except _NamesAFile:
            verdicts.append(None)
        else:
            verdicts.append(judge(mapped, mapper, cells, fault))
    return verdicts


def judge(mapped: Mapped, mapper: Mapper, cells: Cells, fault: str) -> Verdict:
    if fault:
        problems = [Problem("malformed-row", detail=fault)]
        # Its cells may have shifted, or swallowed other rows, so no condition can judge it.
        mapped.excluded_by = ""
    else:
        problems = checked(mapped, mapper)
    if isinstance(cells, NestedCells) and (field := cells.nesting.cut_field):
        problems.append(Problem("long-value", field, f"{MAX_VALUE_CHARACTERS:,}"))
    return verdict_on(mapped, problems)


@lru_cache(maxsize=1)
def _mapper_for(text: str) -> Mapper:
    return Mapper(parse_mapping(text))


def _give_up(reference: str) -> NoReturn:
    raise _NamesAFile


_NO_MEDIA = Finder(_give_up, _give_up)
