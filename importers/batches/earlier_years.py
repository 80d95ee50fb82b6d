"""Reads again, once, the years that an earlier release stored.

The lines stay as they are, so this is no change to a record: its version is mended in place, and it
keeps its datestamp. The upgrade rebuilds the index anyway.
"""

from dataclasses import replace

from django.db import transaction
from django.db.models import QuerySet

from catalog.content import SPANS, Content
from catalog.models import Project, Version
from catalog.records.items import contents_of
from catalog.records.versions import digest_of
from catalog.support import bulk
from importers.batches.staging.key_states import CHUNK
from importers.mapping import Mapper
from importers.models import Batch, Entry, Holding, MappingRevision
from importers.projects.state import state_of, working_on


def reread_years() -> None:
    """Of public records, and of the batches that wait."""
    for project in Project.objects.filter(needs_upgrade=True):
        with working_on(project):
            for batch in Batch.objects.filter(project=project, state=Batch.State.STAGED):
                _reread(batch.entries.all(), batch.revision)
            held = Holding.objects.filter(record__project=project).values("entry")
            if held.exists() and (live := state_of(project).revision):
                _reread(Entry.objects.filter(id__in=held), live)
            Project.objects.filter(pk=project.pk).update(needs_upgrade=False)


def _reread(entries: QuerySet[Entry], revision: MappingRevision) -> None:
    mapper = Mapper(revision.mapping)
    ids = entries.filter(version__isnull=False).order_by("id").values_list("id", flat=True)
    for some in bulk.chunks(list(ids), CHUNK):
        chosen = Entry.objects.filter(id__in=some).select_related("published_row__file")
        rows = {each.version_id or 0: each.published_row for each in chosen}
        with transaction.atomic():
            for version, stored in contents_of(rows).items():
                if row := rows[version]:
                    _mend(version, stored, mapper.map(row.cells, row.file.format).content)


def _mend(version: int, stored: Content, fresh: Content) -> None:
    # A row that is held back may have been published by another mapping.
    if fresh.spans == stored.spans or fresh.values_of("date") != stored.values_of("date"):
        return
    extras = {name: value for name, value in stored.extras if name != SPANS}
    extras |= {name: value for name, value in fresh.extras if name == SPANS}
    mended = replace(stored, years=fresh.years, extras=tuple(sorted(extras.items())))
    first, last = mended.years or (None, None)
    Version.objects.filter(pk=version).update(
        digest=digest_of(mended), year_from=first, year_to=last, extras=extras or None
    )
