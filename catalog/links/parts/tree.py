"""Walks a project's tree. It holds only what is public."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from hashlib import blake2b
from typing import NamedTuple

from django.db import connection

from catalog.content import MOST_LEVELS
from catalog.models import Record
from catalog.models.parts import TOP, Part
from catalog.support import bulk
from catalog.text.folding import key_of

_CHUNK = 2000
_LONGEST_KEY = 300
_SELECT = "SELECT id, project_id, above, rank, name, is_untitled, parts, records FROM catalog_part"


class Node(NamedTuple):
    """A row of `Part`."""

    id: int
    project: int
    above: int
    rank: bytes
    name: str
    is_untitled: bool
    parts: int
    records: int

    @property
    def is_level(self) -> bool:
        return self.id < 0


def path_key(names: Iterable[str]) -> str:
    """What the index knows a level by: a hash of its name and those above it."""
    return blake2b("\n".join(names).encode(), digest_size=8).hexdigest()


def whole_key(name: str) -> str:
    """What a typed name is compared with: its letters and digits, folded."""
    # A museum sets a work's form after its title: 澄清堂帖 冊.
    name = name[:-1] if name[-2:-1].isspace() and name[-1] in "冊卷" else name
    return "".join(filter(str.isalnum, key_of(name)))[:_LONGEST_KEY]


def level_id(project: int, names: Sequence[str]) -> int:
    return -(int(path_key([str(project), *names]), 16) >> 2) - 1


def nodes_of(ids: Collection[int]) -> dict[int, Node]:
    query, chunks = f"{_SELECT} WHERE id {{among}}", bulk.chunks(ids, _CHUNK)
    return {row[0]: Node(*row) for some in chunks for row in bulk.select_among(query, some)}


def node_of(id_: int) -> Node | None:
    return nodes_of([id_]).get(id_)


def wholes_with(key: str, limit: int) -> list[Node]:
    """The nodes that have parts and this `whole_key`, the largest first."""
    with connection.cursor() as cursor:
        order = f"ORDER BY records DESC, id LIMIT {limit}"
        cursor.execute(f"{_SELECT} WHERE key = %s AND parts > 0 {order}", [key])
        return [Node(*row) for row in cursor.fetchall()]


def ways_down(nodes: Collection[Node]) -> dict[int, list[Node]]:
    """For each node, those above it from the outermost in. Takes one query for each level."""
    known, latest = {each.id: each for each in nodes}, nodes
    for _level in range(MOST_LEVELS):
        if not (found := nodes_of({each.above for each in latest} - known.keys() - {TOP})):
            break
        known |= found
        latest = found.values()
    ways: dict[int, list[Node]] = {}
    for start in {each.above for each in nodes}:
        way, at = list[Node](), start
        while at in known and len(way) < MOST_LEVELS:
            way.append(known[at])
            at = known[at].above
        ways[start] = way[::-1]
    return {each.id: ways[each.above] for each in nodes}


def way_down(node: Node) -> list[Node]:
    return ways_down([node])[node.id]


def below(
    project: int, above: int, limit: int, start: Node | None = None, *, backwards: bool = False
) -> list[Node]:
    """The nodes directly below one, from the first or else from beside `start`, nearest first.

    At the top, only those that have parts.
    """
    beyond = f"AND rank {'<' if backwards else '>'} %s" if start else ""
    with connection.cursor() as cursor:
        cursor.execute(
            f"{_SELECT} WHERE project_id = %s AND above = %s {beyond} "
            f"{'AND parts > 0' * (above == TOP)} ORDER BY rank {'DESC' * backwards} LIMIT {limit}",
            [project, above, *([start.rank] if start else [])],
        )
        return [Node(*row) for row in cursor.fetchall()]


def position_of(node: Node) -> int:
    """Its place among its siblings, from 1."""
    return Part.objects.filter(project=node.project, above=node.above, rank__lte=node.rank).count()


def ids_below(project: int, wholes: Collection[int]) -> Iterator[int]:
    """The ids of all that lies below these, at any depth, each once."""
    seen: set[int] = set()
    query = f"SELECT id, parts FROM catalog_part WHERE project_id = {project} AND above {{among}}"
    while wholes:
        seen.update(wholes)
        rows = [r for some in bulk.chunks(wholes, _CHUNK) for r in bulk.select_among(query, some)]
        yield from (id_ for id_, _parts in rows)
        wholes = [id_ for id_, parts in rows if parts and id_ not in seen]


def public_records_called(project: int, names: Collection[str]) -> dict[str, int]:
    """The public record that each value of `parent` means. A name that several share means none."""
    found: dict[str, int] = {}
    for some in bulk.chunks(names, _CHUNK):
        keyed = Record.objects.public().filter(project=project, key__in=some)
        by_key = dict(keyed.values_list("key", "id"))
        renamed = Part.objects.filter(id__in=by_key.values()).exclude(known_as="")
        known = Part.objects.filter(project=project, known_as__in=some)
        hidden = set(renamed.values_list("id", flat=True))
        own: dict[str, int] = {}
        for name, number in known.values_list("known_as", "id"):
            own[name] = TOP if name in own else number
        found |= {key: number for key, number in by_key.items() if number not in hidden} | own
    return {name: number for name, number in found.items() if number != TOP}


def loops_in(above: dict[int, int]) -> Iterator[list[int]]:
    """Each circle that following `above` runs into, in the order in which it is walked."""
    done: set[int] = set()
    for at in above:
        walked: dict[int, None] = {}
        while at in above and at not in done and at not in walked:
            walked[at] = None
            at = above[at]
        if at in walked:
            way = list(walked)
            yield way[way.index(at) :]
        done.update(walked)
