"""Looks for disagreement between the records, their batches, their files and the index."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

from django.db import connection
from django.utils.translation import gettext as _

from catalog.content import is_web_url
from catalog.errors import Refused
from catalog.files import images
from catalog.files.media import store
from catalog.management.base import CatalogCommand
from catalog.models import Record
from catalog.records.items import CHUNK
from catalog.search.engines.base import IndexPosition
from catalog.search.engines.configured import engine
from catalog.search.errors import NoIndex, OtherFormat
from catalog.search.index import sync
from catalog.support.locks import PUBLISHER, lock
from catalog.support.progress import Progress
from importers.repairs.examining import examine_all

_FAULTS_LISTED = 50
# The records whose version is not the one that their batch published, or has no lines.
_MISMATCHED_RECORDS = """
    SELECT r.id FROM catalog_record r
    LEFT JOIN importers_holding h ON h.record_id = r.id
    LEFT JOIN importers_entry e ON e.id = h.entry_id
    WHERE COALESCE(r.version_id, 0) <> COALESCE(e.version_id, 0) OR (
        r.version_id IS NOT NULL
        AND NOT EXISTS (SELECT 1 FROM catalog_valueline l WHERE l.version_id = r.version_id)
    )
    ORDER BY r.id LIMIT 100
"""


class Command(CatalogCommand):
    help = "Compares the database with its batches, its images and the search index."

    def handle(self, *args: Any, **options: Any) -> None:
        # This takes the projects' locks, which must not be taken under the publisher's.
        repairs = list(examine_all(self.progress))
        with lock(PUBLISHER):
            found = list(islice(problems(self.progress), _FAULTS_LISTED + 1))
            count = Record.objects.public().count()
        if found or repairs:
            listed = found[:_FAULTS_LISTED] + ["…"] * (len(found) > _FAULTS_LISTED)
            raise Refused("\n".join(listed + repairs))
        message = _("The database and the index agree. Published records: %(count)d")
        self.say(message % {"count": count})


def problems(progress: Progress) -> Iterator[str]:
    """Yields a message for each fault. The caller must hold the publisher's lock."""
    progress(_("Checking the database"), 0, None)
    yield from _database_problems()
    yield from _file_problems()
    progress(_("Checking the index"), 0, None)
    yield from _index_problems(progress)


def _database_problems() -> Iterator[str]:
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("PRAGMA quick_check")
            yield from (f"SQLite: {text}" for (text,) in cursor.fetchall() if text != "ok")
        cursor.execute(_MISMATCHED_RECORDS)
        message = _("Record %(number)d is not as its batch left it. Restore a backup.")
        yield from (message % {"number": number} for (number,) in cursor.fetchall())


def _file_problems() -> Iterator[str]:
    no_image = _("Record %(number)d: the image %(name)s is missing from the data folder.")
    no_media = _("Record %(number)d: the file %(name)s in the data folder is missing or cut short.")
    for column, is_kept, message in (
        ("version__images", images.is_kept, no_image),
        ("version__extras__media", store.is_kept, no_media),
    ):
        for number, names in Record.objects.public().values_list("id", column).iterator(CHUNK):
            lost = (name for name in names or () if not is_web_url(name) and not is_kept(name))
            yield from (message % {"number": number, "name": name} for name in lost)


def _index_problems(progress: Progress) -> Iterator[str]:
    if sync.latest_position() == IndexPosition():
        return
    try:
        try:
            engine().snapshot()
        except OtherFormat:
            sync.rebuild(progress)
        if not (sync.is_in_history(engine().snapshot().position) and engine().is_intact()):
            raise NoIndex
        # An index that is only behind is not at fault: a killed publisher leaves it so.
        sync.catch_up(progress)
        message = _("Record %(number)d differs in the search index. Run rebuild_index.")
        yield from (message % {"number": each.number} for each in sync.differences())
    except NoIndex:
        yield _("The search index is missing, damaged or of another database. Run rebuild_index.")
