"""Decides which records are one object, from the records as they are and from nothing earlier."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from itertools import combinations
from typing import NamedTuple

from catalog.links.same_object.holders import MAX_RECORDS, holders_of
from catalog.links.same_object.marks import address_of, hash_of, is_local, is_weak, marks_of
from catalog.records.items import contents_of
from catalog.support import bulk

_RECORDS = """
    SELECT r.id, r.project_id, p.slug, r.version_id
    FROM catalog_record r JOIN catalog_project p ON p.id = r.project_id WHERE r.id {among}
"""
_DISTINCTIONS = "SELECT record_id, other_id FROM catalog_distinction WHERE record_id {among}"
READ_AT_ONCE = 250

# Two records' numbers.
_Pair = tuple[int, int]


class Marked(NamedTuple):
    """What joining needs to know of a public record."""

    number: int
    project: int
    slug: str
    title: str
    link: str
    marks: frozenset[str]


class Joiner:
    """Joins the public records. A preview's subclass lays its batch over them."""

    def holders(self, hashes: Collection[int]) -> Mapping[int, list[int]]:
        return holders_of(hashes)

    def other_versions(self, numbers: Collection[int]) -> Mapping[int, int | None]:
        """The versions to read in place of the records' own. None is withdrawn."""
        return {}

    def objects_around(self, numbers: Collection[int]) -> Iterator[list[Marked]]:
        """The objects of these records, and of the records that marks tie them to.

        Each lists its records by number, and has just one if that is joined to no other.
        """
        records, shared = self._surroundings(numbers)
        distinct = set(bulk.select_among(_DISTINCTIONS, records))
        ties: dict[int, dict[int, int]] = defaultdict(dict)
        for (one, other), count in shared.items():
            if (one, other) not in distinct and (other, one) not in distinct:
                ties[one][other] = ties[other][one] = count
        done: set[int] = set()
        for number in numbers:
            if number in records and number not in done:
                tied = sorted(_reached(number, ties))
                done.update(tied)
                yield from _objects([records[each] for each in tied], ties, distinct)

    def _surroundings(self, numbers: Collection[int]) -> tuple[dict[int, Marked], Counter[_Pair]]:
        """The records within reach, and how many marks that prove something each pair shares.

        What lies further off than MAX_RECORDS steps could not be of one object with these.
        """
        records: dict[int, Marked] = {}
        sharers: dict[str, list[Marked]] = defaultdict(list)
        wanted, crowded = set(numbers), set[int]()
        for _step in range(MAX_RECORDS + 1):
            hashes = set()
            for record in self._read(wanted):
                records[record.number] = record
                for mark in record.marks:
                    if mark not in sharers:
                        hashes.add(hash_of(mark))
                    sharers[mark].append(record)
            holders = self.holders(hashes)
            crowded |= {hashed for hashed, each in holders.items() if len(each) > MAX_RECORDS}
            few = (each for hashed, each in holders.items() if hashed not in crowded)
            if not (wanted := set[int]().union(*few).difference(records)):
                break
        shared: Counter[_Pair] = Counter()
        for mark, sharing in sharers.items():
            is_rare = len(sharing) > 1 and _may_be_one(sharing) and hash_of(mark) not in crowded
            if is_rare and not is_weak(mark) and not (is_local(mark) and _links_differ(sharing)):
                shared.update(combinations(sorted(each.number for each in sharing), 2))
        return records, shared

    def _read(self, numbers: Iterable[int]) -> Iterator[Marked]:
        for some in bulk.chunks(numbers, READ_AT_ONCE):
            rows, instead = bulk.select_among(_RECORDS, some), self.other_versions(some)
            versions = [instead.get(row[0], row[-1]) for row in rows]
            contents = contents_of(list(filter(None, versions)))
            for (number, project, slug, _own), version in zip(rows, versions, strict=True):
                if version:
                    content = contents[version]
                    marks = frozenset(marks_of(content.link, content.lines))
                    yield Marked(number, project, slug, content.title, content.link, marks)


def _may_be_one(records: Collection[Marked]) -> bool:
    """A project's own records are different objects, whatever they share."""
    return len({each.project for each in records}) == len(records) <= MAX_RECORDS


def _links_differ(records: Iterable[Marked]) -> bool:
    return len({address_of(each.link) for each in records if each.link}) > 1


def _reached(start: int, ties: Mapping[int, Iterable[int]]) -> set[int]:
    reached, waiting = {start}, [start]
    while waiting:
        further = set(ties.get(waiting.pop(), ())) - reached
        reached |= further
        waiting += further
    return reached


def _objects(
    tied: list[Marked], ties: Mapping[int, Mapping[int, int]], distinct: Collection[_Pair]
) -> Iterable[list[Marked]]:
    """Divides tied records into objects, so that none has two which were said to differ.

    A record that is tied to both goes with the one that it shares more marks with. Failing that,
    it stays with the record whose librarian spoke, who could have parted from it too.
    """
    if len(tied) == 1 or not _may_be_one(tied):
        return [[each] for each in tied]
    apart = [(a, b) for a in tied for b in tied if (a.number, b.number) in distinct]
    if not apart:
        return [tied]
    sent_away = Counter(other for _record, other in apart)
    by_slug = sorted(tied, key=lambda each: each.slug)
    pairs = [(a, b) for a, b in combinations(by_slug, 2) if b.number in ties[a.number]]
    pairs.sort(key=lambda p: (-ties[p[0].number][p[1].number], sent_away[p[0]] + sent_away[p[1]]))
    object_of = {each: frozenset([each]) for each in tied}
    for one, other in pairs:
        both = object_of[one] | object_of[other]
        if not any(map(both.issuperset, apart)):
            object_of |= dict.fromkeys(both, both)
    return map(sorted, set(object_of.values()))
