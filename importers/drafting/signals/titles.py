"""How well a field would serve as the title: it should be filled, varied, and a name."""

import re

from django.utils.translation import gettext_lazy as _

from catalog.dublin_core import ELEMENTS
from importers.drafting import values
from importers.drafting.fields import Field
from importers.drafting.headings import GENERIC, OWN, QUALIFIED, VARIANT
from importers.drafting.signals.base import signal

_PLACE_NAME = re.compile(
    "(?i)(?:place|site)[_ ]?name|site(?:_..)?|.{0,2}地名|.*(?:遺址|地點|部落)名稱?"
).fullmatch
_CAPTION = ("描述", "摘要")


def _title_rank(field: Field) -> int | None:
    if field.named.role != "title":
        return None
    # 寺廟名稱 comes before 英文名稱, and so does a specimen's 學名.
    is_plain = field.heading.has("學名") and field.heading.kinds <= {"other_title", "neutral"}
    return OWN if is_plain else field.named.rank


@signal(_("The crosswalk for this kind of file says so."))
def title_in_a_crosswalk(field: Field) -> bool:
    return field.name in field.catalogue.crosswalk.titles


@signal(_("Its heading names a title."))
def own_title(field: Field) -> bool:
    return _title_rank(field) == OWN


@signal(_("A specimen is known by its scientific name."))
def scientific_name(field: Field) -> bool:
    return field.heading.has("學名") and _title_rank(field) == OWN and bool(first_title(field))


@signal(_("Its heading says that it is a name."))
def own_name(field: Field) -> bool:
    return _title_rank(field) == GENERIC


@signal(_("Its heading says that it is the name of something."))
def qualified_name(field: Field) -> bool:
    return _title_rank(field) == QUALIFIED


@signal(_("It names offices or institutions."))
def names_of_offices(field: Field) -> bool:
    return not field.heading.is_known and values.holds_institutions(field.column)


@signal(_("Its heading names another form of the title."))
def variant_title(field: Field) -> bool:
    return _title_rank(field) == VARIANT


@signal(_("Its heading says that it holds something else."))
def names_another_element(field: Field) -> bool:
    return field.named.role in ELEMENTS and field.named.role != "title"


@signal(_("It names the place, event or series that each record is of."))
def name_of_a_thing(field: Field) -> bool:
    last = field.heading.steps[-1]
    is_a_name = "name" in field.heading.kinds and field.named.role in ("description", "relation")
    return bool(_PLACE_NAME(last)) or is_a_name


@signal(_("It is the inscription, by which such things are known."))
def inscription(field: Field) -> bool:
    return field.named.role == "description" and field.heading.has("銘文", "款識")


@signal(_("It describes the record, and its first sentence can serve as a title."))
def caption(field: Field) -> bool:
    return field.named.role == "description" and field.heading.has(*_CAPTION) and not field.parent


@signal(_("It says what kind of thing each record is."))
def kind_of_thing(field: Field) -> bool:
    return field.named.role == "type"


@signal(_("It comes first among the names."))
def first_title(field: Field) -> bool:
    return field in field.catalogue.naming("title")[:1]


@signal(_("It lies within a part of the record."))
def nested(field: Field) -> bool:
    return bool(field.parent) and not field.heading.kinds <= {"title", "name", "neutral", "variant"}


@signal(_("A record may have several."))
def in_a_list(field: Field) -> bool:
    return nested(field) is True and bool(field.column.repeated)


@signal(_("Nearly every row has one."))
def full(field: Field) -> bool:
    return field.fullness >= 0.9


@signal(_("Most rows lack it."))
def sparse(field: Field) -> bool:
    return field.fullness < 0.5


@signal(_("Its values differ from row to row."))
def varied(field: Field) -> bool:
    return field.column.distinct * 2 >= field.column.given


@signal(_("Nearly all rows have the same few values."))
def monotonous(field: Field) -> bool:
    column = field.column
    is_few = column.distinct == 1 or (column.distinct <= 10 and column.distinct * 20 < column.given)
    return is_few and column.given > 2


@signal(_("Its values are words."))
def words(field: Field) -> bool:
    return values.holds_words(field.column)


@signal(_("Its values are in Chinese."))
def chinese(field: Field) -> bool:
    return values.holds_chinese_names(field.column)


@signal(_("Its values are codes, dates or files, and not names."))
def no_names(field: Field) -> bool:
    column = field.column
    tests = (values.holds_bare_codes, values.holds_only_dates, values.holds_image_names)
    return any(test(column) for test in (*tests, values.holds_urls))


@signal(_("Its values are whole sentences."))
def sentences(field: Field) -> bool:
    return values.holds_sentences(field.column)
