"""Opens a file with the reader that its content calls for."""

import io
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from importers.readers import limits
from importers.readers.refusals import naming
from importers.readers.registry import read_file
from importers.readers.source import ReadOptions, Source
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
        yield source.guarded(partial(naming, name))


def chosen_sheets(name: str, source: Source) -> Iterator[tuple[str, Source]]:
    """The open source and each further sheet that is to be read, with the names they go by.

    Where there are several, the name is such as `藏品.xlsx [陶瓷]`, so that with a row's number it
    still tells one row. Read each to its end before asking for the next.
    """
    further = [sheet for sheet in source.other_sheets if sheet.is_chosen]
    yield name + _suffix(source.choices["sheet"]) if further else name, source
    for sheet in further:
        yield name + _suffix(sheet.name), sheet.open()


def path_in(name: str, choices: dict[str, str]) -> str:
    """The file's own name, given one from `chosen_sheets` and its source's choices."""
    return name.removesuffix(_suffix(choices["sheet"])) if "sheet" in choices else name


def _suffix(sheet: str) -> str:
    # Pictures are looked for in the folder of the name, so it must gain no slash.
    return " [{}]".format(re.sub(r"[/\\]", "／", sheet))
