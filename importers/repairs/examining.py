"""Examines a project that an earlier release made, and keeps what its first screen must say."""

import tomllib
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain

import msgspec
from django.db.models import F
from django.utils.translation import gettext as _

from catalog.errors import Refused
from catalog.models import Project, Record
from catalog.support import bulk
from catalog.support.progress import Progress, silent
from importers import batches
from importers.batches.lifecycle import stage
from importers.batches.staging.key_states import CHUNK
from importers.batches.stops import unheeded_marks
from importers.drafting.profile import ROWS_READ, Sample, profile_of_rows
from importers.mapping import Mapping, parse_mapping
from importers.models import Batch, Holding, MappingRevision, SourceFile, SourceRow, Upgrade
from importers.projects.bundled import bundled_mappings, bundled_slugs
from importers.projects.state import revisions_of, state_of, working_on
from importers.repairs.faults import CAUSES, mismapped_rows, misread_rows
from importers.repairs.kind import Repair
from importers.repairs.redrafting import mended_text
from importers.repairs.rereading import open_again

_NAMED = 10


class Named(msgspec.Struct):
    key: str
    title: str
    cause: str
    version: int

    @property
    def reason(self) -> str:
        return str(CAUSES[self.cause])


class Findings(msgspec.Struct):
    count: int = 0
    # The first few of the records.
    records: list[Named] = []
    # The mapping as the repair would leave it, if that differs from the live one.
    mended: str = ""

    @property
    def unnamed(self) -> int:
        return self.count - len(self.records)


def examine_all(progress: Progress = silent) -> Iterator[str]:
    """What to tell an administrator of each project that needs a repair."""
    for upgrade in Upgrade.objects.select_related("project").order_by("project"):
        progress(_("Checking what an earlier release published"), 0, None)
        slug, found = upgrade.project.slug, examine(upgrade.project)
        for each in found.records:
            message = _("%(slug)s: the record “%(key)s” (%(title)s) needs a repair. %(reason)s")
            yield message % {
                "slug": slug,
                "key": each.key,
                "title": each.title,
                "reason": each.reason,
            }
        if found.count:
            message = _(
                "%(slug)s: records that an earlier release got wrong: %(count)d. To stage the "
                "batch that mends them, run: repair_records %(slug)s. If they are as you want "
                "them, add --keep."
            )
            yield message % {"slug": slug, "count": found.count}


def examine(project: Project) -> Findings:
    """Finds the records that need a repair. It takes as long as mapping the project again."""
    with working_on(project):
        return _examine(project)[0]


def stage_repair(
    project: Project, *, author: str = "", progress: Progress = silent
) -> Batch | None:
    """Stages the batch that mends the project's records. None if they need none."""
    with working_on(project):
        found, text = _examine(project)
        waiting = Batch.objects.filter(project=project, state=Batch.State.STAGED)
        if not (found.count or any(any(unheeded_marks(each)) for each in waiting)):
            return None
        for batch in waiting.filter(kind=Repair.name):
            batches.discard(batch)
        batch = Batch(project=project, kind=Repair.name, author=author)
        batch.request = {"last_batch": Upgrade.objects.get(project=project).last_batch}
        return stage(batch, progress, mapping_text=text)


def keep_as_it_is(project: Project) -> None:
    """A person has chosen to leave the records alone, so they are never named again."""
    with working_on(project):
        Upgrade.objects.filter(project=project).delete()


def last_findings(project: Project) -> tuple[Findings, bool]:
    """The findings of the last examination, and whether the project has changed since."""
    if not (upgrade := Upgrade.objects.filter(project=project).first()):
        return Findings(), False
    found = msgspec.convert(upgrade.findings, Findings)
    if upgrade.moves == state_of(project).moves:
        return found, False
    versions = [each.version for each in found.records]
    keys = [each.key for each in found.records]
    is_unchanged = Record.objects.filter(project=project, key__in=keys, version__in=versions)
    return found if is_unchanged.count() == len(keys) else Findings(), True


def _examine(project: Project) -> tuple[Findings, str]:
    """Stores and gives the findings, with the mapping as the repair would leave it."""
    upgrade, state = Upgrade.objects.filter(project=project).first(), state_of(project)
    found, live = Findings(), state.revision
    if not upgrade:
        return found, ""
    own = Batch.objects.filter(project=project)
    text = live.text if live else ""
    if live and not own.filter(kind=Repair.name, state=Batch.State.PUBLISHED).exists():
        text = _mended(live, upgrade)
        found = _findings(upgrade, live.mapping, parse_mapping(text))
        found.mended = "" if text == live.text else text
        may_come = own.filter(id__lte=upgrade.last_batch, state=Batch.State.STAGED).exists()
        has_rows = Holding.objects.filter(record__project=project).exists()
        if has_rows and not (found.count or may_come) and text == live.text:
            upgrade.delete()
            return found, text
    upgrade.findings, upgrade.moves = msgspec.to_builtins(found), state.moves
    upgrade.save()
    return found, text


def _findings(upgrade: Upgrade, live: Mapping, mended: Mapping) -> Findings:
    project, named, seen = upgrade.project, list[Named](), set[int]()
    misread = misread_rows(project, upgrade.last_batch, mended)
    for entry, cause, *_more in chain(misread, mismapped_rows(project, live, mended)):
        assert entry.record
        assert entry.version_id
        if entry.pk not in seen and len(named) < _NAMED:
            named.append(Named(entry.record.key, entry.title, cause, entry.version_id))
        seen.add(entry.pk)
    return Findings(len(seen), named)


def _mended(live: MappingRevision, upgrade: Upgrade) -> str:
    project = upgrade.project
    holdings = Holding.objects.filter(record__project=project, entry__absence="")
    rows = sorted(holdings.values_list("entry__row", flat=True)[:ROWS_READ])
    if not rows or project.slug in bundled_slugs():
        return live.text
    fields: list[str] = []
    hidden: list[str] = []
    profile = profile_of_rows(_samples(rows, fields, hidden), fields)
    profile.mark_hidden(hidden)
    # A change that waits, or was discarded or undone, is nobody's choice.
    own = Batch.objects.filter(project=project)
    published = own.filter(state=Batch.State.PUBLISHED).values("revision")
    unused = own.exclude(revision__in=published).exclude(revision=F("base_revision"))
    used = revisions_of(project).exclude(id__in=unused.exclude(revision=live).values("revision"))
    history = list(used.reverse().values_list("id", "text"))
    documents = [tomllib.loads(text) for _pk, text in history]
    earlier = sum(pk <= upgrade.last_revision for pk, _text in history)
    return mended_text(live.text, documents, earlier, profile, bundled_mappings())


def _samples(row_ids: list[int], fields: list[str], hidden: list[str]) -> Iterator[Sample]:
    """The rows as samples for a draft. Adds their files' fields to `fields` and `hidden`."""
    files: dict[int, SourceFile] = {}
    for some in bulk.chunks(row_ids, CHUNK):
        rows = list(SourceRow.objects.filter(id__in=some).order_by("id"))
        new = SourceFile.objects.in_bulk({row.file_id for row in rows if row.file_id not in files})
        files |= new
        fields += dict.fromkeys(name for file in new.values() for name in file.fields)
        for file in (each for each in new.values() if "sheet" in each.choices):
            with suppress(Refused), open_again(file) as source:
                hidden += source.hidden_fields
        for row in rows:
            yield Sample(files[row.file_id].name, files[row.file_id].format, row.number, row.tree)
