"""How much a file may hold, and the refusals for one that holds more."""

from django.utils.translation import gettext as _

from catalog.errors import Refused

GB = 1024**3

MAX_FILE_BYTES = 2 * GB
MAX_FIELDS = 1_000
# Each subfield and indicator of each tag is a field.
MAX_MARC_FIELDS = 5_000
MAX_MARC_RECORD_BYTES = 1_000_000
MAX_RECORD_VALUES = 50_000
MAX_VALUE_CHARACTERS = 100_000
MAX_LINE_CHARACTERS = 20_000_000
MAX_NESTING = 100
MAX_SHEET_ROWS = 1_048_576
MAX_SHEET_COLUMNS = 16_384
MAX_SHEETS = 1_000
MAX_UNPACKED_BYTES = 10 * GB
MAX_UNPACKED_FILES = 500_000
MAX_ZIP_NESTING = 4


def check_file_size(size: int) -> None:
    if size > MAX_FILE_BYTES:
        message = _("The file is larger than %(limit)s GB. Split it into several files.")
        raise _over(message, MAX_FILE_BYTES // GB)


def check_field_count(count: int, most: int = MAX_FIELDS) -> None:
    if count > most:
        raise _over(_("The file has more than %(limit)s fields."), most)


def check_nesting(depth: int) -> None:
    if depth > MAX_NESTING:
        raise _over(_("The file is nested more than %(limit)s levels deep."), MAX_NESTING)


def check_line_length(length: int) -> None:
    if length > MAX_LINE_CHARACTERS:
        raise _over(_("The file has a line longer than %(limit)s characters."), MAX_LINE_CHARACTERS)


def check_sheet_count(count: int) -> None:
    if count > MAX_SHEETS:
        raise _over(_("The file has more than %(limit)s sheets or tables."), MAX_SHEETS)


def check_sheet_row(number: int) -> None:
    if number > MAX_SHEET_ROWS:
        raise _over(_("The sheet has more than %(limit)s rows."), MAX_SHEET_ROWS)


def check_unpacking(depth: int, size: int, files: int) -> None:
    """Checks how deep zips lie in one another, and the total that an upload's zips hold."""
    if depth > MAX_ZIP_NESTING:
        raise _over(_("Zips lie inside one another more than %(limit)s deep."), MAX_ZIP_NESTING)
    if size > MAX_UNPACKED_BYTES or files > MAX_UNPACKED_FILES:
        message = _("One upload may unpack to at most %(size)s GB and %(files)s files.")
        most = {"size": MAX_UNPACKED_BYTES // GB, "files": f"{MAX_UNPACKED_FILES:,}"}
        raise Refused(message % most)


def value_too_long(row: int, field: str = "") -> Refused:
    facts = {"row": row, "field": field, "limit": f"{MAX_VALUE_CHARACTERS:,}"}
    if field:
        return Refused(_("Row %(row)s: “%(field)s” is longer than %(limit)s characters.") % facts)
    return Refused(_("Row %(row)s has a value longer than %(limit)s characters.") % facts)


def _over(message: str, limit: int) -> Refused:
    return Refused(message % {"limit": f"{limit:,}"})
