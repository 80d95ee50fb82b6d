"""What all readers' refusals share: the file's name in front, and the last resort."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.utils.translation import gettext as _

from catalog.errors import Refused


class DamagedRecord(Exception):
    """Raised while one record is read. It holds that row back, and the rest of the file goes on."""


@contextmanager
def naming(name: str) -> Iterator[None]:
    try:
        yield
    except (Refused, OSError) as error:
        cause = error.strerror if isinstance(error, OSError) and error.strerror else error
        raise Refused(_("%(file)s: %(cause)s") % {"file": name, "cause": cause}) from error


def not_records() -> Refused:
    return Refused(_("This is not a file of records: CSV, xlsx, xls, ods, XML, JSON or MARC."))
