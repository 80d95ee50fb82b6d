"""The errors that several readers raise, and the way a file's name is put in front of them."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.utils.translation import gettext as _

from catalog.errors import Refused


class DamagedRecord(Exception):
    """Raised while one record is read. It holds that row back, and the rest of the file goes on."""


@contextmanager
def naming(name: str) -> Iterator[None]:
    """Puts the name of a file or sheet in front of any refusal or system error raised inside."""
    try:
        yield
    except (Refused, OSError) as error:
        cause = error.strerror if isinstance(error, OSError) and error.strerror else error
        raise Refused(_("%(file)s: %(cause)s") % {"file": name, "cause": cause}) from error


def password_protected() -> Refused:
    return Refused(_("The file is protected by a password. Save a copy without one."))


def not_records() -> Refused:
    return Refused(_("This is not a file of records: CSV, xlsx, xls, ods, XML, JSON or MARC."))
