"""The guesses in a mapping that a person should look at."""

from django.utils.translation import gettext as _

from importers.drafting import values
from importers.drafting.draft import dialects_draft
from importers.drafting.guesses import UNKNOWN, Guess
from importers.drafting.guessing import guess_fields
from importers.drafting.leftovers import fields_named_in
from importers.drafting.profile import Profile
from importers.readers import field_key
from importers.readers.dialect import Table


def doubtful_fields(document: Table, profile: Profile) -> dict[str, str]:
    """A short reason for each, by the profile's name for it. `document` need not be valid."""
    if not profile.samples:
        return {}
    elements = {
        field_key(name): rule.get("element", "")
        for rule in document.get("rule", [])
        for name in fields_named_in(rule | {"only_if": None})
    }
    record = document.get("record", {})
    in_record = set(map(field_key, fields_named_in(record)))
    key = [field_key(name) for name in fields_named_in(record.get("key"))]
    is_standard = dialects_draft(profile) is not None
    doubts = {}
    for guess in guess_fields(profile):
        name = field_key(guess.name)
        if key == [name] and guess.column.distinct < profile.different_rows:
            doubts[guess.name] = _("Some rows lack this key, or share it.")
        elif name in elements:
            doubts[guess.name] = _if_shown(guess, elements[name], is_standard=is_standard)
        elif name not in in_record and not is_standard:
            doubts[guess.name] = _if_hidden(guess)
    return {name: reason for name, reason in doubts.items() if reason}


def _if_shown(guess: Guess, element: str, *, is_standard: bool) -> str:
    is_personal = values.holds_personal_data(guess.column, is_identifier=element == "identifier")
    if is_personal or (guess.role == "internal" and not is_standard):
        return _("It may be private.")
    if not is_standard and (guess.role == UNKNOWN or (guess.is_doubtful and guess.role == element)):
        return _("Its name does not say for sure what it is.")
    return ""


def _if_hidden(guess: Guess) -> str:
    if guess.column.filled and guess.role in (UNKNOWN, ""):
        return _(
            "Kept private, since its name is not recognised. To publish it, choose an element."
        )
    if guess.column.filled and guess.is_doubtful:
        return _("Kept private, though it may describe the object.")
    return ""
