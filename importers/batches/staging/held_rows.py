"""Decides what becomes of a public record whose row a batch excludes or holds back.

An excluded row's record is withdrawn. A held-back row's stays as it is, unless the mapping changes
or it shows a private field. Then it is made again from its published row. If that fails, or if the
new row closes a field by a condition, it is withdrawn rather than show the field.
"""

from collections.abc import Collection, Iterator

from django.db import transaction
from django.db.models import Exists, OuterRef
from msgspec.structs import replace

from catalog.content import Content
from catalog.files.media.text import searched_texts
from catalog.records.items import contents_of
from catalog.records.properties import STORED
from catalog.support import bulk
from importers.batches.attachments.finder import ImageFinder, map_row
from importers.batches.staging.entries import for_exposed, set_aside
from importers.batches.staging.key_states import CHUNK, key_states_of
from importers.batches.staging.rows import KeptRows, Staging
from importers.mapping import Mapper, showing
from importers.models import Batch, Entry, MappingRevision, Outcome, SourceRow
from importers.problems import Problem
from importers.rows.values import clean_value


def withdraw_excluded(staging: Staging) -> None:
    """Withdraws the public record of each row that the mapping now excludes."""
    due = staging.batch.entries.filter(
        outcome=Outcome.EXCLUDED, stands=True, previous__version__isnull=False
    )
    for some in bulk.chunks(list(due.order_by("id").values_list("id", flat=True)), CHUNK):
        entries = Entry.objects.filter(id__in=some).order_by("id")
        rows = list(entries.values_list("record__key", "row", "published_row", "absence"))
        states = key_states_of(staging.batch.project, [key for key, *_rest in rows])
        # An undo's entry has an earlier published row than its key has now.
        withdrawals = [
            for_exposed(states[key]._replace(published_row=published), row, [], absence)
            for key, row, published, absence in rows
        ]
        with transaction.atomic():
            set_aside(some, Outcome.EXCLUDED)
            staging.writer.write(withdrawals)


def remake_held_records(staging: Staging) -> None:
    """Remaps or withdraws a held-back row's public record, if it is outdated or now private."""
    batch, exposure = staging.batch, Exposure(staging.batch.revision)
    for held in _held_over_public_records(batch):
        latest = [
            before._replace(row=held[key].row_id) if held[key].stands else before
            for key, before in key_states_of(batch.project, held).items()
        ]
        exposed = exposure.among([each.entry for each in latest if each.entry])
        kept, remade, withdrawn = KeptRows(staging, latest), [], []
        for before in latest:
            closed = kept.closed_fields(before) if batch.revision.mapping.deciding_fields else []
            shown = [Problem("still-public", f) for f in (*exposed[before.entry or 0], *closed)]
            is_due = shown or (batch.remaps and batch.upload)
            if is_due and (entry := kept.from_published(before)):
                remade.append(entry)
            elif shown:
                withdrawn.append(for_exposed(before, before.row, shown))
        with transaction.atomic():
            set_aside([held[each.before.key].pk for each in remade + withdrawn], Outcome.HELD)
            staging.writer.write(remade + withdrawn)


def _held_over_public_records(batch: Batch) -> Iterator[dict[str, Entry]]:
    """Chunks of the held-back entries of public records, one for each key."""
    standing = batch.entries.filter(record=OuterRef("record"), stands=True)
    held = batch.entries.filter(
        ~Exists(standing.exclude(outcome=Outcome.HELD)),
        outcome=Outcome.HELD,
        previous__version__isnull=False,
    )
    ids = dict(held.order_by("id").values_list("record", "id"))
    for some in bulk.chunks(ids.values(), CHUNK):
        entries = Entry.objects.filter(id__in=some).select_related("record")
        yield {entry.record.key: entry for entry in entries if entry.record}


class Exposure:
    """Finds the versions that show something which a mapping keeps private.

    The mapping's own versions cannot. One that a held-back row carries past a change of it may.
    """

    def __init__(self, revision: MappingRevision) -> None:
        self._mapper, self._images = Mapper(revision.mapping), ImageFinder(revision.project)
        # For each revision, a mapper with its rules that hides what either mapping keeps private.
        self._makers: dict[int, Mapper] = {}

    def among(self, entry_ids: Collection[int]) -> dict[int, list[str]]:
        """The private fields that each entry's version shows. Takes at most a chunk of ids."""
        origins = _origins(entry_ids)
        contents = contents_of([each.version_id or 0 for each in origins.values()])
        rows = SourceRow.objects.prefetch_related("file__batch__upload").in_bulk(
            [origin.published_row_id for origin in origins.values()]
        )
        found = {
            entry: self._private(each, contents[each.version_id or 0], rows[each.published_row_id])
            for entry, each in origins.items()
        }
        return {entry: list(dict.fromkeys(fields)) for entry, fields in found.items()}

    def _private(self, origin: Entry, content: Content, row: SourceRow) -> Iterator[str]:
        maker, tree, kind = self._maker(origin), row.tree, row.file.format
        shown = showing.lines_shown(content, origin.rule_ids.split(), maker.mapping, kind)
        shown += showing.properties_shown(content, maker.mapping, kind)
        yield from showing.private_paths(shown, tree, kind, self._mapper)
        if searched_texts(content) and not self._mapper.mapping.project.search_documents:
            yield maker.field_behind("media")
        if pruned := showing.pruned_paths(shown, tree, self._mapper):
            # The version may have been made without the private part already.
            safe = map_row(maker, row, self._images).content
            texts = {_bare(line.value) for line in safe.lines}
            same = {each.key for each in STORED if each.of(safe) == each.of(content)}
            for line, paths, _rule in shown:
                if _bare(line.value) not in texts if line.value else line.element not in same:
                    yield from (pruned[path] for path in paths if path in pruned)

    def _maker(self, origin: Entry) -> Mapper:
        if (revision := origin.batch.revision_id) not in self._makers:
            own = MappingRevision.objects.get(pk=revision).mapping
            unmapped = (*own.unmapped, *self._mapper.mapping.unmapped)
            self._makers[revision] = Mapper(replace(own, unmapped=unmapped))
        return self._makers[revision]


def _origins(entry_ids: Collection[int]) -> dict[int, Entry]:
    """For each entry, the one that made its version, which held-back rows only carried on."""
    origins: dict[int, Entry] = {}
    sought = {entry: entry for entry in entry_ids}
    while sought:
        found = Entry.objects.prefetch_related("batch").in_bulk(list(sought.values()))
        origins.update({entry: found[each] for entry, each in sought.items()})
        sought = {
            entry: previous
            for entry in sought
            if origins[entry].outcome == Outcome.HELD and (previous := origins[entry].previous_id)
        }
    return origins


def _bare(text: str) -> str:
    return "".join(clean_value(text).split())
