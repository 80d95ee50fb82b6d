"""Turns the files that archives send into rows of named values. No database is involved.

Start at `opening.py`, which picks the reader, and `source.py`, which is what they all give.
`importers.standards` adds MARC, MODS and the like, through the classes in `dialect.py`.
"""

from importers.readers.files.gathering import gather
from importers.readers.files.sorting import record_files
from importers.readers.opening import chosen_sheets, open_source
from importers.readers.source import ReadOptions, Row, Source, reading_text
