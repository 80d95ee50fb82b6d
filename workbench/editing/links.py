"""Where the row of a batch's entry can be corrected."""

from urllib.parse import urlencode

from django.db.models import QuerySet

from importers.models import Batch, Entry, Holding, Outcome
from importers.problems import Problem
from workbench.access import ProjectRequest

# No form mends these: the row is no record, was not kept whole, or waits to be reinstated.
_BEYOND_A_FORM = ("not-a-record", "long-value", "withdrawn")


def is_in_waiting_upload(entry: Entry) -> bool:
    file = entry.row.file if entry.row else None
    is_own = file is not None and file.batch_id == entry.batch_id and bool(file.name)
    return is_own and entry.batch.state == Batch.State.STAGED


def stands_for_no_key(entry: Entry) -> bool:
    """A published batch's row that lacks a key, or shares one."""
    if entry.batch.state != Batch.State.PUBLISHED or entry.outcome != Outcome.HELD:
        return False
    return not (entry.stands or _holdings(entry).filter(entry__row=entry.row_id).exists())


def form_url(staff: ProjectRequest, entry: Entry, field: str = "") -> str:
    """Empty if there is no form for it."""
    if not entry.row_id or entry.batch.state not in (Batch.State.STAGED, Batch.State.PUBLISHED):
        return ""
    query = f"?{urlencode({'field': field})}" if field else ""
    if is_in_waiting_upload(entry) or stands_for_no_key(entry):
        return staff.url("mend", entry.pk) + query
    return staff.url("record", entry.record_id) + query if _holdings(entry).exists() else ""


def mending_url(staff: ProjectRequest, entry: Entry, problem: Problem) -> str:
    """Empty unless the problem calls for the form."""
    is_published = entry.batch.state == Batch.State.PUBLISHED
    is_due = problem.is_error or (is_published and problem.code == "correction-conflict")
    is_mendable = is_due and problem.code not in _BEYOND_A_FORM
    return form_url(staff, entry, problem.field) if is_mendable else ""


def _holdings(entry: Entry) -> QuerySet[Holding]:
    return Holding.objects.filter(record=entry.record_id or 0)
