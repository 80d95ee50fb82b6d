"""What a field's values show it to be. Values overrule headings."""

import re

from django.utils.translation import gettext_lazy as _

from importers.drafting import values
from importers.drafting.fields import Field
from importers.drafting.headings import Heading
from importers.drafting.signals.base import signal
from importers.rows.values import field_key

_SHORT_DATE = "(?=.*[0-9年代])[^:：]{1,25}|[-0-9:T/ +Z.]+"
_RESTRICTS = re.compile("(?i)限制|制限|備註|restrict|note").search
_CREDITS = re.compile("(?i)©|copyright|courtesy|licen[cs]e|provided|\\bcc\\b|提供|所[蔵藏]").search
_MAY_BE_THE_HOLDER = re.compile(
    "(?:owner|institution|(?:data|content)?_?provider|museum|library)(?:_?name)?"
    "|(?:保管|提供|所有|來源|保存)(?:單位|機構|機關|機関)|所有者|館別|館名"
).fullmatch


@signal(_("The workbook hides this column."))
def hidden(field: Field) -> bool:
    return field.column.is_hidden


@signal(_("It holds phone numbers, email addresses or identity numbers."))
def personal_data(field: Field) -> bool:
    role = field.catalogue.crosswalk.get(field.name, field.named).role
    if role == "rights":
        # A copyright statement may say whom to write to. A restriction may name a family's phone.
        return bool(_RESTRICTS(field.name)) and values.has_personal_data(field.column)
    return values.holds_personal_data(field.column, is_identifier=role == "identifier")


@signal(_("It tells of gifts and purchases."))
def acquisitions(field: Field) -> bool:
    return field.named.role in ("source", "") and values.holds_acquisitions(field.column)


@signal(_("It names offices, and not places."))
def offices(field: Field) -> bool:
    return field.heading.has("縣市", "行政區") and values.holds_offices(field.column)


@signal(_("It holds a database's timestamps."))
def timestamps(field: Field) -> bool:
    is_a_date = field.named.role in ("date", "") and not field.heading.has("拍攝")
    return is_a_date and values.holds_timestamps(field.column)


@signal(_("It holds street addresses, and its heading does not say whose."))
def street_addresses(field: Field) -> bool:
    return not field.named.role and values.holds_street_addresses(field.column)


@signal(_("It names the institutions that hold or provide the records."))
def holders(field: Field) -> bool:
    if not _MAY_BE_THE_HOLDER(field_key(field.heading.steps[-1])) or field.parent:
        return False
    # Owners that differ from row to row are not the catalogue's own institution.
    is_one = field.column.distinct == 1 or not field.heading.has("所有人", "保管")
    return is_one and values.holds_institutions(field.column)


@signal(_("It names who each work is attributed to, and no institution."))
def attributions(field: Field) -> bool:
    is_open = field.heading.steps[-1].lower() == "attribution" and field.column.distinct > 1
    is_a_credit = values.holds_institutions(field.column) or values.share(field.column, _CREDITS)
    return is_open and not (is_a_credit or field.catalogue.naming("creator"))


@signal(_("It names schools, and not schools of art."))
def schools(field: Field) -> bool:
    return field.heading.has("風格") and values.holds_institutions(field.column)


@signal(_("Its cells hold lists, which are read by their inner fields."))
def structures(field: Field) -> bool:
    return values.holds_structures(field.column)


@signal(_("It holds codes for a program."))
def machine_codes(field: Field) -> bool:
    column = field.column
    only_names_itself = [value.lower() for value in column.values] == [field.parent.rstrip("s")]
    is_a_flag = values.holds_flags(column) and not field.heading.is_chinese
    is_a_flag &= not (values.holds_numbers(column) and field.named.role)
    is_a_flag |= values.holds_numbers(column) and field.heading.has("材質", "技法")
    is_a_path = values.mostly(column, r"/[!-~]+") and not values.holds_image_names(column)
    return only_names_itself or is_a_flag or is_a_path or values.holds_colour_codes(column)


@signal(_("Its values name other fields, and say nothing of the record."))
def names_of_fields(field: Field) -> bool:
    def names_a_field(value: str) -> bool:
        return any(word.kind in ("date", "format") for word in Heading(value).words[-1:])

    is_a_type = field.named.role == "type" and not field.heading.is_chinese
    return is_a_type and values.share(field.column, names_a_field) > 0.9


@signal(_("Its values are pictures."))
def pictures(field: Field) -> bool:
    return values.holds_image_names(field.column)


@signal(_("Its values are web addresses."))
def addresses(field: Field) -> bool:
    return values.holds_urls(field.column)


@signal(_("Its addresses lead to pages, and not to pictures."))
def web_pages(field: Field) -> bool:
    return values.holds_web_pages(field.column)


@signal(_("Its values are neither addresses nor pictures."))
def no_addresses(field: Field) -> bool:
    role = field.catalogue.crosswalk.get(field.name, field.named).role
    is_wanted = role in ("link", "image") and bool(field.column.given)
    return is_wanted and not values.share(field.column, values.names_a_file_or_page) > 0.3


@signal(_("Its values name sound, film or documents."))
def media_names(field: Field) -> bool:
    is_open = field.named.role in ("", "coverage", "description", "link", "image")
    return is_open and values.holds_media_names(field.column)


@signal(_("Its values are bare numbers, or yes and no."))
def numbers(field: Field) -> bool:
    return values.holds_numbers(field.column) or values.holds_flags(field.column)


@signal(_("Its values are dates from before the catalogue was made."))
def old_dates(field: Field) -> bool:
    # 收容日期 dates some event, but a system's own word often stands beside "date".
    is_open = field.heading.is_known or (field.is_well_attested and not field.is_legible)
    return field.named.role == "date" and is_open and values.holds_old_dates(field.column)


@signal(_("Its heading names an event, but it holds no dates."))
def no_dates(field: Field) -> str:
    is_an_event = field.named.role == "date" and "date" not in field.heading.kinds
    if not (is_an_event and field.column.given) or values.mostly(field.column, _SHORT_DATE):
        return ""
    if field.heading.has("出版") and values.mostly(field.column, ".*[:：社局館堂].*"):
        return "publisher"
    return "creator" if field.heading.has("拍攝", "創作") else "description"


@signal(_("Its values are years, and no heading names a date."))
def years(field: Field) -> bool:
    is_telling = field.catalogue.is_cryptic or field.heading.is_known
    return is_telling and field is field.catalogue.first_of_years and not field.is_legible


@signal(_("Its values are bylines."))
def bylines(field: Field) -> bool:
    is_open = not (field.named.role or field.catalogue.naming("creator"))
    return is_open and values.holds_bylines(field.column)


@signal(_("Its values are a few terms that many rows share."))
def classes(field: Field) -> bool:
    is_open = field.is_unnamed and not field.catalogue.naming("subject")
    return is_open and values.holds_classes(field.column)


@signal(_("Its values are running text."))
def prose(field: Field) -> bool:
    return field.heading.is_known and values.holds_prose(field.column)


@signal(_("Its values are not languages."))
def no_languages(field: Field) -> bool:
    is_named = field.named.role == "language" and bool(field.column.given)
    return is_named and not values.holds_languages(field.column)


@signal(_("Its values are ways to consult the record, and not places."))
def ways_of_access(field: Field) -> bool:
    return field.named.role == "coverage" and values.holds_ways_of_access(field.column)


@signal(_("Its values are counties and townships."))
def counties(field: Field) -> bool:
    is_open = field.heading.is_known and field.named.role in ("coverage", "")
    return is_open and values.holds_counties(field.column)


@signal(_("Its values are measurements."))
def measurements(field: Field) -> bool:
    return (
        field.named.role == "format"
        and field.is_well_attested
        and values.holds_measurements(field.column)
    )


@signal(_("Its values are a few terms that many rows share."))
def terms(field: Field) -> str:
    role = field.named.role
    is_named = (
        role in ("subject", "type") and field.heading.has("分類", "類型") and not field.parent
    )
    return role if is_named and field.is_well_attested and values.holds_terms(field.column) else ""


@signal(_("Its dates are recent, and another field has the record's own."))
def recent_dates(field: Field) -> bool:
    is_recent = field.named.role == "date" and values.holds_recent_dates(field.column)
    return is_recent and "end" not in field.heading.kinds and field.catalogue.has_old_dates
