"""Draws a row's form with its page beside it, and answers the form's buttons."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from catalog.errors import Refused
from catalog.search import Unavailable
from catalog.support.locks import KeptWaiting
from importers import batches
from importers.batches.stops import cause_to_stop
from importers.checks import checked
from importers.mapping import Mapped
from importers.models import Batch, Outcome
from importers.problems import Problem
from importers.readers.files.gathering import shortened
from importers.readers.limits import MAX_VALUE_CHARACTERS
from importers.rows.patches import Patch
from workbench import jobs
from workbench.access import ProjectRequest
from workbench.editing.form import Typed, added_pictures, fields_of, stamp_of
from workbench.editing.history import own_entry
from workbench.editing.subject import Subject
from workbench.forms import store_file
from workbench.previews import image_url, preview_context, sample_page

Save = Callable[[Patch, Sequence[Path]], HttpResponse]

_SAVING = ("save", "revert", "keep")


def is_saving(staff: ProjectRequest) -> bool:
    return staff.request.POST.get("button", "").partition(":")[0] in _SAVING


class FormScreen:
    def __init__(
        self, staff: ProjectRequest, subject: Subject, noted: Sequence[Problem] = ()
    ) -> None:
        """`noted` are the problems that the row's batch found."""
        self._staff, self._subject, self._noted = staff, subject, noted
        self._typed = Typed(staff.request.POST)
        self._changes = self._typed.asked_of(subject.boxes)
        self._is_posted = staff.request.method == "POST"
        self._is_blank = not (subject.layers.tree.cells or self._is_posted)
        self._is_overtaken = self._is_posted and self._typed.stamp != stamp_of(subject.layers)
        self._refusal = ""

    def answer(self, save: Save, *, needs_change: bool = True) -> HttpResponse | None:
        """Carries out the pressed button. Returns None if the form is to be drawn."""
        if self._typed.action == "sample":
            return HttpResponse(self._page(self._subject.mapped(self._changes)))
        if not is_saving(self._staff) or self._is_overtaken:
            return None
        try:
            with _chosen_pictures(self._staff) as pictures:
                if needs_change and not (self._changes or pictures):
                    raise Refused(_("Nothing has been changed, so there is nothing to save."))
                self._check_lengths()
                return save(self._changes, pictures)
        except Refused as refusal:
            self._refusal = str(refusal)
            return None

    def draw(self, template: str, **context: Any) -> HttpResponse:
        staff, subject, typed = self._staff, self._subject, self._typed
        mapped = subject.mapped(self._changes)
        # Only a batch can tell that another row has the key.
        shared = [each for each in self._noted if each.code == "duplicate-key"]
        wanted = staff.request.GET.get("field", "") or mapped.excluded_by
        found = self._problems(mapped)
        fields = fields_of(subject, typed, [*shared, *found], wanted)
        private = [each for each in fields if not each.use.is_public]
        return staff.render(
            template,
            seen=stamp_of(subject.layers),
            public_fields=[each for each in fields if each.use.is_public],
            private_fields=private,
            opens_private=any(each.needs_a_look for each in private),
            added_pictures=[
                (each, each.kept and image_url(staff, each.kept))
                for each in added_pictures(subject)
            ],
            dropped_pictures=typed.dropped_pictures,
            lost_pictures=bool(staff.request.FILES),
            refusal=self._refusal,
            is_overtaken=self._is_overtaken,
            others=typed.changed_by_others(subject.boxes).items() if self._is_overtaken else (),
            # The page beside the form has the other warnings.
            problems=[each for each in self._noted if each.is_error or each not in found],
            sample_page=self._page(mapped),
            **context,
        )

    def _check_lengths(self) -> None:
        """Refuses a value that is too long now, since a job's refusal would lose the form."""
        for name, values in self._changes.items():
            if any(len(value) > MAX_VALUE_CHARACTERS for value in values):
                raise Refused(Problem("long-value", name, f"{MAX_VALUE_CHARACTERS:,}").message)

    def _problems(self, mapped: Mapped) -> list[Problem]:
        return [] if self._is_blank or mapped.excluded_by else checked(mapped, self._subject.mapper)

    def _page(self, mapped: Mapped) -> str:
        staff, subject = self._staff, self._subject
        page = preview_context(staff, subject.mapping, subject.number, mapped.key, mapped.content)
        excluded_by = "" if self._is_blank else mapped.excluded_by
        return sample_page(staff, **page, problems=self._problems(mapped), excluded_by=excluded_by)


@contextmanager
def _chosen_pictures(staff: ProjectRequest) -> Iterator[list[Path]]:
    with TemporaryDirectory() as folder:
        paths = []
        for number, file in enumerate(staff.request.FILES.getlist("pictures")):
            # A folder each, since two may have one name.
            path = Path(folder, str(number), shortened(file.name or "picture"))
            path.parent.mkdir()
            store_file(file, path)
            paths.append(path)
        yield paths


def conclude(staff: ProjectRequest, batch: Batch) -> HttpResponse:
    """Publishes a librarian's edit, or leaves a contributor's waiting, and says how it went."""
    request, entry = staff.request, own_entry(batch)
    assert entry
    preview, record = staff.url("batch", batch.pk), staff.url("record", entry.record_id)
    if not staff.is_librarian:
        message = _("Saved. It waits for a librarian, and nothing public changes until then.")
        messages.success(request, message)
        if entry.outcome == Outcome.HELD:
            messages.warning(request, _("Even with this change, the row will be held back."))
        return redirect(preview)
    if cause := cause_to_stop(batch):
        message = _("Saved, but not yet published. Publish it below if this may be public.")
        messages.warning(request, f"{message} {cause}")
        return redirect(preview)
    try:
        batches.publish(batch, author=staff.author)
    except (KeptWaiting, Refused, Unavailable):
        batch.refresh_from_db()
        if batch.state == Batch.State.STAGED:
            # A job can wait for another project's publish, or else says what is wrong.
            job = staff.job("publish", preview, batch=batch.pk, seen=batch.staging_stamp)
            job.destination = record
            jobs.start(job)
            return staff.redirect("job", job.id)
    if entry.outcome == Outcome.HELD:
        message = _("Saved, but the row is held back, so this change is not public.")
        messages.warning(request, message)
    elif entry.outcome == Outcome.EXCLUDED:
        message = _("Saved. The row does not meet the mapping's condition, so it is not public.")
        messages.warning(request, message)
    elif entry.outcome == Outcome.UNCHANGED:
        messages.success(request, _("Saved. The public page stays as it was."))
    else:
        messages.success(request, _("Saved and published."))
    return redirect(record)
