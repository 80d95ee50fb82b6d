"""Loads a file's people, or takes them out. People keep their ids, and staff's edits stand."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from typing import Any, NamedTuple

from django.db import connection, transaction
from django.db.models import Count

from catalog.curating.people.joining import Listed, same_people
from catalog.curating.people.succession import Succession, roots_of
from catalog.curating.people.trees import follow
from catalog.derived.people.mentions import name_key
from catalog.links.people.describing import describe
from catalog.links.people.directory import add_people
from catalog.models import Change
from catalog.models.people import AuthorityEntry, AuthorityName, Person
from catalog.support import bulk

_CHUNK = 5000
_COLUMNS = ("names", "addresses", "born", "died", "dynasty", "era_from", "era_to")


class Loaded(NamedTuple):
    added: int = 0
    changed: int = 0
    removed: int = 0
    # Of those added, how many another authority had already.
    joined: int = 0


def loaded_sources() -> dict[str, int]:
    """How many people each loaded file has."""
    sources = AuthorityEntry.objects.values_list("source").order_by("source")
    return dict(sources.annotate(Count("id")))


def load(change: Change, source: str, people: Sequence[Listed], *, keeps: bool = False) -> Loaded:
    """Makes these the file's people. With `keeps`, those that it had before stay too."""
    stored = AuthorityEntry.objects.filter(source=source).values_list("person", *_COLUMNS)
    before = {person: tuple(columns) for person, *columns in stored}
    ids, joined = _people_for(people)
    after = (before if keeps else {}) | {ids[each.origin]: _columns(each) for each in people}
    differing = [pk for pk in {*before, *after} if before.get(pk) != after.get(pk)]
    for some in bulk.chunks(sorted(differing), _CHUNK // 10):
        AuthorityEntry.objects.filter(source=source, person__in=some).delete()
        rows = [(source, pk, *after[pk]) for pk in some if pk in after]
        bulk.insert(AuthorityEntry, ("source", "person_id", *_COLUMNS), rows)
    _key_names(differing)
    entries = [side[pk] for pk in differing for side in (before, after) if pk in side]
    keys = {name_key(name) for columns in entries for name in columns[0].split("\n")}
    succession = Succession()
    update = follow(change, succession.release(differing, keys), keys)
    left = {pk: name_key(before[pk][0].partition("\n")[0]) for pk in before.keys() - after.keys()}
    follow(change, succession.settle(update.moves, left))
    added, removed = len(after.keys() - before.keys()), len(before.keys() - after.keys())
    return Loaded(added, len(differing) - added - removed, removed, joined)


@transaction.atomic
def key_all_names() -> None:
    """Makes the keys of the authorities' names again, since an upgrade may fold them otherwise."""
    _key_names(people := set(AuthorityEntry.objects.values_list("person", flat=True)))
    describe(roots_of(people))


def _people_for(people: Sequence[Listed]) -> tuple[dict[str, int], int]:
    """Each person's id by origin, and how many of the new ones were joined to known people.

    Only those never seen before are joined, so that what staff have split stays apart.
    """
    statement = "SELECT origin, id FROM catalog_person WHERE origin {among}"
    ids = dict(bulk.select_among(statement, [each.origin for each in people]))
    new = [each for each in people if each.origin not in ids]
    roots = same_people(new, _known()) if new else {}
    # Under the authority's own person, since a name above it may be taken apart again.
    members = dict(AuthorityEntry.objects.values_list("person__root", "person")) if roots else {}
    origins = [each.origin for each in new]
    ids |= zip(origins, add_people(origins), strict=True)
    with connection.cursor() as cursor:
        cursor.executemany(
            "UPDATE catalog_person SET merged_into_id = %s, root_id = %s, merged_by = %s "
            "WHERE id = %s",
            [
                (members[root], root, Person.By.AUTHORITY.value, ids[origin])
                for origin, root in roots.items()
            ],
        )
    return ids, len(roots)


def _known() -> Iterator[tuple[int, Listed]]:
    rows = AuthorityEntry.objects.values_list("person__root", "person__origin", *_COLUMNS)
    for root, origin, names, _addresses, born, died, dynasty, first, last in rows.iterator():
        era = (first, last) if first and last else None
        yield root, Listed(origin, tuple(names.split("\n")), born, died, dynasty, era)


def _columns(listed: Listed) -> tuple[Any, ...]:
    texts = "\n".join(listed.names), "\n".join(listed.addresses)
    return *texts, listed.born, listed.died, listed.dynasty, *(listed.era or (None, None))


def _key_names(people: Collection[int]) -> None:
    statement = "SELECT person_id, names FROM catalog_authorityentry WHERE person_id {among}"
    for some in bulk.chunks(sorted(people), _CHUNK):
        bulk.delete_among(AuthorityName, "person_id", some)
        heads: dict[tuple[str, int], bool] = defaultdict(bool)
        for person, names in bulk.select_among(statement, some):
            for place, key in enumerate(map(name_key, names.split("\n"))):
                heads[key, person] |= place == 0
        rows = [(*pair, is_heading) for pair, is_heading in heads.items() if pair[0]]
        bulk.insert(AuthorityName, ("key", "person_id", "is_heading"), rows)
    bulk.refresh_statistics(Person, AuthorityEntry, AuthorityName)
