"""Puts a file's name in front of whatever went wrong with it."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.utils.translation import gettext as _

from catalog.errors import Refused


@contextmanager
def naming(name: str) -> Iterator[None]:
    try:
        yield
    except (Refused, OSError) as error:
        cause = error.strerror if isinstance(error, OSError) and error.strerror else error
        raise Refused(_("%(file)s: %(cause)s") % {"file": name, "cause": cause}) from error
