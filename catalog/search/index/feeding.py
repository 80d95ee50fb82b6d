"""Gives records to an engine's writer. Workers help to make their documents."""

from collections.abc import Iterator
from typing import NamedTuple

from django.db.models import QuerySet
from django.utils.translation import gettext as _
from msgspec.json import encode

from catalog.links.reading import index_fields
from catalog.models import Record
from catalog.records.borrowed_titles import BORROWED_TITLE, titled
from catalog.records.items import CHUNK, VersionRow, contents_in, filed_rows, version_rows
from catalog.search.documents.building import Document, Published, documents
from catalog.search.engines.base import Writer
from catalog.support import bulk
from catalog.support.progress import Progress
from catalog.support.workers import CHUNK_ROWS, shared_out
from catalog.themes.site import site_tree

_FETCHED_AT_ONCE = 250
# Long records come in smaller chunks, so that memory does not grow with their length.
_JOB_RECORDS, JOB_CHARACTERS = 500, 400_000
ADDED_BYTES = 4_000_000


class Indexed(NamedTuple):
    number: int
    project: int
    change: int
    # None if the record is withdrawn.
    version: VersionRow | None
    links: Document


def feed(
    writer: Writer, records: QuerySet[Record], progress: Progress, *, replacing: bool = True
) -> None:
    """Gives the records' documents to a writer. With `replacing`, removes their old ones first."""
    total, done = records.count(), 0
    jobs = bulk.chunks_by_weight(_read(records), _JOB_RECORDS, JOB_CHARACTERS, _characters)
    with shared_out(encode_documents, (([r.number for r in job], job) for job in jobs)) as encoded:
        for some in bulk.chunks_by_weight(encoded, CHUNK // _JOB_RECORDS, ADDED_BYTES, _bytes):
            numbers = [number for numbers, _documents in some for number in numbers]
            if replacing:
                writer.remove(numbers)
            writer.add([each for _numbers, documents in some for each in documents])
            done += len(numbers)
            progress(_("Indexing"), done, total)


def encode_documents(job: list[Indexed]) -> list[bytes]:
    return [
        each for chunk in bulk.chunks(job, CHUNK_ROWS) for each in map(encode, _documents(chunk))
    ]


def _documents(chunk: list[Indexed]) -> list[Document]:
    contents = contents_in(record.version for record in chunk if record.version)
    published = []
    for number, project, change, version, links in chunk:
        if version:
            content = titled(contents[version[0]], links.pop(BORROWED_TITLE, ""))
            published.append(Published(number, project, change, version[0], content, links))
    return documents(published)


def _read(records: QuerySet[Record]) -> Iterator[Indexed]:
    columns = records.order_by("change", "id").values_list("id", "project", "change", "version")
    tree = site_tree()
    for rows in bulk.chunks(columns.iterator(CHUNK), _FETCHED_AT_ONCE):
        stored_rows = version_rows([row[-1] for row in rows if row[-1]])
        versions = {each[0]: each for each in filed_rows(stored_rows, tree)}
        links = index_fields([row[0] for row in rows])
        for number, project, change, version in rows:
            stored = versions[version] if version else None
            yield Indexed(number, project, change, stored, links.get(number, {}))


def _characters(record: Indexed) -> int:
    return len(record.version[1]) if record.version else 0


def _bytes(encoded: tuple[list[int], list[bytes]]) -> int:
    return sum(map(len, encoded[1]))
