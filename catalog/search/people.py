"""Finds people by name, and sums up the records of one."""

from collections.abc import Sequence
from typing import NamedTuple

from django.core.paginator import Page, Paginator
from django.db.models import Case, Q, When
from django.http import QueryDict
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from catalog.derived.people.known import is_body
from catalog.derived.people.mentions import name_key
from catalog.links.people.reading import PERSON_FIELD
from catalog.models.people import Person, PersonQuerySet
from catalog.records.items import Item, items_numbered
from catalog.search.clauses import Clause, Combined, Terms, all_of
from catalog.search.engines.base import Order, Request
from catalog.search.errors import OverLimit
from catalog.search.facets.declared import FACETS
from catalog.search.facets.people import about, made_by, naming
from catalog.search.index import recovery
from catalog.search.index.recovery import Reader
from catalog.search.limits import MAX_QUERY_LENGTH
from catalog.text.folding import printable

PEOPLE_PER_PAGE = 60
PEOPLE_SORTS = {"records": gettext_lazy("Most records"), "strokes": gettext_lazy("Name by strokes")}

_WORKS_SHOWN, _MENTIONS_SHOWN, _COMPANIONS_SHOWN = 12, 6, 12
_MOST_NAMED = 12
# Records are chosen from this many times as many, so that the leaves of one album are not all.
_CHOSEN_FROM = 10
_HAS_PICTURE = Terms(FACETS["has_image"].field, ("1",))


class Highlights(NamedTuple):
    works: list[Item]
    mentions: list[Item]
    # The people named with them, each with the number of records that name both.
    companions: list[tuple[Person, int]]


def page_of_people(parameters: QueryDict) -> "Page[Person]":
    """The page of public people that `q`, `sort` and `page` ask for. Raises OverLimit."""
    order = ["strokes_order"] if parameters.get("sort") == "strokes" else ["-records", "id"]
    people = Person.objects.public().order_by(*order)
    if typed := printable(parameters.get("q", "")):
        people = called_like(people, typed, order)
    return Paginator(people, PEOPLE_PER_PAGE).get_page(parameters.get("page"))


def most_named() -> list[Person]:
    """The people with the most records, but no organisations."""
    people = Person.objects.public().order_by("-records", "id")[: _MOST_NAMED * 4]
    return [each for each in people if not is_body(each.name)][:_MOST_NAMED]


def called_like(people: PersonQuerySet, typed: str, order: Sequence[str]) -> PersonQuerySet:
    """Those whose names hold each typed word. Those who are shown under it come first."""
    if len(typed) > MAX_QUERY_LENGTH:
        message = _("A query can have at most %(limit)s characters.")
        raise OverLimit(message % {"limit": MAX_QUERY_LENGTH})
    whole = name_key(typed)
    words = Q(*(Q(keys__contains=key) for key in map(name_key, typed.split())))
    found = people.filter(words | Q(keys__contains=whole)) if whole else people.none()
    nearness = Case(When(key=whole, then=0), When(key__contains=whole, then=1), default=2)
    return found.order_by(nearness, *order)


def highlights(person: Person) -> Highlights:
    def ask(index: Reader) -> Highlights:
        works = _led_by_pictures(index, made_by(person), _WORKS_SHOWN) if person.made else []
        mentions = _led_by_pictures(index, about(person), _MENTIONS_SHOWN) if person.about else []
        return Highlights(
            items_numbered(works), items_numbered(mentions), _named_with(index, person)
        )

    return recovery.read(ask)


def _led_by_pictures(index: Reader, clause: Clause, limit: int) -> list[int]:
    numbers: list[int] = []
    for part in (all_of(clause, _HAS_PICTURE), Combined((clause,), must_not=(_HAS_PICTURE,))):
        if room := limit - len(numbers):
            found = index.search(Request(part, Order("number"), limit=room * _CHOSEN_FROM)).numbers
            numbers += _spread(found, room)
    return numbers


def _spread(numbers: Sequence[int], most: int) -> Sequence[int]:
    return numbers[:: max(1, len(numbers) // most)][:most]


def _named_with(index: Reader, person: Person) -> list[tuple[Person, int]]:
    request = Request(naming(person), sizes={PERSON_FIELD: _COMPANIONS_SHOWN + 1})
    counts = {int(pk): count for pk, count in index.search(request).counts[PERSON_FIELD].items()}
    others = Person.objects.public().filter(pk__in=counts).exclude(pk=person.pk)
    ranked = sorted(others, key=lambda each: (-counts[each.pk], each.pk))
    return [(each, counts[each.pk]) for each in ranked[:_COMPANIONS_SHOWN]]
