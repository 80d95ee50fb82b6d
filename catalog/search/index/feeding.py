"""Gives records to an engine's writer. Workers help to make their documents."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from django.db.models import Exists, OuterRef, QuerySet
from django.utils.translation import gettext as _
from msgspec.json import encode

from catalog.content import SEARCHED
from catalog.files.media.text import Text, searched_texts
from catalog.links.changed import Changed
from catalog.links.people.reading import index_fields as people_fields
from catalog.links.reading import index_fields
from catalog.links.updating import Clues, Linker, clues_of
from catalog.models import Record, Relinked
from catalog.models.parts import Part
from catalog.records.borrowed_titles import BORROWED_TITLE, titled
from catalog.records.items import CHUNK, VersionRow, contents_in, filed_rows, version_rows
from catalog.search.documents.building import Document, Published, documents
from catalog.search.documents.schema import TEXT
from catalog.search.documents.texts import indexed_text
from catalog.search.engines.base import Writer
from catalog.support import bulk
from catalog.support.progress import Progress
from catalog.support.workers import CHUNK_ROWS, shared_out
from catalog.themes.site import site_tree

_FETCHED_AT_ONCE = 250
# Long records come in smaller chunks, so that memory does not grow with their length.
_JOB_RECORDS, JOB_CHARACTERS = 500, 400_000
ADDED_BYTES = 4_000_000
_TAKEN_BACK_AT_ONCE = 20_000

# By record number.
Texts = dict[int, list[Text]]


class Indexed(NamedTuple):
    number: int
    project: int
    key: str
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
    jobs = _noting(texts := Texts(), jobs)
    noted = (([r.number for r in job], job) for job in jobs)
    with shared_out(encode_documents, noted) as encoded:
        for some in bulk.chunks_by_weight(encoded, CHUNK // _JOB_RECORDS, ADDED_BYTES, _bytes):
            numbers = [number for numbers, _documents in some for number in numbers]
            if replacing:
                writer.remove(numbers)
            made = dict(pair for _numbers, documents in some for pair in documents.items())
            for added in _add(writer, made, texts):
                progress(_("Indexing"), done + added, total)
            progress(_("Indexing"), done := done + len(numbers), total)


def feed_and_link(writer: Writer, linker: Linker, progress: Progress) -> None:
    """Feeds and links a change's records in one reading. Two would slow an import by a tenth.

    A record's people are known as soon as it is linked. Whatever else links do to a document is
    known only at the end, so those records are fed then, a few of them for the second time.
    """
    total, done, waiting = linker.records.count(), 0, set[int]()
    rows = _read(linker.records, is_linked=False)
    jobs = bulk.chunks_by_weight(rows, _JOB_RECORDS, JOB_CHARACTERS, _characters)
    jobs = _noting(texts := Texts(), jobs)
    noted = (([Changed(r.number, r.project, r.key) for r in job], job) for job in jobs)
    with shared_out(encode_with_clues, noted) as results:
        for some in bulk.chunks_by_weight(results, CHUNK // _JOB_RECORDS, ADDED_BYTES, _bytes_made):
            made: dict[int, bytes] = {}
            for changed, (clues, encoded) in some:
                linker.take(changed, clues)
                made |= encoded
                waiting.update(each.number for each in changed if each.number not in encoded)
            numbers = [each.number for changed, _result in some for each in changed]
            for number, fields in people_fields(numbers).items():
                if number in made:
                    made[number] = _with_fields(made[number], fields)
            writer.remove(numbers)
            for added in _add(writer, made, texts):
                progress(_("Indexing"), done + added, total)
            progress(_("Indexing"), done := done + len(numbers), total)
    linker.finish()
    relinked = Relinked.objects.filter(change=linker.change).values("record")
    in_a_tree = linker.records.filter(Exists(Part.objects.filter(id=OuterRef("pk")))).values("pk")
    rest = Record.objects.filter(pk__in=in_a_tree.union(relinked))
    own = rest.filter(change=linker.change).values_list("id", flat=True).iterator(CHUNK)
    too_early = (number for number in own if number not in waiting)
    for numbers in bulk.chunks(too_early, _TAKEN_BACK_AT_ONCE):
        writer.take_back(numbers)
    feed(writer, rest, progress)


def encode_with_clues(job: list[Indexed]) -> tuple[Clues, dict[int, bytes]]:
    """The records' clues, and by number the documents of those that say nothing of parts."""
    clues: Clues = [], [], []
    people, parts, marks = clues
    encoded: dict[int, bytes] = {}
    for chunk in bulk.chunks(job, CHUNK_ROWS):
        published = _published(chunk)
        contents = {each.number: each.content for each in published}
        found = clues_of([contents.get(each.number) for each in chunk])
        people += found[0]
        parts += found[1]
        marks += found[2]
        in_trees = {each.number for each, part in zip(chunk, found[1], strict=True) if part}
        made = documents([each for each in published if each.number not in in_trees])
        encoded |= {each["number"]: encode(each) for each in made}
    return clues, encoded


def encode_documents(job: list[Indexed]) -> dict[int, bytes]:
    made = (each for chunk in bulk.chunks(job, CHUNK_ROWS) for each in documents(_published(chunk)))
    return {each["number"]: encode(each) for each in made}


def _noting(texts: Texts, jobs: Iterator[list[Indexed]]) -> Iterator[list[Indexed]]:
    """Passes the jobs on, and notes which of their records have texts."""
    for job in jobs:
        for number, _project, _key, _change, version, _links in job:
            if version and version[-1] and SEARCHED in version[-1]:
                texts[number] = searched_texts(contents_in([version])[version[0]])
        yield job


def _add(writer: Writer, made: Mapping[int, bytes], texts: Texts) -> Iterator[int]:
    """Adds the documents. Where texts make it long work, tells how many are done on the way.

    A text is read here and not by a worker, so that no more than one waits in memory.
    """
    if not texts:
        writer.add(made.values())
        return
    whole = (
        _with_fields(each, {TEXT: indexed_text(texts.pop(number))}) if number in texts else each
        for number, each in made.items()
    )
    added = 0
    for some in bulk.chunks_by_weight(whole, CHUNK, ADDED_BYTES, len):
        writer.add(some)
        yield (added := added + len(some))


def _with_fields(document: bytes, fields: Document) -> bytes:
    return b",".join((document[:-1], memoryview(encode(fields))[1:]))


def _published(chunk: list[Indexed]) -> list[Published]:
    contents = contents_in(record.version for record in chunk if record.version)
    published = []
    for number, project, _key, change, version, links in chunk:
        if version:
            content = titled(contents[version[0]], links.pop(BORROWED_TITLE, ""))
            published.append(Published(number, project, change, version[0], content, links))
    return published


def _read(records: QuerySet[Record], *, is_linked: bool = True) -> Iterator[Indexed]:
    ordered = records.order_by("change", "id")
    columns, tree = ordered.values_list("id", "project", "key", "change", "version"), site_tree()
    for rows in bulk.chunks(columns.iterator(CHUNK), _FETCHED_AT_ONCE):
        stored_rows = version_rows([row[-1] for row in rows if row[-1]])
        versions = {each[0]: each for each in filed_rows(stored_rows, tree)}
        links = index_fields([row[0] for row in rows]) if is_linked else {}
        for number, project, key, change, version in rows:
            stored = versions[version] if version else None
            yield Indexed(number, project, key, change, stored, links.get(number, {}))


def _characters(record: Indexed) -> int:
    return len(record.version[1]) if record.version else 0


def _bytes(encoded: tuple[list[int], dict[int, bytes]]) -> int:
    return sum(map(len, encoded[1].values()))


def _bytes_made(result: tuple[list[Changed], tuple[Clues, dict[int, bytes]]]) -> int:
    return sum(map(len, result[1][1].values()))
