"""Finds people who may be one, for staff to decide."""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

from django.utils.translation import gettext_lazy as _

from catalog.curating.people.trees import parted
from catalog.derived.people.mentions import name_key
from catalog.models.people import Person
from catalog.search.vocabulary.shipped import entries, term_key

MAX_PAIRS = 1000
# A name that more people share tells nothing.
_MOST_BEARERS = 6
_YEARS_APART = 10
_FORM_OF_ADDRESS = re.compile(
    "(?<=..)(?:先生|女士|小姐|老師|教授|博士|醫師|居士|[法禪大]師|和尚|上人)$"
)
_LATIN_WORD = re.compile(r"[^\W\d_\u2e80-\U0010ffff]+")

REASONS = {
    "name": _("The same name"),
    "other name": _("One's name is another name of the other"),
    "like name": _("The names differ only by a title or an initial"),
}


class Pair(NamedTuple):
    # The one with more records.
    person: Person
    other: Person
    reason: str


class _Brief(NamedTuple):
    id: int
    name: str
    key: str
    keys: str
    records: int
    born: int | None
    died: int | None


def likely_duplicates() -> list[Pair]:
    """Pairs of public people, those with the most records first, but for any that staff parted."""
    people = map(_Brief._make, Person.objects.public().values_list(*_Brief._fields).iterator())
    # For each form of a name, who is shown under it, and who has it otherwise.
    shown: dict[tuple[str, str], list[_Brief]] = defaultdict(list)
    otherwise: dict[str, list[_Brief]] = defaultdict(list)
    for person in people:
        shown["name", person.key].append(person)
        shown["like name", _looser_key(person.name)].append(person)
        for key in set(_other_keys(person)) - {person.key}:
            otherwise[key].append(person)
    found: dict[frozenset[int], tuple[int, int, int, str]] = {}
    for (reason, key), bearers in sorted(shown.items(), key=lambda each: each[0][0] != "name"):
        others = otherwise.get(key, []) if reason == "name" else []
        if not 1 < len(bearers) + len(others) <= _MOST_BEARERS:
            continue
        pairs = [(*pair, reason) for pair in combinations(bearers, 2)]
        pairs += [(one, other, "other name") for one in bearers for other in others]
        for *pair, why in pairs:
            one, other = sorted(pair, key=lambda each: (-each.records, each.id))
            if _may_be_one(one, other):
                place = -one.records - other.records, one.id, other.id, why
                found.setdefault(frozenset((one.id, other.id)), place)
    for roots in parted():
        found.pop(roots, None)
    first = sorted(found.values())[:MAX_PAIRS]
    by_id = Person.objects.in_bulk([pk for _size, *ids, _why in first for pk in ids])
    return [Pair(by_id[one], by_id[other], str(REASONS[why])) for _size, one, other, why in first]


def _other_keys(person: _Brief) -> Iterator[str]:
    yield from person.keys.split("\n")
    if (entry := entries().get(term_key(person.name))) and entry.kind == "person":
        yield from map(name_key, entry.equivalents)


def _looser_key(name: str) -> str:
    """The name without a form of address. In Latin letters, its surname and first initial."""
    if (words := _LATIN_WORD.findall(name.casefold()))[1:] and len(words) <= 3:
        surname = words[0] if "," in name else words[-1]
        given = words[1] if "," in name else words[0]
        return f"{surname} {given[0]}"
    return name_key(_FORM_OF_ADDRESS.sub("", name))


def _may_be_one(one: _Brief, other: _Brief) -> bool:
    years = ((one.born, other.born), (one.died, other.died))
    return all(abs(a - b) <= _YEARS_APART for a, b in years if a and b)
