"""Every kind of problem that a batch can report, and its wording."""

from collections import ChainMap
from typing import NamedTuple, Self

from django.utils.functional import Promise
from django.utils.translation import gettext_lazy as _

from catalog.dublin_core import ELEMENTS
from catalog.records.properties import STORED


class InText(NamedTuple):
    """Personal data inside a file, which a warning has as its detail."""

    number: str
    # A page's number or a time, or empty.
    place: str
    is_searched: bool
    file: str

    @property
    def detail(self) -> str:
        return "\t".join([self.number, self.place, "searched" * self.is_searched, self.file])

    @classmethod
    def of(cls, detail: str) -> Self | None:
        if len(parts := detail.split("\t", 3)) < 4:
            return None
        return cls(parts[0], parts[1], bool(parts[2]), parts[3])

    @property
    def message(self) -> str:
        page = _("Page %(number)d") % {"number": int(self.place)} if self.place.isdecimal() else ""
        where = ", ".join(filter(None, [self.file, page or self.place]))
        return str(_ON_A_PAGE if page else _IN_TEXT) % {"number": self.number, "where": where}


class Problem(NamedTuple):
    code: str
    field: str = ""
    detail: str = ""

    @property
    def is_error(self) -> bool:
        return self.code in ERRORS and not (self.code == "spoilt-identifier" and self.detail)

    @property
    def severity(self) -> str:
        return "error" if self.is_error else "warning"

    @property
    def message(self) -> str:
        detail = self.detail
        if self.code == "personal-data" and (found := InText.of(detail)):
            return found.message
        if self.code == "missing-required":
            detail = f"{ELEMENTS[detail].chinese} ({detail})"
        elif self.code == "not-a-record":
            detail = str(_STRAY_ROWS[detail])
        wording = _WITH_DETAIL.get(self.code) if detail else None
        return str(wording or _MESSAGES[self.code]) % {"field": self.field, "detail": detail}


# An error holds its row back.
ERRORS: dict[str, str | Promise] = {
    "missing-required": _(
        "The required element %(detail)s has no value. Fill in “%(field)s”, or add a default."
    ),
    "missing-key": _("The row has no key. Fill in “%(field)s”."),
    "long-key": _("The key in “%(field)s” is longer than %(detail)s characters."),
    "long-value": _("The value in “%(field)s” is longer than %(detail)s characters."),
    "too-many-values": _("The record has more than %(detail)s values. Split it into several."),
    "hidden-row": _(
        "The row is hidden or filtered out in the workbook. To publish it, show it and upload "
        "the file again, or have the mapping read hidden rows."
    ),
    "duplicate-key": _("Different rows have this key: %(detail)s. Keep one, or change the others."),
    "malformed-row": _("The row is malformed. %(detail)s"),
    "not-a-record": _("The row is %(detail)s, not a record. The other rows are not affected."),
    # This is the wording for a key. With a detail it is about an identifier line, and is a warning.
    "spoilt-identifier": _(
        "A spreadsheet has turned the key in “%(field)s” into a rounded number or an error. "
        "Format the column as text, and fill it in again from the original."
    ),
    "unknown-key": _(
        "No record has the key “%(detail)s”, so there is nothing to update, and the row is not "
        "enough for a new record. Check “%(field)s” for a typing mistake or lost zeros."
    ),
    "parent-loop": _("The record would be a part of itself: %(detail)s. Mend “%(field)s”."),
    "withdrawn": _("A librarian withdrew this record. Reinstate it to publish it again."),
}

WARNINGS: dict[str, str | Promise] = {
    "no-link": _("There is no link to the original record."),
    "bad-link": _("“%(detail)s” is not an http(s) address, so the record has no link."),
    "no-image": _("There is no image."),
    "image-not-found": _(
        "“%(detail)s” is neither an http(s) address nor one of the delivered files, "
        "so the image is left out."
    ),
    "bad-image": _("The image is left out. %(detail)s"),
    "same-title": _(
        "Several records are titled “%(detail)s”. Adding the identifier would tell them apart."
    ),
    "description-is-title": _("The description only repeats the title “%(detail)s”."),
    "unfinished-description": _("The description seems to stop in mid-sentence: “…%(detail)s”."),
    "no-dcmi-type": _("No type is a DCMI Type term, such as 實體物件, 靜態圖像 or 文字."),
    "unreadable-date": _("No year can be read from “%(detail)s”, so it is not found by year."),
    "dates-disagree": _("The years in “%(detail)s” disagree with each other. Check the date."),
    "place-disagrees": _(
        "The record's place is %(detail)s, but the point in “%(field)s” lies elsewhere. "
        "Check the address and the coordinates."
    ),
    "garbled-text": _("“%(detail)s” looks garbled. Check the file's encoding."),
    "private-use-character": _(
        "“%(detail)s” holds a private-use character (造字), which other computers cannot show."
    ),
    "personal-data": _(
        "“%(detail)s” looks like a phone or identity number, or an e-mail or IP address, "
        "and is about to go public."
    ),
    "raw-structure": _(
        "“%(field)s” holds a list or a link, which is shown as raw text. "
        "Use the fields within it instead: %(detail)s"
    ),
    "unknown-code": _("The code “%(detail)s” is not in the rule's table, and is shown as it is."),
    "uneven-fields": _(
        "The fields “%(field)s” repeat unevenly. Check how they were put together: “%(detail)s”."
    ),
    "correction-held": _(
        "The latest row is still held back, so the record is made from its published row."
    ),
    "correction-conflict": _("The file has changed “%(field)s”, which was corrected. %(detail)s"),
    "still-public": _(
        "The public record shows “%(field)s”, which the mapping keeps private, and cannot be "
        "made without it. Publishing this batch withdraws the record."
    ),
    "internal-field": _(
        "The field “%(field)s” is listed as internal, but %(detail)s reads it, "
        "so the public can see it there."
    ),
    "unlisted-field": _(
        "The field “%(field)s” is neither mapped nor listed as unmapped. It stays private."
    ),
    "missing-field": _("The mapping names “%(field)s”, which the file lacks. %(detail)s"),
    "lost-field": _(
        "The file lacks “%(field)s”, which published records have. Records in this file "
        "will be without it. %(detail)s"
    ),
    "new-key": _(
        "No record has the key “%(detail)s”, so the row is taken as a new record. "
        "If it was meant to update one, check “%(field)s” for a typing mistake."
    ),
    "unused-file": _(
        "No record uses the file “%(detail)s”. Check its name against the names that records give."
    ),
    "formula-error": _(
        "“%(field)s” holds the spreadsheet's error %(detail)s, and is taken as blank. "
        "Mend the formula, or type the value."
    ),
    "new-column": _(
        "The column “%(field)s” is new, and would be public, since the mapping publishes its "
        "heading. List it as not published, or check that it may be public."
    ),
    "new-flag": _(
        "The field “%(field)s” is new, and may mark what is not for the public. The mapping does "
        "not heed it. Give the mapping a condition on it, or check that these rows may be public."
    ),
    "new-sheet": _(
        "The project has not read the sheet “%(detail)s” before. Check that its rows may be public."
    ),
    "unheeded-mark": _(
        "The row is marked as sensitive or deleted, and the mapping that an earlier release "
        "drafted would show it. Mend that first, with: repair_records %(detail)s"
    ),
    "missing-parent": _(
        "No public record has the key “%(detail)s”, so this one is shown as part of nothing. "
        "Check “%(field)s”."
    ),
    "already-listed": _(
        "Another project lists the same object: %(detail)s. The two will point to each other."
    ),
    "unknown-theme": _(
        "The site's tree has no theme “%(detail)s”, so it is listed as it is. Choose one from the "
        "tree, or ask an admin to add or move it."
    ),
    "withheld-picture": _("A picture is withheld. %(detail)s"),
    "doubtful-draft": _(
        "The draft is in doubt. %(detail)s Draft again and answer its questions, or check the "
        "mapping and clear the doubt."
    ),
    "doubtful-list": "%(detail)s",
    "file-note": "%(detail)s",
    "file-passed-over": _(
        "The file “%(detail)s” holds neither records nor an image, and is not read."
    ),
    **{code: wording for each in STORED for code, wording in each.warnings.items()},
}

# Other wordings, for a problem that has a detail.
_WITH_DETAIL: dict[str, str | Promise] = {
    "spoilt-identifier": _(
        "“%(detail)s” is all that a spreadsheet has left of the identifier in “%(field)s”. "
        "Format the column as text, and fill it in again from the original."
    ),
    "unlisted-field": _(
        "The field “%(field)s” is part of the text of “%(detail)s”, so it is public. "
        "List it as unmapped to leave it out."
    ),
}

_IN_TEXT = _(
    "“%(number)s” looks like a mobile or identity number, in a file for visitors (%(where)s)."
)
_ON_A_PAGE = _(
    "“%(number)s” looks like a mobile or identity number, in a file for visitors (%(where)s). "
    "It is there even if the page seems to black it out."
)

_STRAY_ROWS = {
    "headings": _("a further row of headings"),
    "comment": _("a comment"),
    "totals": _("a row of totals"),
}

_MESSAGES = ChainMap(WARNINGS, ERRORS)
