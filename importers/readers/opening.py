"""Opens a file with the reader that its content calls for."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from importers.readers import limits
from importers.readers.refusals import naming
from importers.readers.registry import read_file
from importers.readers.source import ReadOptions, Row, Source
from importers.readers.text.decoding import CHUNK


@contextmanager
def open_source(path: Path, name: str, options: ReadOptions) -> Iterator[Source]:
    """Opens a file of records. Any bad content, now or among the rows, raises Refused."""
    with ExitStack() as stack:
        with naming(name):
            file = stack.enter_context(path.open("rb"))
            limits.check_file_size(os.fstat(file.fileno()).st_size)
            source = read_file(file, file.read(CHUNK), options)
        source.rows = _named(name, source.rows)
        yield source


def _named(name: str, rows: Iterator[Row]) -> Iterator[Row]:
    with naming(name):
        yield from rows
