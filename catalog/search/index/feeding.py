"""Gives records to an engine's writer. Workers help to make their documents."""

from collections.abc import Iterator
from typing import NamedTuple

from django.db.models import QuerySet
from django.utils.translation import gettext as _
from msgspec.json import encode

from catalog.models import Record
from catalog.records.items import CHUNK, VersionRow, contents_in, version_rows
from catalog.search.engines.base import Writer
from catalog.search.index.documents import document
from catalog.support import bulk
from catalog.support.progress import Progress
from catalog.support.workers.sharing import shared_out

_JOB_RECORDS = 500


class Records(NamedTuple):
    # The number, project, change and version of each.
    public: list[tuple[int, int, int, int]]
    rows: list[VersionRow]


def feed(
    writer: Writer, records: QuerySet[Record], progress: Progress, *, replacing: bool = True
) -> None:
    total, done = records.count(), 0
    with shared_out(encode_documents, _jobs(records)) as encoded:
        for some in bulk.chunks(encoded, CHUNK // _JOB_RECORDS):
            numbers = [number for numbers, _documents in some for number in numbers]
            if replacing:
                writer.remove(numbers)
            writer.add([each for _numbers, documents in some for each in documents])
            done += len(numbers)
            progress(_("Indexing"), done, total)


def _jobs(records: QuerySet[Record]) -> Iterator[tuple[list[int], Records]]:
    columns = records.order_by("change", "id").values_list("id", "project", "change", "version")
    for rows in bulk.chunks(columns.iterator(CHUNK), _JOB_RECORDS):
        public = [row for row in rows if row[-1]]
        yield [row[0] for row in rows], Records(public, version_rows([row[-1] for row in public]))


def encode_documents(job: Records) -> list[bytes]:
    contents = contents_in(job.rows)
    return [encode(document(*row, contents[row[-1]])) for row in job.public]
