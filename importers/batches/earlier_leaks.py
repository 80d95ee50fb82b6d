"""Finds and mends what an earlier release left public against the live mapping.

The entry itself is mended, not followed by another, so every batch can still be undone.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from django.db.models import Exists, OuterRef, Q, QuerySet

from catalog.models import Change, Record
from catalog.records.changes import changing
from catalog.records.items import contents_of
from catalog.records.versions import digest_of, write_versions
from catalog.support import bulk
from catalog.support.progress import Progress
from importers.batches.exposure import Exposure
from importers.batches.inspection import map_row
from importers.batches.staging.image_finder import ImageFinder
from importers.batches.staging.key_states import CHUNK
from importers.batches.staging.outcomes import has_error
from importers.batches.staging.rereading import recover_running_text
from importers.checks import checked
from importers.mapping import Mapped, Mapper
from importers.mapping.row_values import RowValues
from importers.models import Batch, Entry, Holding, MappingRevision, Outcome, ProjectState
from importers.projects.state import working_on

_IS_CURRENT = Exists(Holding.objects.filter(record=OuterRef("record"), entry=OuterRef("id")))


class Leak(NamedTuple):
    entry: Entry
    field: str
    # The record without the field, if it can do without.
    mended: Mapped | None


def take_down(progress: Progress) -> Iterator[tuple[str, Leak]]:
    """Mends every project, and its waiting batches. Gives each public leak, with the slug."""
    for state in ProjectState.objects.exclude(revision=None).select_related("project", "revision"):
        assert state.revision
        with working_on(state.project):
            found = list(leaks(state.revision))
            waiting = [
                leak
                for batch in Batch.objects.filter(project=state.project, state=Batch.State.STAGED)
                for leak in _leaks_among(batch.entries.filter(stands=True), batch.revision)
            ]
            if found or waiting:
                with changing(progress) as change:
                    _mend([*found, *waiting], change)
        yield from ((state.project.slug, leak) for leak in found)


def leaks(live: MappingRevision) -> Iterator[Leak]:
    published = Batch.objects.filter(project=live.project, state=Batch.State.PUBLISHED)
    return _leaks_among(Entry.objects.filter(_IS_CURRENT, batch__in=published), live)


def mend_leaks(live: MappingRevision, change: Change, moved: Batch) -> None:
    """Call it inside the change that has published or undone the batch."""
    held = Holding.objects.filter(record__in=moved.entries.values("record"))
    _mend(_leaks_among(Entry.objects.filter(id__in=held.values("entry")), live), change)


def _mend(found: Iterable[Leak], change: Change) -> None:
    for entry, _field, mended in found:
        if mended:
            (entry.version_id,) = write_versions([mended.content])
            entry.rule_ids = " ".join(mended.rule_ids)
        else:
            entry.version_id, entry.rule_ids, entry.outcome = None, "", Outcome.WITHDRAWN
        entry.save()
        holding = Holding.objects.filter(entry=entry)
        record = Record.objects.filter(pk__in=holding.values("record"))
        record.update(version=entry.version_id, change=change, datestamp=change.datestamp)


def _leaks_among(entries: QuerySet[Entry], revision: MappingRevision) -> Iterator[Leak]:
    entries = entries.filter(version__isnull=False)
    mapper, image_finder = Mapper(revision.mapping), ImageFinder(revision.project)
    shown = dict(_shown_whole(entries, revision))
    gathered = dict(_gathered_parts(entries, mapper))
    for some in bulk.chunks(sorted({*shown, *gathered}), CHUNK):
        chosen = Entry.objects.filter(id__in=some).order_by("id")
        for entry in chosen.select_related("record", "version", "published_row__file__batch"):
            assert entry.version
            assert entry.published_row
            field = shown.get(entry.pk) or gathered[entry.pk][0]
            mapped = map_row(mapper, entry.published_row, image_finder)
            if not (mapped.excluded_by or has_error(checked(mapped, mapper))):
                if digest_of(mapped.content) != entry.version.digest:
                    yield Leak(entry, field, mapped)
            elif entry.pk in shown or _shows(entry.version.pk, gathered[entry.pk][1]):
                yield Leak(entry, field, None)


def _shown_whole(entries: QuerySet[Entry], revision: MappingRevision) -> Iterator[tuple[int, str]]:
    """The entries that another mapping made, or hidden text, and that show a private field."""
    unchecked = Batch.objects.filter(project=revision.project, privacy_checked=False)
    kinds = [Q(outcome=Outcome.HELD), Q(batch__in=unchecked.exclude(revision=revision))]
    for files in bulk.chunks(recover_running_text(revision.project, revision.mapping), CHUNK):
        has_hidden = Q(published_row__file__in=files, published_row__stored_nesting__isnull=False)
        kinds.append(has_hidden & Q(batch__in=unchecked))
    suspects = {pk for kind in kinds for pk in entries.filter(kind).values_list("id", flat=True)}
    exposure = Exposure(revision.mapping)
    for some in bulk.chunks(sorted(suspects), CHUNK):
        yield from (
            (entry, found[0].field) for entry, found in exposure.among(some).items() if found
        )


def _gathered_parts(
    entries: QuerySet[Entry], mapper: Mapper
) -> Iterator[tuple[int, tuple[str, str]]]:
    """The entries whose rows have an internal part in a gathered field: its name, and a text."""
    if not (gathered := mapper.privacy.gathered).internal_parts:
        return
    for entry in entries.select_related("published_row").iterator(CHUNK):
        assert entry.published_row
        values = RowValues(entry.published_row.cells, ("",))
        yield from ((entry.pk, (part, node.value)) for node, _left, part in gathered.cuts(values))


def _shows(version: int, text: str) -> bool:
    return any(text in line.value for line in contents_of([version])[version].lines)
