"""Plain words for roles and accounts, shared by the workbench and the admin."""

from typing import TYPE_CHECKING, NamedTuple

from django.forms import BaseForm
from django.utils.translation import gettext_lazy as _

from importers.models import Role

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise


class RoleWords(NamedTuple):
    name: "StrOrPromise"
    meaning: "StrOrPromise"


ROLES: dict[str, RoleWords] = {
    Role.CONTRIBUTOR: RoleWords(
        _("Contributor"), _("Uploads files and proposes corrections, for a librarian to publish.")
    ),
    Role.LIBRARIAN: RoleWords(
        _("Librarian"), _("Also publishes, undoes and exports, and manages settings and people.")
    ),
}

_STRENGTH = _("At least 8 characters. Not only digits, a common password, or like the user name.")
_HELP = {
    "username": _("For logging in. Chinese or English letters and digits, with no spaces."),
    "password1": _STRENGTH,
    "new_password1": _STRENGTH,
    "password2": _("Type the same password again."),
    "new_password2": _("Type the same password again."),
}


def word_account_fields(form: BaseForm) -> None:
    """In place of Django's own help, which is longer and partly untranslated."""
    for name in _HELP.keys() & form.fields.keys():
        form.fields[name].help_text = form[name].help_text = _HELP[name]
