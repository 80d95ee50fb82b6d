"""A librarian takes records out of the catalogue, or brings them back."""

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, pgettext_lazy

from catalog.errors import Refused
from catalog.links.parts import tree
from importers.batches.kinds.base import KeysKind
from importers.batches.staging.entries import for_absence
from importers.batches.staging.key_states import KeyState
from importers.batches.staging.rows import KeptRows, Staging
from importers.models import Absence
from importers.problems import Problem


class Withdrawal(KeysKind):
    name = "withdraw"
    label = pgettext_lazy("kind of batch", "withdrawal")
    button = gettext_lazy("Withdraw the ticked records")
    offered_for = "public"

    def stage(self, staging: Staging) -> None:
        super().stage(staging)
        leaving = set(staging.batch.entries.values_list("record", flat=True))
        if staying := set(tree.ids_below(staging.batch.project_id, leaving)) - leaving:
            message = _("Parts that stay public: %(count)d. To hide them, withdraw them too.")
            note = Problem("file-note", detail=message % {"count": len(staying)})
            staging.writer.note_file("", [note])

    def stage_keys(self, staging: Staging, states: list[KeyState]) -> None:
        for before in states:
            if not before.version:
                raise Refused(_("The record “%(key)s” is not published.") % {"key": before.key})
        staging.writer.write([for_absence(before, Absence.LIBRARIAN) for before in states])


class Reinstatement(KeysKind):
    name = "reinstate"
    label = pgettext_lazy("kind of batch", "reinstatement")
    button = gettext_lazy("Reinstate the ticked records")
    offered_for = "withdrawn"

    def stage_keys(self, staging: Staging, states: list[KeyState]) -> None:
        for before in states:
            if before.version or not before.published_row:
                raise Refused(_("The record “%(key)s” is not withdrawn.") % {"key": before.key})
        # Mapped afresh, since the mapping may have changed while they were withdrawn.
        KeptRows(staging, [before._replace(absence="") for before in states]).stage()
