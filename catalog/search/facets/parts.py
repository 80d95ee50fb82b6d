"""Filters that keep a search within a collection."""

from collections.abc import Iterable, Sequence

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from catalog.content import Content
from catalog.links.parts.tree import path_key
from catalog.records.items import public_item
from catalog.search.clauses import Clause, Terms
from catalog.search.facets.base import Facet, FieldTerms, Projects
from catalog.text.folding import printable

_LONGEST_CHIP = 40
_LONGEST_NUMBER = 15


class _TreeFilter(Facet):
    def terms(self, content: Content) -> FieldTerms:
        """None, since `catalog.links.parts.reading` fills the field."""
        return {}


class _Within(_TreeFilter):
    """Its values are one path, so their order counts, and a name may come twice."""

    def clean(self, typed: Sequence[str]) -> list[str]:
        return list(filter(None, map(printable, typed)))

    def clauses(self, chosen: Sequence[str], projects: Projects) -> Iterable[Clause]:
        return [Terms(self.field, (path_key(chosen),))]


class _PartOf(_TreeFilter):
    is_single = True

    def key(self, value: str) -> str:
        return value.lstrip("0")

    def chip_label(self, value: str, projects: Projects) -> str:
        if not (item := public_item(record_number(value))):
            return gettext("No longer in the catalogue")
        title = item.content.title
        return title if len(title) <= _LONGEST_CHIP else f"{title[:_LONGEST_CHIP]}…"


def record_number(value: str) -> int:
    """The number in a value of `part_of`, or 0, which no record has."""
    is_number = value.isascii() and value.isdigit() and len(value) <= _LONGEST_NUMBER
    return int(value) if is_number else 0


WITHIN = _Within(
    "within",
    _("Level"),
    description="With `project`: the levels' names from the outermost in, one parameter for each.",
)
PART_OF = _PartOf("part_of", _("Part of"), description="A record's number: all that lies below it.")
PARTS_FILTERS: tuple[Facet, ...] = (WITHIN, PART_OF)
