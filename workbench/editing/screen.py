"""Draws a row's form with its page beside it, and answers the form's buttons."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from django.http import HttpResponse
from django.template.loader import render_to_string
from django.utils.translation import gettext as _

from catalog.errors import Refused
from importers.checks import checked
from importers.mapping import Mapped
from importers.problems import Problem
from importers.readers.limits import MAX_VALUE_CHARACTERS
from importers.rows.patches import Patch
from workbench.access import ProjectRequest
from workbench.editing.form import added_pictures, fields_of
from workbench.editing.saving import chosen_pictures
from workbench.editing.subject import Subject
from workbench.editing.typed import Typed, stamp_of
from workbench.previews import image_url, preview_context, preview_item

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
        """None if the form is to be drawn."""
        if self._typed.action == "sample":
            return HttpResponse(self._page(self._subject.mapped(self._changes)))
        if not is_saving(self._staff) or self._is_overtaken:
            return None
        try:
            with chosen_pictures(self._staff) as pictures:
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
        """Here, since a job that refused would lose the form."""
        for name, values in self._changes.items():
            if any(len(value) > MAX_VALUE_CHARACTERS for value in values):
                raise Refused(Problem("long-value", name, f"{MAX_VALUE_CHARACTERS:,}").message)

    def _problems(self, mapped: Mapped) -> list[Problem]:
        return [] if self._is_blank or mapped.excluded_by else checked(mapped, self._subject.mapper)

    def _page(self, mapped: Mapped) -> str:
        staff, subject = self._staff, self._subject
        item = preview_item(staff, subject.mapping, subject.number, mapped.key, mapped.content)
        context = preview_context(staff, item) | {
            "problems": self._problems(mapped),
            "excluded_by": "" if self._is_blank else mapped.excluded_by,
        }
        return render_to_string("staff/edited_page.html", context, staff.request)
