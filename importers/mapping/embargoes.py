"""Keeps back the files of a DSpace item that not everyone may read.

DSpace's own exports leave out its permissions, so an embargo shows only in the item's fields.
"""

import re
from collections.abc import Mapping

from django.utils import timezone
from django.utils.translation import gettext as _

from importers.problems import Problem

# A picture that the item's `contents` gives a permission for anyone but Anonymous.
RESTRICTED = "contents/restricted"

_is_embargo = re.compile(r"\w+\..*embargo").match
_is_access = re.compile(
    r"\w+\.(?:\w+\.)?(?:access_?(?:rights?|level|status|condition)\w*|restrict\w*)\b"
    r"|\w+\.rights\.access\b|datacite\.rights|\w+\.access\b"
).match
_is_rights = re.compile(r"(?:dc|dcterms)\.rights\b").match
_is_note = re.compile(
    r"(?:dc|dcterms)\.(?:rights|description(?!\.(?:abstract|provenance)))\b"
).match
_is_available = re.compile(r"(?:dc\.date|dcterms)\.available\b").match
_is_open = re.compile(
    r"(?i)(?:.*/)?(?:open[ ._-]?(?:access)?|c_abf2|public|free|unrestricted|anonymous|no ?embargo"
    r"|none|no|false|0|(?:校內外|全球)?(?:立即)?(?:公開|開放)(?:取用|存取|近用)?|無|否"
    r"|同意授權 ?[(（]全球公開[)）])(?:::.*)?"
).fullmatch
_says_closed = re.compile(
    r"(?i)\b(?:embargoed|restricted|closed)[ _-]?access|\bc_(?:f1cf|16ec|14cb)\b|under embargo"
    r"|(?<!not )\b(?:embargoed|restricted to|access (?:is )?(?:restricted|limited))\b"
    r"|(?:staff|students|members|users) only"
    r"|campus[ -]only|[不未]公開|延後公開|未授權|[校館]園?內(?:公開|瀏覽|閱覽)|限[校館]園?內"
).search
_embargo_in_words = re.compile(r"(?i)\bembargo(?:ed)? (?:until|till)\W*(.+)").search
_DAY = re.compile(r"[0-9]{4}(?:-[0-9]{2}){0,2}(?=$|T)")


def is_dspace_field(name: str) -> bool:
    return name.lower().startswith(("dc.", "dcterms."))


def withhold_files(row: Mapping[str, list[str]], parts: dict[str, list[str]]) -> list[Problem]:
    """Empties `image` and `media` among the parts of [record] if the item is closed, and says why.

    `row` has the item's values by `field_key`, private ones included.
    """
    message = _("The item's list of files does not let everyone read “%(file)s”.")
    causes = [message % {"file": name} for name in row.get(RESTRICTED, ())]
    problems = [Problem("withheld-picture", RESTRICTED, cause) for cause in causes]
    if (parts.get("image") or parts.get("media")) and (closure := _closure(row)):
        parts.update({key: [] for key in ("image", "media") if key in parts})
        field, value = closure
        message = _("The item is under embargo or restricted: “%(field)s” is “%(value)s”.")
        cause = message % {"field": field, "value": value[:100]}
        problems.append(Problem("withheld-picture", field, cause))
    return problems


def _closure(row: Mapping[str, list[str]]) -> tuple[str, str] | None:
    """The first field and value that close the item. A term that is not understood closes it."""
    values = [
        (field, value.strip())
        for field, cells in row.items()
        for cell in cells
        for value in cell.split("||")
        if value.strip()
    ]
    # Terms such as "6 months" are decided by the day on which the embargo is lifted.
    is_lifted = any("lift" in f and _is_embargo(f) and _has_come(value) for f, value in values)
    for field, value in values:
        if _is_embargo(field):
            is_over = _has_come(value) if _DAY.match(value) else is_lifted or _is_open(value)
        elif _is_access(field):
            is_over = _is_open(value)
        elif _is_available(field):
            is_over = not _DAY.match(value) or value[:10] <= str(timezone.localdate())
        elif _is_note(field) and (until := _embargo_in_words(value)):
            # Where the day is in words, its year must have ended.
            day = _DAY.match(until[1].rstrip(".")) or re.search("[0-9]{4}", until[1])
            is_over = bool(day and _has_come(day[0])) or is_lifted
        else:
            is_over = not (_is_rights(field) and _says_closed(value))
        if not is_over:
            return field, value
    return None


def _has_come(value: str) -> bool:
    """Whether the date is today or past. A bare year or month counts once it has ended."""
    day = _DAY.match(value)
    return day is not None and f"{day[0]}-99"[:10] <= str(timezone.localdate())
