"""A few plain words for each kind of problem that a record can have."""

from django.utils.translation import gettext_lazy as _

from importers.problems import ERRORS, WARNINGS, Problem

_NAMES = {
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
    "bad-point": _("The coordinates cannot be read"),
    "same-title": _("Shares its title with other records"),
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

# Errors first.
CODES = tuple(dict.fromkeys([*ERRORS, *_NAMES, *WARNINGS]))


def name_of(code: str) -> str:
    """One that has no name here goes by its message."""
    return str(_NAMES.get(code) or Problem(code, "…", "…").message)
