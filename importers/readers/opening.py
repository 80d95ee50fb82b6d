"""Opens a file with the reader that its content calls for."""

import io
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from importers.readers import limits
from importers.readers.refusals import naming
from importers.readers.registry import read_file
from importers.readers.source import ReadOptions, Row, Source
from importers.readers.text.decoding import CHUNK


@contextmanager
def open_source(path: Path, name: str, options: ReadOptions) -> Iterator[Source]:
    """Opens a file of records. Any bad content, now or among the rows, raises Refused."""
    with naming(name):
        file = io.BufferedReader(io.FileIO(os.fspath(path)))
    with file:
        with naming(name):
            head = file.read(CHUNK)
            if len(head) == CHUNK:
                limits.check_file_size(os.fstat(file.fileno()).st_size)
            source = read_file(file, head, options)
        source.rows = _named(name, source.rows)
        yield source


def _named(name: str, rows: Iterator[Row]) -> Iterator[Row]:
    with naming(name):
        yield from rows
