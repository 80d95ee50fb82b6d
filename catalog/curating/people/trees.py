"""Joins people into one tree and parts them again, and has their records follow."""

from collections import defaultdict
from collections.abc import Collection

from catalog.links.people.describing import describe
from catalog.links.people.linking import Update, records_with
from catalog.links.updating import reindex
from catalog.models import Change
from catalog.models.people import Person, PersonEdit
from catalog.support import bulk


def attach(member: int, parent: int | None, by: str = "") -> set[int]:
    """Puts a person, with those merged into them, under another. Gives the roots that changed.

    With no parent, the person becomes a root. The parent must be of another tree.
    """
    people = Person.objects.filter(pk__in=[member, parent or member])
    roots = dict(people.values_list("id", "root"))
    below = defaultdict(list)
    for pk, above in Person.objects.filter(root=roots[member]).values_list("id", "merged_into"):
        below[above].append(pk)
    moved = [member]
    for each in moved:
        moved += below[each]
    root = roots[parent] if parent else member
    Person.objects.filter(pk=member).update(merged_into=parent, merged_by=by)
    Person.objects.filter(pk__in=moved).update(root=root)
    return {roots[member], root}


def follow(
    change: Change,
    roots: Collection[int],
    keys: Collection[str] = (),
    records: Collection[int] = (),
    *,
    grown: Person | None = None,
) -> Update:
    """Describes these people afresh, and links the records that name them or have these keys.

    `grown` is a root, as it was, that has only gained members. If its years stand, so do its links.
    """
    keys = {*keys, *describe(roots)}
    for (names,) in bulk.select_among("SELECT keys FROM catalog_person WHERE id {among}", roots):
        keys.update(names.split("\n"))
    is_settled = grown and _years(grown) == _years(Person.objects.get(pk=grown.pk))
    settled = grown.pk if grown and is_settled else 0
    statement = "SELECT record_id FROM catalog_naming WHERE person_id {among}"
    named = {number for (number,) in bulk.select_among(statement, set(roots) - {settled})}
    update = Update()
    update.read_again({*records, *named, *records_with(keys, but_for=settled)})
    reindex(change, update.finish())
    return update


def _years(person: Person) -> tuple[object, ...]:
    """What a mention is identified by, besides the names."""
    years = (person.born, person.died) if person.life else (person.era_from, person.era_to)
    return *years, bool(person.authorities)


def parted() -> set[frozenset[int]]:
    """The pairs of roots that staff have split, or said to differ."""
    kinds = (PersonEdit.Kind.DIFFER, PersonEdit.Kind.DETACH, PersonEdit.Kind.SPLIT)
    edits = PersonEdit.objects.filter(kind__in=kinds, undone_at=None)
    return set(map(frozenset, edits.values_list("person__root", "other__root")))
