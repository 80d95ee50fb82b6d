"""What a field's parents, and the fields beside it, show it to be."""

from django.utils.translation import gettext_lazy as _

from catalog.dublin_core import ELEMENTS
from importers.drafting import values
from importers.drafting.fields import Field
from importers.drafting.signals.base import signal
from importers.rows.gathered import KEY

_WHOLE_LINK = "<a .*</a>"


@signal(_("The same values are read under another name."))
def has_a_fuller_name(field: Field) -> bool:
    catalogue = field.catalogue
    if field.name in catalogue.with_fuller_names:
        return True
    if f"{field.name}/@href" in catalogue.outers:
        return not _shows_its_parts(field)
    is_a_links_text = field.name.endswith("/@text") and field.name in catalogue.outers
    return is_a_links_text and (field.named.role == "link" or values.holds_urls(field.column))


@signal(_("It is shown within the text of the field around it."))
def within_a_text(field: Field) -> bool:
    outer = field.catalogue.outers.get(field.name)
    return outer is not None and _shows_its_parts(outer)


def _shows_its_parts(field: Field) -> bool:
    return field.named.role in ELEMENTS and not values.mostly(field.column, _WHOLE_LINK)


@signal(_("It only says something of another field, such as its language or unit."))
def attribute(field: Field) -> bool:
    holder, _slash, step = field.name.rpartition("/")
    if holder in field.catalogue.naming_elements:
        return field.name == field.column.heading
    parent = field.catalogue.by_name.get(holder)
    has_text = bool(parent and parent.column.filled and not values.holds_structures(parent.column))
    return has_text and step.startswith("@") and field.named.role not in ("link", "image")


@signal(_("It lies in a group that describes something other than the record."))
def of_another_subject(field: Field) -> str:
    if field.named.role in ("relation", "image") or not field.catalogue.is_of_another_subject(
        field
    ):
        return ""
    is_readable = field.heading.is_chinese and field.named.role not in ("identifier", "link")
    return "description" if is_readable else "other-subject"


@signal(_("It is put together with the fields beside it."))
def leads_its_parts(field: Field) -> str:
    return field.catalogue.joins.get(field.name, ("",))[0]


@signal(_("It is put together with the fields beside it."))
def completes_another(field: Field) -> bool:
    return any(field in parts[1:] for _role, _template, parts in field.catalogue.joins.values())


@signal(_("Its members each have a name of their own, which is not recognised."))
def keyed_by_data(field: Field) -> bool:
    catalogue = field.catalogue
    is_keyed = (
        f"{field.name}/{KEY}" in catalogue.by_name and field.column.name == field.column.heading
    )
    is_of_json = catalogue.profile.samples[0].format.startswith("json")
    return is_keyed and is_of_json and field.name not in catalogue.joins


@signal(_("It is the reading of the title beside it."))
def reads_the_title(field: Field) -> bool:
    is_bare = [word.label for word in field.heading.words] == ["讀音"]
    return is_bare and field.name in field.catalogue.beside_the_title


@signal(_("It may be the address of a donor or an owner."))
def address_of_a_party(field: Field) -> bool:
    return field.heading.has("地址") and field.name in field.catalogue.after_a_party


@signal(_("The list is about people, so an address may be someone's home."))
def address_of_a_person(field: Field) -> bool:
    column, may_be_one = field.column, field.named.role in ("coverage", "description", "")
    if not (may_be_one and field.catalogue.lists_people):
        return False
    is_an_address = values.has_a_house_number(column) and not values.holds_prose(column)
    return is_an_address or field.heading.has("地址")


@signal(_("Each address holds the record's own number."))
def addresses_by_number(field: Field) -> bool:
    column = field.column
    if (
        field.fullness < values.NEARLY_ALL
        or not values.holds_urls(column)
        or values.holds_media_names(column)
    ):
        return False
    numbers = (each.column.real_values for each in field.catalogue.naming("identifier"))
    addresses = column.real_values
    return len(addresses) > 2 and any(
        len(each) >= len(addresses) and all(map(str.__contains__, addresses, each))
        for each in numbers
    )
