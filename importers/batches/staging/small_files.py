"""Opens an upload's files in turn. Workers read the small ones ahead, which may be thousands."""

from collections.abc import Generator
from pathlib import Path
from typing import NamedTuple

from msgspec import Struct

from catalog.errors import Refused
from catalog.support import bulk
from catalog.support.workers.sharing import shared_out
from importers.batches.staging.delivery import Delivery
from importers.readers import ReadOptions, Row, Source, open_source

_SUFFIXES = (".xml", ".json")
_SMALL_BYTES = 32_000
_JOB_FILES = 100


class Files(NamedTuple):
    options: ReadOptions
    paths: list[str]


class WholeFile(Struct, array_like=True):
    """A Source that has been read to its end."""

    format: str
    choices: dict[str, str]
    fields: list[str]
    notes: list[str]
    inner_fields: list[tuple[str, str]]
    rows: list[Row]

    def as_source(self) -> Source:
        inner = dict.fromkeys(self.inner_fields)
        return Source(
            self.format, False, self.choices, self.fields, self.notes, iter(self.rows), inner
        )


def sources_in(
    delivery: Delivery, options: ReadOptions
) -> Generator[tuple[str, Source], None, None]:
    """Each with its name. A file is closed when the next is asked for."""
    jobs = (
        (paths, Files(options, list(map(str, paths))))
        for paths in bulk.chunks(delivery.records, _JOB_FILES)
    )
    with shared_out(read_small_files, jobs) as results:
        for paths, files in results:
            for path, whole in zip(paths, files, strict=True):
                name = delivery.name_of(path)
                if whole:
                    yield name, whole.as_source()
                else:
                    with open_source(path, name, options) as source:
                        yield name, source


def read_small_files(job: Files) -> list[WholeFile | None]:
    """None for a file that must be opened in its turn: a large one, a table, or a faulty one."""
    return [_read_whole(Path(path), job.options) for path in job.paths]


def _read_whole(path: Path, options: ReadOptions) -> WholeFile | None:
    try:
        if path.suffix.lower() not in _SUFFIXES or path.stat().st_size > _SMALL_BYTES:
            return None
        with open_source(path, "", options) as source:
            if source.tabular:
                return None
            rows = list(source.rows)
    except (Refused, OSError):
        return None
    inner = list(source.inner_fields)
    return WholeFile(source.format, source.choices, source.fields, source.notes, inner, rows)
