"""What all readers' refusals share: the file's name in front, and the last resort."""

from django.utils.translation import gettext as _

from catalog.errors import Refused


class DamagedRecord(Exception):
    """Raised while one record is read. It holds that row back, and the rest of the file goes on."""


class naming:  # noqa: N801 - as contextlib names its own
    """Puts the name in front of a refusal. A class, since it is entered for every file."""

    __slots__ = ("_name",)

    def __init__(self, name: str) -> None:
        self._name = name

    def __enter__(self) -> None:
        pass

    def __exit__(self, _kind: object, error: BaseException | None, _traceback: object) -> None:
        if error is not None and isinstance(error, Refused | OSError):
            cause = error.strerror if isinstance(error, OSError) and error.strerror else error
            raise Refused(
                _("%(file)s: %(cause)s") % {"file": self._name, "cause": cause}
            ) from error


def not_records() -> Refused:
    return Refused(_("This is not a file of records: CSV, xlsx, xls, ods, XML, JSON or MARC."))
