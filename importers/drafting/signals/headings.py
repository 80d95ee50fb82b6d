"""What a field's heading says, and what crosswalks and other projects' mappings say of it."""

import re

from django.utils.translation import gettext_lazy as _

from catalog.dublin_core import ELEMENTS
from importers.drafting.fields import Field
from importers.drafting.headings import PEOPLE, QUALIFIED
from importers.drafting.signals.base import signal
from importers.rows.values import field_key

_HIDING_ROLES = ("internal", "other-subject", "not-dc")
_HARMLESS = ("主題", "關鍵字", "材質", "技法", "語言", "風格", "族群")
_OF_A_WHOLE = re.compile(
    "(?i)卷|檔案|系列|簿冊|(?<![a-z])(?:folder|series|collection|parent)"
).search


@signal(_("The crosswalk for this kind of file says so."))
def in_a_crosswalk(field: Field) -> str:
    entry = field.catalogue.crosswalk.get(field.name)
    return entry.role if entry else ""


@signal(_("Another project maps a field of this name so."))
def has_a_precedent(field: Field) -> str:
    is_open = not (field.named.role or field.is_unnamed)
    return field.catalogue.precedents.get(field_key(field.name), ("",))[0] if is_open else ""


@signal(_("Its heading says what it holds."))
def named(field: Field) -> str:
    role, _label, rank = field.named
    return role if role not in _HIDING_ROLES and rank != QUALIFIED else ""


@signal(_("Its heading suggests what it holds."))
def named_loosely(field: Field) -> str:
    role, _label, rank = field.named
    return role if role not in _HIDING_ROLES and rank == QUALIFIED else ""


@signal(_("A word earlier in its heading says what it holds."))
def mentioned(field: Field) -> str:
    others = (e.kind for e in field.heading.words if e.kind not in (field.named.role, "title"))
    is_shown = field.named.role in ("language", "link")
    return next((kind for kind in others if kind in ELEMENTS and is_shown), "")


@signal(_("Its heading speaks of people's details, or of the office's own work."))
def named_private(field: Field) -> bool:
    return field.named.role == "internal"


@signal(_("Its heading speaks of something other than the record."))
def named_for_another(field: Field) -> bool:
    return field.named.role == "other-subject"


@signal(_("Its heading speaks of the database, and not of the record."))
def named_for_machines(field: Field) -> bool:
    return field.named.role == "not-dc"


@signal(_("Its heading is not recognised, so it stays private."))
def unknown_word(field: Field) -> bool:
    return not (
        field.heading.is_known
        and any(len(e.label) > 2 or e.kind or not e.label.isascii() for e in field.heading.words)
    )


@signal(_("Its heading is understood, though it names no element."))
def legible(field: Field) -> bool:
    return (
        field.is_legible
        and field.heading.is_known
        and field.named.role not in (*_HIDING_ROLES, "description")
    )


@signal(_("To hide a rights line would make the record look freer than it is."))
def speaks_of_rights(field: Field) -> bool:
    return field.named.role == "rights"


@signal(_("Its heading names a period."))
def speaks_of_a_period(field: Field) -> bool:
    return field.named.role == "date" and field.heading.has("年代", "時代", "朝代")


@signal(_("It is the date of the file or series, for records that have none of their own."))
def dates_the_whole(field: Field) -> bool:
    is_a_date = field.named.role == "date" and field.heading.is_known
    return is_a_date and bool(_OF_A_WHOLE(field.name)) and not field.heading.has("年號")


@signal(_("Another field is more plainly the record's own."))
def has_a_plainer_rival(field: Field) -> str:
    role, _label, rank = field.named
    is_narrowed = rank == QUALIFIED and not dates_the_whole(field)
    if role not in ("date", *PEOPLE) or not is_narrowed:
        return ""
    return role if field.catalogue.has_plainer_rival(field) else ""


@signal(_("Its heading ends in a word for something that every catalogue shows."))
def ends_harmlessly(field: Field) -> str:
    """A keyword, a material or a maker is no secret, whatever word comes before it."""
    heads = [word for word in field.heading.words if word.kind == field.named.role]
    if field.heading.is_known or field.parent or not (heads and field.is_well_attested):
        return ""
    is_harmless = heads[-1].kind in ("creator", "publisher") or heads[-1].label in _HARMLESS
    return field.named.role if is_harmless else ""


@signal(_("It names who made something that the record only shows or uses."))
def makes_something_else(field: Field) -> bool:
    return has_a_plainer_rival(field) == "creator"
