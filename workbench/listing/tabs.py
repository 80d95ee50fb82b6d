"""The tabs of the list of records: what puts a record on each, and where to look for them."""

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from django.db.models import Exists, OuterRef, Q
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from importers.models import Absence, CorrectedRow, Entry, Outcome, Problem
from workbench.listing.candidates import Candidates, Numbers, either

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise


def has_problem(code: str) -> Q:
    problems = Problem.objects.filter(entry=OuterRef("entry"), code=code)
    return Q(Exists(problems))


# Each is a condition on a holding.
PUBLIC = Q(entry__version__isnull=False)
_excluded_beside = Entry.objects.filter(batch=OuterRef("entry__batch"), record=OuterRef("record"))
EXCLUDED = Q(entry__outcome=Outcome.EXCLUDED) | Q(
    Q(entry__outcome=Outcome.WITHDRAWN),
    # Written as a pattern, so that SQLite goes by the record and not through all the excluded.
    Exists(_excluded_beside.filter(outcome__contains=Outcome.EXCLUDED)),
)
WITHDRAWN = Q(entry__version__isnull=True, entry__published_row__isnull=False) & ~EXCLUDED
HELD = Q(entry__outcome=Outcome.HELD, entry__absence=Absence.NONE) | has_problem("correction-held")
CORRECTED = Q(
    Exists(CorrectedRow.objects.filter(row=OuterRef("entry__row")).exclude(stored_corrections="[]"))
)


class Tab(NamedTuple):
    label: "StrOrPromise"
    lead: "StrOrPromise"
    condition: Q
    candidates: Callable[[Candidates], Numbers] = lambda candidates: None
    # Whether all its records are public, and so in the search index.
    is_public: bool = False
    lacks_picture: bool = False


TABS = {
    "public": Tab(
        pgettext_lazy("records", "Public"),
        _("Open a record to correct it, or tick some to withdraw. You will see a preview first."),
        PUBLIC,
        is_public=True,
    ),
    "held": Tab(
        pgettext_lazy("records", "Held back"),
        _("An error keeps these rows from being published. Open one to mend it."),
        HELD,
        lambda each: either(each.with_outcome(Outcome.HELD), each.with_problem("correction-held")),
    ),
    "excluded": Tab(
        pgettext_lazy("records", "Excluded"),
        _("The mapping's condition leaves these rows out. They are kept, but are not public."),
        EXCLUDED,
        lambda each: each.with_outcome(Outcome.EXCLUDED),
    ),
    "withdrawn": Tab(
        _("Withdrawn records"),
        _(
            "A withdrawn record leaves the public site and keeps its address for when it returns. "
            "You will see a preview first."
        ),
        WITHDRAWN,
        lambda each: each.with_outcome(Outcome.WITHDRAWN, Outcome.HELD, Outcome.DROPPED),
    ),
    "corrected": Tab(
        pgettext_lazy("records", "Corrected"),
        _("These were corrected or added by hand. A correction stays when the file comes again."),
        CORRECTED,
        Candidates.corrected,
    ),
    "no-picture": Tab(
        pgettext_lazy("records", "Without a picture"),
        _("These public records have no picture. Open one to give it a picture."),
        Q(entry__version__images=[]),
        is_public=True,
        lacks_picture=True,
    ),
    "problem": Tab(
        pgettext_lazy("records", "With a problem"),
        _("Choose a problem to see the records that have it now."),
        Q(),
    ),
}


def problem_tab(code: str) -> Tab:
    return TABS["problem"]._replace(
        condition=has_problem(code), candidates=lambda each: each.with_problem(code)
    )
