"""The pages that correct a record, add one by hand or correct a held row, and links to them."""

from collections.abc import Sequence
from contextlib import nullcontext
from pathlib import Path
from urllib.parse import urlencode

from django.db.models import QuerySet
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect

from catalog.links.parts.tree import node_of
from catalog.models import Record
from importers.batches import blockers, corrections
from importers.checks import checked
from importers.models import Absence, Batch, Entry, Holding, Outcome
from importers.problems import Problem
from importers.projects.state import live_revision, working_on
from importers.rows.patches import Patch
from workbench.access import CHANGE, READ, ProjectRequest, number_in, project_page
from workbench.curating.same_object import counterparts_of
from workbench.editing.history import entries_of, history_of
from workbench.editing.screen import FormScreen, conclude, is_saving
from workbench.editing.subject import Subject

_KEY_FAULTS = ("missing-key", "long-key", "spoilt-identifier", "duplicate-key", "malformed-row")
# No form mends these: the row is no record, was not kept whole, or waits to be reinstated.
_BEYOND_A_FORM = ("not-a-record", "long-value", "withdrawn")


@project_page(READ + CHANGE)
def record(staff: ProjectRequest, number: int) -> HttpResponse:
    shown = get_object_or_404(Record, project=staff.project, pk=number)
    # Nobody else's save may come between reading the row and writing over it.
    with working_on(staff.project) if is_saving(staff) else nullcontext():
        holding = Holding.objects.filter(record=shown).first()
        if not (holding and (row := holding.entry.row)):
            if not (latest := entries_of(shown).order_by("id").last()):
                raise Http404
            return staff.redirect("entry", latest.pk)
        entry, revision = holding.entry, live_revision(staff.project)
        subject = Subject.of_row(row, revision, number, has_fixed_key=True)

        def save(changes: Patch, pictures: Sequence[Path]) -> HttpResponse:
            batch = corrections.correct(
                staff.project, shown.key, changes, pictures=pictures, author=staff.author
            )
            return conclude(staff, batch)

        problems = _problems_of(entry, subject)
        screen = FormScreen(staff, subject, problems)
        if answer := screen.answer(save):
            return answer
    history = history_of(shown)
    return screen.draw(
        "record",
        record=shown,
        entry=entry,
        row=row,
        part=node_of(number),
        state=_state_of(entry, subject, problems),
        history=[event for event in history if not event.is_quiet],
        quiet_history=[event for event in history if event.is_quiet],
        proposals=[
            event.entry.batch
            for event in history
            if event.entry.batch.state == Batch.State.STAGED and not event.is_quiet
        ],
        counterparts=counterparts_of(number) if entry.version_id else [],
        takes_pictures=True,
        can_revert=True,
    )


@project_page(READ + CHANGE, on_refusal="project")
def add_record(staff: ProjectRequest) -> HttpResponse:
    def save(changes: Patch, pictures: Sequence[Path]) -> HttpResponse:
        with working_on(staff.project):
            batch = corrections.add_record(
                staff.project, changes, pictures=pictures, author=staff.author
            )
            return conclude(staff, batch)

    screen = FormScreen(staff, Subject.blank(live_revision(staff.project)))
    return screen.answer(save) or screen.draw("add_record", takes_pictures=True)


@project_page(READ + CHANGE)
def mend(staff: ProjectRequest, number: int) -> HttpResponse:
    """The form for a row of a waiting upload, or for a published row without its own key."""
    entry = _entry_to_mend(staff, number)
    batch, row, is_waiting = entry.batch, entry.row, is_in_waiting_upload(entry)
    if not row:
        raise Http404
    is_keyless = stands_for_no_key(entry)
    # A form that is already open is answered, whatever has become of its batch.
    if not (is_waiting or is_keyless or staff.request.method == "POST"):
        url = form_url(staff, entry, staff.request.GET.get("field", ""))
        return redirect(url or staff.url("entry", entry.pk))
    problems = [each.plain for each in entry.problems.order_by("id")]
    faults = {each.code for each in problems if each.is_error}
    is_published = batch.state == Batch.State.PUBLISHED
    subject = Subject.of_row(
        row,
        live_revision(staff.project) if is_published else batch.revision,
        entry.record_id or 0,
        has_fixed_key=faults.isdisjoint(_KEY_FAULTS),
    )

    def save(changes: Patch, pictures: Sequence[Path]) -> HttpResponse:
        if is_waiting:
            place = {"batch": batch.pk, "file": row.file.name, "row": row.number}
            origin = staff.url("batch", batch.pk)
            return staff.start(staff.job("mend", origin, **place, changes=changes))
        with working_on(staff.project):
            if is_published and entry.record and not is_keyless:
                key = entry.record.key
                made = corrections.correct(
                    staff.project, key, changes, seen=row.pk, author=staff.author
                )
            else:
                made = corrections.mend_row(entry, changes, author=staff.author)
            return conclude(staff, made)

    screen = FormScreen(staff, subject, problems)
    shares_key = is_keyless and "duplicate-key" in faults
    return screen.answer(save, needs_change=not shares_key) or screen.draw(
        "mend",
        entry=entry,
        batch=batch,
        row=row,
        restages=is_waiting,
        stale=blockers.staleness(batch) if is_waiting else "",
        shares_key=shares_key,
    )


def _entry_to_mend(staff: ProjectRequest, number: int) -> Entry:
    """Restaging renumbers a batch's entries, so an open form names its row by its place."""
    posted, entries = staff.request.POST, Entry.objects.filter(batch__project=staff.project)
    if not (batch := number_in(posted.get("batch"))):
        return get_object_or_404(entries, pk=number)
    entries = entries.filter(batch=batch, row__number=number_in(posted.get("row")) or 0)
    entries = entries.filter(row__file__name=posted.get("file", "").replace("\0", ""))
    if found := entries.filter(pk=number).first() or entries.order_by("id").first():
        return found
    raise Http404


def _problems_of(entry: Entry, subject: Subject) -> list[Problem]:
    """The row's stored problems, and its errors found anew, which a remapping does not store."""
    mapped = subject.as_saved
    found = [] if mapped.excluded_by else checked(mapped, subject.mapper)
    noted = [each.plain for each in entry.problems.order_by("id")]
    # The screen shows how these two stand now.
    noted = [each for each in noted if each.code not in ("correction-conflict", "already-listed")]
    errors = [each for each in found if each.is_error]
    return list(dict.fromkeys([*errors, *subject.layers.problems, *noted]))


def _state_of(entry: Entry, subject: Subject, problems: Sequence[Problem]) -> str:
    if entry.absence:
        return "gone" if entry.absence == Absence.SOURCE else "withdrawn"
    if subject.as_saved.excluded_by:
        return "excluded"
    is_held = entry.outcome == Outcome.HELD or any(each.is_error for each in problems)
    return "held" if is_held or not entry.version_id else "public"


def is_in_waiting_upload(entry: Entry) -> bool:
    file = entry.row.file if entry.row else None
    is_own = file is not None and file.batch_id == entry.batch_id and bool(file.name)
    return is_own and entry.batch.state == Batch.State.STAGED


def stands_for_no_key(entry: Entry) -> bool:
    """Whether the entry is a published batch's row that lacks a key, or shares one."""
    if entry.batch.state != Batch.State.PUBLISHED or entry.outcome != Outcome.HELD:
        return False
    return not (entry.stands or _holdings(entry).filter(entry__row=entry.row_id).exists())


def form_url(staff: ProjectRequest, entry: Entry, field: str = "") -> str:
    """The URL of the form that corrects the entry's row. Empty if there is none."""
    if not entry.row_id or entry.batch.state not in (Batch.State.STAGED, Batch.State.PUBLISHED):
        return ""
    query = f"?{urlencode({'field': field})}" if field else ""
    if is_in_waiting_upload(entry) or stands_for_no_key(entry):
        return staff.url("mend", entry.pk) + query
    return staff.url("record", entry.record_id) + query if _holdings(entry).exists() else ""


def mending_url(staff: ProjectRequest, entry: Entry, *problems: Problem) -> str:
    """The URL of the form, at the first problem that it can correct. Empty if there is none."""
    is_published = entry.batch.state == Batch.State.PUBLISHED
    for problem in problems:
        is_due = problem.is_error or (is_published and problem.code == "correction-conflict")
        if is_due and problem.code not in _BEYOND_A_FORM:
            return form_url(staff, entry, problem.field)
    return ""


def _holdings(entry: Entry) -> QuerySet[Holding]:
    return Holding.objects.filter(record=entry.record_id or 0)
