"""The guesses in a mapping that a person should look at."""

from django.utils.translation import gettext as _

from importers.drafting import headings, values
from importers.drafting.leftovers import fields_named_in
from importers.drafting.profile import Profile
from importers.readers import field_key
from importers.readers.dialects.base import Table


def doubtful_fields(document: Table, profile: Profile) -> dict[str, str]:
    """A short reason for each, by the profile's name for it. `document` need not be valid."""
    shown = set(map(field_key, fields_named_in(document.get("rule", []))))
    return {
        column.name: _("It may be private.")
        for column in profile.columns
        if field_key(column.name) in shown
        if headings.looks_private(column.name)
        or values.holds_personal_data(column, is_identifier=True)
    }
