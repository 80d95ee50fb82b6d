"""Keeps each project's tree true to its public records.

A changed record is first put where its `within` says. Once all are in, parts are joined to their
parents, and counts, levels' ranks and borrowed titles are mended wherever something moved.
"""

from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from django.db import connection

from catalog.content import KNOWN_AS, LONGEST_NAME, MOST_LEVELS, ORDER, PARENT, WITHIN, Content
from catalog.links.changed import Changed
from catalog.links.parts import tree
from catalog.links.parts.ranks import places_of, rank_of
from catalog.models import Change, Record
from catalog.models.parts import TOP, Part
from catalog.records.borrowed_titles import UNTITLED, borrowed_title
from catalog.records.items import CHUNK, contents_of
from catalog.support import bulk

_EXTRAS = frozenset((PARENT, WITHIN, ORDER, KNOWN_AS))
_COLUMNS = (
    *("id", "project_id", "above", "rank", "name", "is_untitled"),
    *("parent", "known_as", "is_in_a_loop", "parts", "records"),
)
_MANY = 1000


class Clue(NamedTuple):
    title: str
    parent: str
    within: tuple[str, ...]
    order: str
    known_as: str


def clue_of(content: Content) -> Clue | None:
    """None for a record that says nothing of parts. It joins the tree only if a part names it."""
    is_silent = not content.extras or _EXTRAS.isdisjoint(dict(content.extras))
    return None if is_silent else _clue(content)


def _clue(content: Content) -> Clue:
    extras = dict(content.extras)
    parent, order, known_as = (extras.get(name, "") for name in (PARENT, ORDER, KNOWN_AS))
    return Clue(content.title[:LONGEST_NAME], parent, extras.get(WITHIN, ()), order, known_as)


def _public_clues(numbers: Collection[int]) -> dict[int, Clue]:
    versions = dict(Record.objects.public().filter(pk__in=numbers).values_list("id", "version"))
    contents = contents_of(list(versions.values()))
    return {number: _clue(contents[version]) for number, version in versions.items()}


class Update:
    def __init__(self) -> None:
        self._trees: dict[int, _TreeUpdate] = {}

    def take(self, records: Sequence[Changed], clues: Sequence[Clue | None]) -> None:
        for project in {each.project for each in records}:
            if project not in self._trees:
                self._trees[project] = _TreeUpdate(project)
            if self._trees[project].had_a_tree or any(clues):
                pairs = zip(records, clues, strict=True)
                self._trees[project].take({r: clue for r, clue in pairs if r.project == project})

    def finish(self) -> Iterable[int]:
        return [number for each in self._trees.values() for number in each.finish()]


class _TreeUpdate:
    def __init__(self, project: int) -> None:
        self._project, self._parts = project, Part.objects.filter(project=project)
        self.had_a_tree = self._parts.exists()
        # The records that are indexed anyway.
        self._taken: set[int] = set()
        # Parts whose parents must be looked for.
        self._unsettled: set[int] = set()
        # Nodes that have gained, lost or reordered their parts.
        self._wholes: set[int] = set()
        # How each touched node stood before, or None if it is new. Taken leaves are left out.
        self._before: dict[int, tuple[int, bytes, str] | None] = {}
        self._levels: set[int] = set()
        # The title that each touched part had borrowed before.
        self._borrowed: dict[int, str] = {}

    def take(self, clues: dict[Changed, Clue | None]) -> None:
        given = {record.number: clue for record, clue in clues.items() if clue}
        old: dict[int, tree.Node] = {}
        if self.had_a_tree:
            numbers = [record.number for record in clues]
            old = tree.nodes_of(numbers)
            rows = Part.objects.filter(id__in=old)
            names = {record.key for record in clues} | {each.known_as for each in given.values()}
            names.update(rows.values_list("known_as", flat=True))
            called = self._parts.filter(parent__in=names - {""})
            self._unsettled.update(called.values_list("id", flat=True))
            self._note_titles(old.values())
            self._note([each for each in old.values() if each.parts])
            self._wholes.update(each.above for each in old.values())
            self._wholes.update(each.id for each in old.values() if each.parts)
            rows.delete()
            given |= _public_clues([n for n in old.keys() - given if old[n].parts])
        self._taken.update(given)
        self._insert(given)

    def finish(self) -> Iterator[int]:
        if not (self._taken or self._wholes or self._unsettled):
            return
        if len(self._taken) >= _MANY:
            bulk.refresh_statistics(Part)
        self._join_parents()
        self._count()
        self._lend_titles()
        self._stamp_retitled()
        touched = tree.nodes_of(self._before).values()
        moved = [each for each in touched if self._before[each.id] != _standing(each)]
        wholes = [each.id for each in moved if each.parts and self._before[each.id]]
        outdated = {each.id for each in moved}.union(tree.ids_below(self._project, wholes))
        yield from (number for number in outdated - self._taken if number > 0)

    def _note(self, nodes: Collection[tree.Node]) -> None:
        """Remembers how nodes stand, before they are changed."""
        self._note_titles(nodes)
        for node in nodes:
            if node.id not in self._taken:
                self._before.setdefault(node.id, _standing(node))

    def _note_titles(self, nodes: Iterable[tree.Node]) -> None:
        for node in nodes:
            if node.is_untitled and node.id not in self._taken:
                self._borrowed.setdefault(node.id, node.name)

    def _stamp_retitled(self) -> None:
        """A borrowed title is an exported line, so harvesters must learn that it has changed."""
        nodes = tree.nodes_of(self._borrowed).values()
        for some in bulk.chunks((n.id for n in nodes if n.name != self._borrowed[n.id]), CHUNK):
            # Only one change runs at a time.
            running = Change.objects.latest("id")
            Record.objects.filter(id__in=some).update(change=running, datestamp=running.datestamp)

    def _insert(self, clues: dict[int, Clue]) -> None:
        homes, places = self._homes(clues), places_of(clues)
        rows = [
            (
                *(number, self._project, homes[number]),
                rank_of(number, places[number], clue.order).encode(),
                *(clue.title or UNTITLED, not clue.title, clue.parent, clue.known_as, False, 0, 0),
            )
            for number, clue in clues.items()
        ]
        bulk.insert(Part, _COLUMNS, rows)
        self._unsettled.update(number for number, clue in clues.items() if clue.parent)

    def _homes(self, clues: dict[int, Clue]) -> dict[int, int]:
        """The innermost level of each record's `within`, or TOP. Adds the levels that are new."""
        homes, rows = dict[tuple[str, ...], int](), {}
        for names in {clue.within for clue in clues.values()}:
            above = TOP
            for depth, name in enumerate(names, 1):
                level = tree.level_id(self._project, names[:depth])
                rows[level] = (level, self._project, above, b"", name, False, "", "", False, 0, 0)
                above = level
            homes[names] = above
        new = rows.keys() - self._levels
        self._levels |= new
        new -= tree.nodes_of(new).keys()
        bulk.insert(Part, _COLUMNS, [rows[level] for level in new])
        self._before |= dict.fromkeys(new)
        self._wholes.update(homes.values())
        return {number: homes[clue.within] for number, clue in clues.items()}

    def _join_parents(self) -> None:
        self._unsettled.update(self._parts.filter(is_in_a_loop=True).values_list("id", flat=True))
        parents: set[int] = set()
        for some in bulk.chunks(sorted(self._unsettled), CHUNK):
            parts = Part.objects.filter(id__in=some).exclude(parent="")
            rows = list(parts.values_list("id", "parent", "above"))
            found = tree.public_records_called(self._project, {row[1] for row in rows})
            wanted = set(found.values()) - parents
            parents |= wanted
            silent = wanted - tree.nodes_of(wanted).keys()
            self._before |= dict.fromkeys(silent - self._before.keys())
            self._insert(_public_clues(silent))
            parts.filter(is_in_a_loop=True).update(is_in_a_loop=False)
            self._move({n: found[name] for n, name, at in rows if found.get(name, at) != at})
            self._orphan([n for n, name, at in rows if name not in found and at > 0])
        # A loop is held back when it is staged, but undoing an earlier batch may still close one.
        above: dict[int, int] = {}
        while parents:
            nodes = tree.nodes_of(parents).values()
            above |= {each.id: each.above for each in nodes}
            parents = {n.above for n in nodes if n.above > 0 and n.above not in above}
        for some in bulk.chunks((each for loop in tree.loops_in(above) for each in loop), CHUNK):
            self._orphan(some)
            Part.objects.filter(id__in=some).update(is_in_a_loop=True)

    def _orphan(self, numbers: list[int]) -> None:
        if numbers:
            self._move(self._homes(_public_clues(numbers)))
            Part.objects.filter(id__in=numbers, is_untitled=True).update(name=UNTITLED)
            self._wholes.update(numbers)

    def _move(self, aboves: dict[int, int]) -> None:
        nodes = tree.nodes_of(aboves.keys() - self._taken).values()
        self._note(nodes)
        self._wholes.update(aboves.values(), (each.above for each in nodes))
        _update("above = %s", [(above, number) for number, above in aboves.items()])

    def _count(self) -> None:
        """Mends counts and levels' ranks from the bottom up."""
        due = self._wholes - {TOP}
        for _level in range(MOST_LEVELS + 1):
            due = {above for some in bulk.chunks(due, CHUNK) for above in self._recount(some)}
            due.discard(TOP)

    def _recount(self, ids: list[int]) -> Iterator[int]:
        """Gives the node above each whose count or rank has changed. An empty level is deleted."""
        below = f"FROM catalog_part p WHERE p.project_id = {self._project} AND p.above = w.id"
        counted = f"""
            SELECT id, (SELECT COUNT(*) {below}),
                (SELECT SUM(p.records + CASE WHEN p.id > 0 THEN 1 ELSE 0 END) {below}),
                (SELECT p.rank {below} AND LENGTH(p.rank) > 0 ORDER BY p.rank LIMIT 1)
            FROM catalog_part w WHERE id {{among}}
        """
        nodes, rows, empty = tree.nodes_of(ids), [], []
        for id_, parts, records, first in bulk.select_among(counted, ids):
            node = nodes[id_]
            # A level stands where the first record in it does.
            mended = (parts, records or 0, first or b"" if node.is_level else node.rank)
            if node.is_level and not parts:
                empty.append(id_)
            elif mended != (node.parts, node.records, node.rank):
                is_named = parts and not node.is_untitled
                rows.append((*mended, tree.whole_key(node.name) if is_named else "", id_))
                self._note([node] if node.is_level else [])
            else:
                continue
            yield node.above
        _update("parts = %s, records = %s, rank = %s, key = %s", rows)
        Part.objects.filter(id__in=empty).delete()

    def _lend_titles(self) -> None:
        wholes: Collection[int] = self._wholes
        lenders = "SELECT DISTINCT above FROM catalog_part WHERE is_untitled AND above {among}"
        for _level in range(MOST_LEVELS):
            records = bulk.chunks((each for each in wholes if each > 0), CHUNK)
            due = [whole for some in records for (whole,) in bulk.select_among(lenders, some)]
            wholes = [n for whole in tree.nodes_of(due).values() for n in self._lend_title(whole)]

    def _lend_title(self, whole: tree.Node) -> list[int]:
        """Names the whole's untitled parts. Gives those that were renamed and have parts too."""
        renamed = {
            part: title
            for position, part in enumerate(tree.below(self._project, whole.id, whole.parts), 1)
            if part.is_untitled and part.name != (title := borrowed_title(whole.name, position))
        }
        self._note(renamed)
        _update("name = %s", [(title, part.id) for part, title in renamed.items()])
        return [part.id for part in renamed if part.parts]


def _standing(node: tree.Node) -> tuple[int, bytes, str]:
    """All that a node gives to its own document, and to those below it."""
    return node.above, node.rank, node.name


def _update(assignments: str, rows: Sequence[Sequence[Any]]) -> None:
    """Each row has the values, and then the id."""
    if rows:
        with connection.cursor() as cursor:
            cursor.executemany(f"UPDATE catalog_part SET {assignments} WHERE id = %s", rows)
