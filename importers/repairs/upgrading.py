"""Brings over what an earlier release stored, once for each project, as the last part of `migrate`.

Every step can be killed and run again. No command or server starts until all are done.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cache
from itertools import filterfalse

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from catalog.changes import changing
from catalog.content import SPANS, Content, is_web_url
from catalog.errors import Refused
from catalog.files.media import names, store
from catalog.files.media.kinds import is_transcript_name
from catalog.models import Project, Record, Version
from catalog.records.items import contents_of
from catalog.records.versions import digest_of, write_versions
from catalog.support import bulk
from catalog.support.progress import Progress
from importers.batches import blockers
from importers.batches.attachments.finder import ImageFinder, map_row
from importers.batches.kinds.documents import keys_with_unsearched_text
from importers.batches.lifecycle import restage
from importers.batches.staging.entries import has_error
from importers.batches.staging.held_rows import Exposure
from importers.batches.staging.key_states import CHUNK
from importers.checks import checked
from importers.mapping import Mapper
from importers.models import Batch, Entry, Holding, MappingRevision, Outcome, SourceRow, Upgrade
from importers.projects.state import live_revision, state_of, working_on
from importers.repairs.rereading import read_files_again
from importers.rows.values import clean_value

# A hidden row, a DSpace item, or what may be a stray quote's work.
_MAY_BE_MISREAD = (
    Q(stored_cells__contains='"@hidden"')
    | Q(stored_cells__contains='["dc.')
    | Q(file__format="csv", stored_cells__contains=r"\n")
)


def upgrade_projects(progress: Progress) -> Iterator[str]:
    """Gives a line for each project, and for each public record that had to change."""
    for project in Project.objects.filter(needs_upgrade=True).order_by("id"):
        yield _("%(slug)s: bringing over what an earlier release stored.") % {"slug": project.slug}
        with working_on(project):
            _resolve_entities_in_keys(project)
            read_files_again(project, progress)
            done = 0
            for entries, revision in _entries_by_mapping(project):
                versions = _Versions(revision, progress)
                ids = entries.filter(version__isnull=False).values_list("id", flat=True)
                for some in bulk.chunks(sorted(ids), CHUNK):
                    progress(_("Checking what an earlier release published"), done, None)
                    yield from versions.bring_over(some)
                    done += len(some)
            for upgrade in Upgrade.objects.filter(project=project):
                _restage_misread(upgrade)
            Project.objects.filter(pk=project.pk).update(needs_upgrade=False)


def _resolve_entities_in_keys(project: Project) -> None:
    """An earlier release kept `A&amp;B` as a key, where its row gives `A&B`."""
    records = Record.objects.filter(project=project)
    for record in records.filter(key__contains="&").filter(key__contains=";"):
        key = clean_value(record.key)
        if key and not records.filter(key=key).exists():
            records.filter(pk=record.pk).update(key=key)


def _entries_by_mapping(project: Project) -> Iterator[tuple[QuerySet[Entry], MappingRevision]]:
    """The entries that are public, or that a publish or an undo would make so, and under what."""
    if live := state_of(project).revision:
        current = Holding.objects.filter(record__project=project).values("entry")
        yield Entry.objects.filter(id__in=current), live
    for batch in Batch.objects.filter(project=project).order_by("id"):
        standing = batch.entries.filter(stands=True)
        if batch.state == Batch.State.STAGED:
            yield standing, batch.revision
        elif batch.state == Batch.State.PUBLISHED and batch.base_revision:
            yield Entry.objects.filter(id__in=standing.values("previous")), batch.base_revision


class _Versions:
    """Reads versions' years again, and takes out what one mapping keeps private."""

    def __init__(self, revision: MappingRevision, progress: Progress) -> None:
        self._revision, self._progress = revision, progress
        self._mapper = Mapper(revision.mapping)
        self._images = ImageFinder(revision.project, is_unseen=True)
        self._exposure = Exposure(revision)

    def bring_over(self, entry_ids: list[int]) -> list[str]:
        chosen = Entry.objects.filter(id__in=entry_ids).select_related("record", "published_row")
        entries = list(chosen.prefetch_related("batch", "published_row__file").order_by("id"))
        contents, suspects = contents_of([each.version_id or 0 for each in entries]), []
        with transaction.atomic():
            for entry in entries:
                assert entry.version_id
                assert entry.published_row
                mapped = self._mapper.map(entry.published_row.tree, entry.published_row.file.format)
                _replace_years(entry.version_id, contents[entry.version_id], mapped.content)
                is_own = entry.batch.revision_id == self._revision.pk
                if mapped.values.is_pruned or entry.outcome == Outcome.HELD or not is_own:
                    suspects.append(entry)
        exposed = self._exposure.among([each.pk for each in suspects])
        leaks = {each: exposed[each.pk][0] for each in suspects if exposed[each.pk]}
        return self._take_down(leaks) if leaks else []

    def _take_down(self, leaks: dict[Entry, str]) -> list[str]:
        """Remakes or withdraws each leaking entry in place, so every batch can still be undone."""
        cut = _("%(slug)s: “%(field)s” is private, and was taken out of the record “%(key)s”.")
        withdrawn = _(
            "%(slug)s: the record “%(key)s” cannot be made without the private field “%(field)s”, "
            "and was withdrawn. It returns once its row or the mapping is mended."
        )
        lines, slug = [], self._revision.project.slug
        with changing(self._progress) as change:
            for entry, field in leaks.items():
                assert entry.record
                if not self._make_again(entry):
                    continue
                holding = Holding.objects.filter(entry=entry)
                record = Record.objects.filter(pk__in=holding.values("record"))
                if record.update(
                    version=entry.version_id, change=change, datestamp=change.datestamp
                ):
                    facts = {"slug": slug, "key": entry.record.key, "field": field}
                    lines.append((cut if entry.version_id else withdrawn) % facts)
        return lines

    def _make_again(self, entry: Entry) -> bool:
        """Gives the entry a version by this mapping, or none. False if it has that one already."""
        assert entry.published_row
        assert entry.version
        mapped = map_row(self._mapper, entry.published_row, self._images)
        if mapped.excluded_by or has_error(checked(mapped, self._mapper)):
            entry.version_id, entry.rule_ids, entry.outcome = None, "", Outcome.WITHDRAWN
        elif digest_of(mapped.content) != entry.version.digest:
            (entry.version_id,) = write_versions([mapped.content])
            entry.rule_ids = " ".join(mapped.rule_ids)
        else:
            return False
        entry.save()
        return True


def _replace_years(version: int, stored: Content, fresh: Content) -> None:
    """Mends a version's years in place. Its lines stay, so the record keeps its datestamp."""
    # A row that is held back may have been published by another mapping.
    if fresh.spans == stored.spans or fresh.values_of("date") != stored.values_of("date"):
        return
    extras = {name: value for name, value in stored.extras if name != SPANS}
    extras |= {name: value for name, value in fresh.extras if name == SPANS}
    content = replace(stored, years=fresh.years, extras=tuple(sorted(extras.items())))
    first, last = content.years or (None, None)
    Version.objects.filter(pk=version).update(
        digest=digest_of(content), year_from=first, year_to=last, extras=extras or None
    )


def _restage_misread(upgrade: Upgrade) -> None:
    """Stages again the imports that an earlier release left waiting, and may have misread."""
    waiting = Batch.objects.filter(
        project=upgrade.project,
        id__lte=upgrade.last_batch,
        state=Batch.State.STAGED,
        upload__isnull=False,
    )
    for batch in waiting.order_by("id"):
        assert batch.upload
        is_suspect = SourceRow.objects.filter(_MAY_BE_MISREAD, file__batch=batch).exists()
        # A stale one is read again before it can be published.
        if is_suspect and batch.upload.path.exists() and not blockers.staleness(batch):
            # The batch itself keeps the cause.
            with suppress(Refused):
                restage(batch)


def prepare_media(progress: Progress) -> Iterator[str]:
    """Makes the served copies that kept media lack. Gives a line for each that cannot be made."""
    shown = Holding.objects.filter(record__version__extras__has_key="media")
    holdings = shown.select_related("record__project", "record__version").order_by("record")
    tools = cache(lambda project: (Mapper(live_revision(project).mapping), ImageFinder(project)))
    for done, holding in enumerate(holdings.iterator(CHUNK)):
        progress(_("Preparing sound, film and documents"), done, None)
        record = holding.record
        assert record.version
        media = (record.version.extras or {})["media"]
        kept = [name for name in media if not is_web_url(name) and store.is_kept(name)]
        is_named = all(names.is_noted(record.project, record.key, name) for name in kept)
        if not is_named and (row := holding.entry.published_row) and row.file.batch.upload:
            # The finder notes the name of each file that it finds.
            mapper, finder = tools(record.project)
            map_row(mapper, row, finder)
        for name in filterfalse(is_transcript_name, kept):
            try:
                store.served_path(name)
            except Refused as refusal:
                message = _("%(slug)s: a file of the record “%(key)s” is not served. %(cause)s")
                yield message % {"slug": record.project.slug, "key": record.key, "cause": refusal}


def name_unsearched_documents(progress: Progress) -> Iterator[str]:
    """Gives a line for each project whose PDFs wait for a batch to make their text searchable."""
    message = _(
        "%(slug)s: records whose PDFs or transcripts are not searched yet: %(count)d. "
        "To stage the batch that shows their text, run: read_documents %(slug)s"
    )
    for project in Project.objects.order_by("id"):
        count = sum(1 for _key in keys_with_unsearched_text(project))
        if count and live_revision(project).mapping.project.search_documents:
            yield message % {"slug": project.slug, "count": count}
