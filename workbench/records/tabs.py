"""The tabs of the list of records, and the short names of the problems that it can filter by."""

from django.db.models import Exists, OuterRef, Q
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from catalog.models.same_object import Distinction, SameObject
from importers import problems
from importers.models import Absence, CorrectedRow, Entry, Outcome, Problem
from workbench.records.finding import Candidates, Tab, union


def has_problem(code: str) -> Q:
    return Q(Exists(Problem.objects.filter(entry=OuterRef("entry"), code=code)))


# Conditions on a Holding, which points from a record to its current entry.
PUBLIC = Q(entry__version__isnull=False)
_excluded_beside = Entry.objects.filter(batch=OuterRef("entry__batch"), record=OuterRef("record"))
EXCLUDED = Q(entry__outcome=Outcome.EXCLUDED) | Q(
    Q(entry__outcome=Outcome.WITHDRAWN),
    # `contains` keeps SQLite on the record's index. With `=`, it would scan all excluded entries.
    Exists(_excluded_beside.filter(outcome__contains=Outcome.EXCLUDED)),
)
WITHDRAWN = Q(entry__version__isnull=True, entry__published_row__isnull=False) & ~EXCLUDED
HELD = Q(entry__outcome=Outcome.HELD, entry__absence=Absence.NONE) | has_problem("correction-held")
CORRECTED = Q(
    Exists(CorrectedRow.objects.filter(row=OuterRef("entry__row")).exclude(stored_corrections="[]"))
)
ALSO_LISTED = Q(Exists(SameObject.objects.filter(record=OuterRef("record")))) | Q(
    Exists(Distinction.objects.filter(Q(record=OuterRef("record")) | Q(other=OuterRef("record"))))
)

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
        lambda each: union(each.with_outcome(Outcome.HELD), each.with_problem("correction-held")),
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
    "also-listed": Tab(
        pgettext_lazy("records", "Also listed elsewhere"),
        _("Another project seems to list these objects too. Open one to say whether it does."),
        PUBLIC & ALSO_LISTED,
        Candidates.also_listed,
        is_public=True,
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


_PROBLEM_NAMES = {
    "missing-required": _("A required element is empty"),
    "missing-key": _("No key"),
    "long-key": _("The key is too long"),
    "long-value": _("A value is too long"),
    "duplicate-key": _("Rows share a key"),
    "malformed-row": _("Malformed row"),
    "not-a-record": _("The row is not a record"),
    "spoilt-identifier": _("A spreadsheet spoilt the identifier"),
    "withdrawn": _("Withdrawn, but still in the file"),
    "correction-conflict": _("The file and a correction disagree"),
    "correction-held": _("The latest row is held back"),
    "no-link": _("No link to the original record"),
    "bad-link": _("The link is not an address"),
    "several-links": _("More than one link"),
    "no-image": _("No picture is named"),
    "image-not-found": _("The picture was not found"),
    "bad-image": _("The picture cannot be read"),
    "media-not-found": _("The sound, film or PDF was not found"),
    "bad-media": _("The sound, film or PDF cannot be read"),
    "unplayable-media": _("Browsers cannot play the file"),
    "no-text": _("The PDF has no text to search"),
    "text-waits": _("The text of an earlier file is not searched yet"),
    "text-cut-short": _("Only part of the PDF's text was read"),
    "too-much-text": _("Too much text to search"),
    "bad-point": _("The coordinates cannot be read"),
    "place-disagrees": _("The place and the coordinates disagree"),
    "same-title": _("Shares its title with other records"),
    "already-listed": _("Another project lists the same object"),
    "missing-parent": _("The record that it is part of was not found"),
    "parent-loop": _("The record would be a part of itself"),
    "unknown-theme": _("The theme is not in the site's tree"),
    "description-is-title": _("The description repeats the title"),
    "unfinished-description": _("The description seems unfinished"),
    "no-dcmi-type": _("No standard type"),
    "unreadable-date": _("No year can be read from the date"),
    "dates-disagree": _("The years disagree"),
    "garbled-text": _("Garbled text"),
    "private-use-character": _("Private-use characters"),
    "personal-data": _("Possible personal data"),
    "raw-structure": _("A list is shown as raw text"),
    "too-many-values": _("Too many values in one record"),
    "hidden-row": _("Hidden in the workbook"),
    "formula-error": _("A formula gave an error"),
    "unknown-code": _("A code is not in its table"),
    "uneven-fields": _("Fields repeat unevenly"),
    "still-public": _("A private field was public"),
}

# The code of every problem, errors first.
CODES = tuple(dict.fromkeys([*problems.ERRORS, *_PROBLEM_NAMES, *problems.WARNINGS]))


def problem_name(code: str) -> str:
    """A problem's short name, or its message if it has no name here."""
    return str(_PROBLEM_NAMES.get(code) or problems.Problem(code, "…", "…").message)
