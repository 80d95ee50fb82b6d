"""Works out people's names, years and counts, from the authorities and the public records alone."""

from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from typing import NamedTuple

from django.db import connection

from catalog.derived.people.mentions import name_key
from catalog.links.people.directory import BY_NAME
from catalog.records.items import CHUNK
from catalog.support import bulk
from catalog.text.filing import filing_keys

MAX_OTHER_NAMES = 100

_MEMBERS = "SELECT root_id, id, origin, is_named FROM catalog_person WHERE root_id {among}"
_ENTRIES = """
    SELECT p.root_id, e.person_id, e.names, e.addresses, e.born, e.died, e.dynasty,
        e.era_from, e.era_to
    FROM catalog_person p JOIN catalog_authorityentry e ON e.person_id = p.id
    WHERE p.root_id {among} ORDER BY e.person_id, e.source
"""
_USES = """
    SELECT person_id, member_id, name, is_certain, born, died, counts_as, COUNT(*)
    FROM catalog_naming WHERE person_id {among} GROUP BY 1, 2, 3, 4, 5, 6, 7
"""


class _Entry(NamedTuple):
    member: int
    names: str
    addresses: str
    born: int | None
    died: int | None
    dynasty: str
    era_from: int | None
    era_to: int | None


class _Use(NamedTuple):
    """Namings that are alike, and how many there are."""

    member: int
    name: str
    is_certain: bool
    born: int | None
    died: int | None
    counts_as: str
    times: int


class _Facts(NamedTuple):
    """The derived columns of a `Person`."""

    name: str
    key: str
    other_names: str
    keys: str
    addresses: str
    born: int | None
    died: int | None
    dynasty: str
    era_from: int | None
    era_to: int | None
    authorities: int
    records: int
    made: int
    strokes_order: str


_SET_FACTS = "UPDATE catalog_person SET {} WHERE id = %s".format(
    ", ".join(f"{column} = %s" for column in _Facts._fields)
)


def describe(people: Collection[int]) -> set[str]:
    """Updates these people. Gives the keys of the names that became certain, or ceased to be."""
    flipped: set[str] = set()
    for some in bulk.chunks(sorted(people), CHUNK):
        entries: dict[int, list[_Entry]] = defaultdict(list)
        for root, *columns in bulk.select_among(_ENTRIES, some):
            entries[root].append(_Entry(*columns))
        uses: dict[int, list[_Use]] = defaultdict(list)
        for root, *columns in bulk.select_among(_USES, some):
            uses[root].append(_Use(*columns))
        named = {use.member for each in uses.values() for use in each if use.is_certain}
        flips = {
            origin.removeprefix(BY_NAME): (member in named, member)
            for _root, member, origin, is_named in bulk.select_among(_MEMBERS, some)
            if (origin or "").startswith(BY_NAME) and is_named != (member in named)
        }
        flipped |= flips.keys()
        with connection.cursor() as cursor:
            cursor.executemany(_SET_FACTS, [(*_facts(n, entries[n], uses[n]), n) for n in some])
            statement = "UPDATE catalog_person SET is_named = %s WHERE id = %s"
            cursor.executemany(statement, list(flips.values()))
    return flipped


def _facts(root: int, entries: Sequence[_Entry], uses: Sequence[_Use]) -> _Facts:
    names = _names(root, entries, uses)
    name = next(iter(names.values()), "")
    eras = [(e.era_from, e.era_to) for e in entries if e.era_from and e.era_to]
    addresses = (address for entry in entries for address in entry.addresses.split())
    records = sum(use.times for use in uses if use.counts_as)
    return _Facts(
        name,
        next(iter(names), ""),
        "\n".join(list(names.values())[1 : MAX_OTHER_NAMES + 1]),
        "\n".join(names),
        "\n".join(dict.fromkeys(addresses)),
        *_life(entries, uses),
        next((entry.dynasty for entry in entries if entry.dynasty), ""),
        min((first for first, _last in eras), default=None),
        max((last for _first, last in eras), default=None),
        len({entry.member for entry in entries}),
        records,
        sum(use.times for use in uses if use.counts_as == "made"),
        filing_keys(name, root)[0] if records else "",
    )


def _names(root: int, entries: Sequence[_Entry], uses: Sequence[_Use]) -> dict[str, str]:
    """A person's names by key, with the one to show first."""
    counts: Counter[str] = Counter()
    for use in uses:
        counts[use.name] += use.times
    used = sorted(counts, key=lambda name: (-counts[name], name))
    own = {use.name for use in uses if use.member == root}
    listed = [entry.names.split("\n") for entry in entries]
    # Of several headings, the one that records use most.
    counts_by_key = {name_key(name): counts[name] for name in reversed(used)}
    headings = [each[0] for each in listed]
    headings.sort(key=lambda name: -counts_by_key.get(name_key(name), 0))
    # Staff chose the root when they merged, so a root that records name keeps its name.
    is_listed = any(entry.member == root for entry in entries)
    kept = [] if is_listed else [name for name in used if name in own][:1]
    names: dict[str, str] = {}
    for name in (*kept, *headings, *used, *(name for each in listed for name in each)):
        names.setdefault(name_key(name), name)
    return names


def _life(entries: Sequence[_Entry], uses: Sequence[_Use]) -> tuple[int | None, int | None]:
    """The fullest years that an authority gives, or else those on which the records agree."""
    if dated := [(each.born, each.died) for each in entries if each.born or each.died]:
        return min(dated, key=lambda years: years.count(None))
    births, deaths = {use.born for use in uses} - {None}, {use.died for use in uses} - {None}
    if len(births) > 1 or len(deaths) > 1:
        return None, None
    return next(iter(births), None), next(iter(deaths), None)
