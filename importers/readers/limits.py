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
        raise Refused(
            _("The file is larger than %(limit)s GB. Split it into several files.")
            % {"limit": MAX_FILE_BYTES // GB}
        )


def check_field_count(count: int, most: int = MAX_FIELDS) -> None:
    if count > most:
        raise Refused(_("The file has more than %(limit)s fields.") % {"limit": f"{most:,}"})


def check_nesting(depth: int) -> None:
    if depth > MAX_NESTING:
        raise Refused(
            _("The file is nested more than %(limit)s levels deep.") % {"limit": MAX_NESTING}
        )


def value_too_long(row: int, field: str = "") -> Refused:
    facts = {"row": row, "field": field, "limit": f"{MAX_VALUE_CHARACTERS:,}"}
    if field:
        return Refused(_("Row %(row)s: “%(field)s” is longer than %(limit)s characters.") % facts)
    return Refused(_("Row %(row)s has a value longer than %(limit)s characters.") % facts)


def check_sheet_count(count: int) -> None:
    if count > MAX_SHEETS:
        raise Refused(
            _("The file has more than %(limit)s sheets or tables.") % {"limit": f"{MAX_SHEETS:,}"}
        )


def check_sheet_row(number: int) -> None:
    if number > MAX_SHEET_ROWS:
        raise Refused(
            _("The sheet has more than %(limit)s rows.") % {"limit": f"{MAX_SHEET_ROWS:,}"}
        )
