"""How lasting a key a field would be. Whether it is always there and unique is for the trial."""

import re

from django.utils.translation import gettext_lazy as _

from importers.drafting import values
from importers.drafting.fields import Field
from importers.drafting.headings import GENERIC, OWN, PEOPLE, QUALIFIED
from importers.drafting.signals.base import signal

_COUNTS_ROWS = re.compile(
    r"(?i).*(?:序號|序号|流水號|項次|連番|通し番号)|序|次序|順序|[#№]|no\.?|nr|s/?n|seq\w*|_?(?:index|row)\w*"
    r"|order|unnamed.*|column [A-Z]+|[fo]id"
).fullmatch
_NAMES_AN_ID = re.compile("(?i)(?:id|pk|slug|index|seq)$").search
_LONGEST = 80


def _number_rank(field: Field) -> int | None:
    if field.named.role != "identifier":
        return None
    return field.named.rank if field.heading.is_known else QUALIFIED


@signal(_("The crosswalk for this kind of file says so."))
def key_in_a_crosswalk(field: Field) -> bool:
    return field.name in field.catalogue.crosswalk.keys_of_records


@signal(_("Its heading names the catalogue's own number."))
def catalogue_number(field: Field) -> bool:
    return field.named.role == "identifier" and field.heading.has("典藏號", "檔號", "登錄")


@signal(_("Its heading names a number."))
def own_number(field: Field) -> bool:
    return _number_rank(field) == OWN


@signal(_("Its heading names a database's id."))
def database_id(field: Field) -> bool:
    return _number_rank(field) == GENERIC


@signal(_("Its heading names the number of something."))
def qualified_number(field: Field) -> bool:
    is_first = field in field.catalogue.filled[:2]
    may_show = is_first or field.heading.is_known or not field.heading.is_chinese
    return _number_rank(field) == QUALIFIED and may_show


@signal(_("Its heading names the number of something."))
def number_of_a_thing(field: Field) -> bool:
    heading = field.heading
    is_a_code = any(word.kind == "code" for word in heading.words[-1:])
    is_own = not (field.parent or heading.kinds & {*PEOPLE, "person", "machine"})
    return field.named.role == "not-dc" and is_a_code and is_own


@signal(_("Its values are codes, and it stands where a number usually does."))
def leading_codes(field: Field) -> bool:
    catalogue = field.catalogue
    says_nothing = not field.named.role and (field.name.isascii() or field.heading.is_known)
    is_placed = catalogue.is_cryptic or field in catalogue.filled[:1]
    return (
        says_nothing and is_placed and values.holds_codes(field.column) and not made_up_ids(field)
    )


@signal(_("Its values are ids that a database made."))
def made_up_ids(field: Field) -> bool:
    if field.parent or field.named.role not in ("", "not-dc") or not field.name.isascii():
        return False
    if number_of_a_thing(field):
        return False
    is_named = bool(_NAMES_AN_ID(field.name)) and values.holds_bare_codes(field.column)
    return is_named or values.mostly(field.column, "(?i)[{]?[0-9a-f]{8}-?[0-9a-f-]{16,28}[}]?")


@signal(_("An address lasts only as long as its website."))
def number_as_an_address(field: Field) -> bool:
    return field.named.role == "identifier" and values.holds_urls(field.column)


@signal(_("Each record has an address of its own."))
def own_address(field: Field) -> bool:
    column = field.column
    is_a_link = field.named.role in ("link", "", "source") and not values.holds_image_names(column)
    return is_a_link and values.holds_urls(column)


@signal(_("It numbers an edition, which several records may share."))
def edition_number(field: Field) -> bool:
    return field.heading.has("ISBN", "ISSN", "索書號")


@signal(_("Its values run 1, 2, 3."))
def running(field: Field) -> bool:
    return values.holds_row_numbers(field.column)


@signal(_("It only counts the rows, so it changes when one is added or they are sorted."))
def counts_the_rows(field: Field) -> bool:
    return bool(_COUNTS_ROWS(field.column.heading.rpartition("/")[2])) and running(field) is True


@signal(_("Its values are too long for a key."))
def long_values(field: Field) -> bool:
    return values.share(field.column, lambda value: len(value) > _LONGEST) > 0.5


@signal(_("A spreadsheet has rounded some of its values."))
def rounded(field: Field) -> bool:
    return any("E+" in value and value[0].isdigit() for value in field.column.values)
