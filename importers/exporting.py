"""Exports a project, or what a staged batch would publish."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import count
from typing import IO

from django.utils import timezone
from django.utils.translation import gettext as _

from catalog.errors import Refused
from catalog.formats.exports import EXPORTS, Export
from catalog.models import Project, Record
from catalog.records.borrowed_titles import needs_a_title, titled
from catalog.records.items import CHUNK, Item, as_filed, contents_of, stream_items
from catalog.support import bulk
from catalog.support.progress import Progress, silent
from importers.batches.blockers import wrong_state
from importers.batches.staged_titles import StagedTitles
from importers.models import ACCEPTED_OUTCOMES, Batch
from importers.projects.state import as_mapped


def export(
    project: Project,
    name: str,
    file: IO[bytes],
    options: Export,
    batch: Batch | None = None,
    progress: Progress = silent,
) -> None:
    """Writes the records to the file in the format `name`. Refuses if none would be written."""
    if options.encoding != "utf-8" and name != "dacatalog":
        raise Refused(_("Only dacatalog can be written in Big5."))
    if batch is None:
        records = Record.objects.public().filter(project=project)
        items, total = stream_items(records), records.count()
    elif batch.state != Batch.State.STAGED:
        raise Refused(wrong_state(batch, Batch.State.STAGED))
    else:
        items = _staged_items(batch)
        total = sum(batch.counts.get(outcome, 0) for outcome in ACCEPTED_OUTCOMES)
        options = replace(options, is_public=_is_public)
    if not total:
        raise Refused(
            _("There is nothing to export: this batch would publish no record.")
            if batch
            else _("There is nothing to export: the project has no published records.")
        )
    left_out = count(1)

    def leave_out(item: Item, cause: str) -> None:
        options.leave_out(item, cause)
        if next(left_out) == total:
            message = _("There is nothing to export: every record is left out. %(key)s: %(cause)s")
            raise Refused(message % {"key": item.key, "cause": cause})

    items = _with_progress(items, total, progress)
    EXPORTS[name].write(items, file, replace(options, leave_out=leave_out))


def _is_public(item: Item) -> bool:
    return Record.objects.public().filter(pk=item.number).exists()


def _staged_items(batch: Batch) -> Iterator[Item]:
    project, now = as_mapped(batch.project, batch.revision.mapping), timezone.now()
    entries = batch.entries.filter(outcome__in=ACCEPTED_OUTCOMES).order_by("record")
    columns = entries.values_list("record", "record__key", "version")
    titles = StagedTitles(batch)
    for rows in bulk.chunks(columns.iterator(CHUNK), CHUNK):
        contents = as_filed(contents_of([version for _number, _key, version in rows]))
        for number, key, version in rows:
            if needs_a_title(content := contents[version]):
                content = titled(content, titles.of(number))
            yield Item(number, project, key, now, content)


def _with_progress(items: Iterable[Item], total: int, progress: Progress) -> Iterator[Item]:
    for done, item in enumerate(items):
        if done % CHUNK == 0:
            progress(_("Exporting"), done, total)
        yield item
