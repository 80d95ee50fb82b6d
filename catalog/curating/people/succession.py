"""Carries addresses, notes and merges over when an authority moves records between people.

A name whose records all turn out to be an authority's person is joined to that person, and a person
who leaves an authority to whoever gets the records. Such joins are made afresh at each load.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping

from catalog.curating.people.trees import attach, parted
from catalog.links.people.directory import BY_NAME
from catalog.models.people import AuthorityEntry, Naming, Person
from catalog.support import bulk

# In place of BY_NAME for a name that is an authority's person. Its other bearers are then not.
_IDENTIFIED = "identified:"
_ORIGINS = "SELECT origin, id, root_id FROM catalog_person WHERE {column} {{among}}"

# How many namings went from one member of a tree to another.
Moves = Mapping[tuple[int, int], int]


class Succession:
    def __init__(self) -> None:
        # The names that were identified before this load, by their people's ids.
        self._released: dict[int, str] = {}

    def release(self, changed: Collection[int], keys: Collection[str]) -> set[int]:
        """Takes apart the joins that these people and names bear on. Gives the roots of all."""
        roots = roots_of(changed)
        origins = [_IDENTIFIED + key for key in keys]
        roots.update(row[2] for row in bulk.select_among(_ORIGINS.format(column="origin"), origins))
        for origin, pk, _root in bulk.select_among(_ORIGINS.format(column="root_id"), roots):
            if (origin or "").startswith(_IDENTIFIED):
                self._released[pk] = key = origin.removeprefix(_IDENTIFIED)
                if not Person.objects.filter(origin=BY_NAME + key).exists():
                    Person.objects.filter(pk=pk).update(origin=BY_NAME + key)
        listed = "SELECT person_id FROM catalog_authorityentry WHERE person_id {among}"
        present = roots_of([pk for (pk,) in bulk.select_among(listed, changed)])
        joined = "SELECT id, root_id, merged_by FROM catalog_person WHERE root_id {among}"
        for pk, root, by in bulk.select_among(joined + " AND merged_by <> ''", roots):
            if by == Person.By.NAME or (by == Person.By.LEAVING and root in present):
                roots |= attach(pk, None)
        return roots

    def settle(self, moves: Moves, left: Mapping[int, str]) -> set[int]:
        """Joins people by where the records went. Gives the roots that changed.

        `left` has the key of the heading of each person whom the file no longer lists.
        """
        heirs: dict[int, Counter[int]] = defaultdict(Counter)
        for (old, new), count in sorted(moves.items()):
            if old != new:
                heirs[old][new] = count
        roots: set[int] = set()
        for pk in sorted({*heirs, *self._released}):
            kind, _colon, key = (Person.objects.get(pk=pk).origin or "").partition(":")
            if kind + ":" in (BY_NAME, _IDENTIFIED):
                roots.update(_identify(pk, key))
            elif pk in left and not AuthorityEntry.objects.filter(person=pk).exists():
                origins = dict(Person.objects.filter(pk__in=heirs[pk]).values_list("id", "origin"))
                heir = max(origins, key=lambda n: (origins[n] == BY_NAME + left[pk], heirs[pk][n]))
                roots |= _join(pk, heir, Person.By.LEAVING)
        return roots


def roots_of(people: Collection[int]) -> set[int]:
    statement = "SELECT root_id FROM catalog_person WHERE id {among}"
    return {root for (root,) in bulk.select_among(statement, people)}


def _identify(pk: int, key: str) -> Iterator[int]:
    """Joins a name's person to the one person of an authority who now has its records."""
    members = set(Naming.objects.filter(key=key).values_list("member", flat=True).distinct())
    listed = AuthorityEntry.objects.filter(person__in=members)
    heirs = dict(listed.order_by("-person").values_list("person__root", "person"))
    person = Person.objects.get(pk=pk)
    # What staff have merged holds for all the name's records, identified or not.
    is_merged = Person.objects.filter(root=person.root_id, merged_by=Person.By.STAFF).exists()
    if len(heirs) == 1 and (is_merged or pk not in members):
        if pk not in members and not Person.objects.filter(origin=_IDENTIFIED + key).exists():
            Person.objects.filter(pk=pk).update(origin=_IDENTIFIED + key, is_named=False)
        elif pk not in members and person.origin != _IDENTIFIED + key:
            # It was a namesake of the one who is identified, and must not take in others.
            Person.objects.filter(pk=pk).update(origin=None, is_named=False)
        yield from _join(pk, heirs.popitem()[1], Person.By.NAME)
    elif namesake := Person.objects.filter(origin=BY_NAME + key).exclude(pk=pk).first():
        yield from _join(pk, namesake.pk, Person.By.NAME)


def _join(one: int, other: int, by: Person.By) -> set[int]:
    """Puts the later tree under the very member of the earlier, with whom it then moves."""
    roots = dict(Person.objects.filter(pk__in=(one, other)).values_list("root", "id"))
    if len(roots) < 2 or frozenset(roots) in parted():
        return set()
    return attach(max(roots), roots[min(roots)], by)
