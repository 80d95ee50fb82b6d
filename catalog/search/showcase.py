"""Chooses the pictured records that stand for the catalogue, or for one project."""

import re
from collections.abc import Iterable, Iterator
from itertools import islice

from catalog.links.parts import tree
from catalog.models import Project
from catalog.records.items import Item, items_numbered
from catalog.search.clauses import EVERYTHING, Clause, Combined, Terms, all_of
from catalog.search.engines.base import GROUP, Order, Request
from catalog.search.facets.choice import DELIVERED
from catalog.search.facets.declared import FACETS
from catalog.search.index import recovery
from catalog.search.index.recovery import Reader
from catalog.text.folding import key_of

MOST = 12
# Some will turn out to repeat a picture, or another project's title.
_CANDIDATES = MOST + 6
_FIRST_PARTS = 3
_IS_A_BACK = re.compile(
    r"(?i)(?:背面|反面|裏面|封底|[-–—_ (（\[［〔【][背反裏裡]"
    r"|(?<![a-z])(?:back|verso|reverse)(?: side| cover| view)?)[\W\d]*$"
    r"|(?:^|[-–—,:(\[] ?)(?:the )?(?:back|verso|reverse)(?:(?: side| cover)? of\b| ?[:)\]])"
    r"|^\W*(?:背面|反面|封底)\W"
).search
_PROJECT = FACETS["project"].field
_THEME = FACETS["theme"].counted_fields[1]
_HAS_PICTURE = Terms(FACETS["has_image"].field, ("1",))
_IS_DELIVERED = Terms(FACETS["has_image"].field, (DELIVERED,))


def showcase(project: Project | None = None) -> list[Item]:
    """The same records until the catalogue changes. Empty while search is unavailable."""
    scope = Terms(_PROJECT, (str(project.pk),)) if project else EVERYTHING

    def candidates(index: Reader) -> list[int]:
        return index.remembered(scope, lambda: list(islice(_candidates(index, scope), _CANDIDATES)))

    numbers = recovery.read_if_available(candidates)
    return list(islice(_without_repeats(covers(items_numbered(numbers))), MOST)) if numbers else []


def covers(items: list[Item]) -> list[Item]:
    """Puts a part's whole in its place, or else the first of the parts that has a picture.

    A later part may be no more than the back of a postcard. A record that is called so is left out.
    """
    nodes = tree.nodes_of([item.number for item in items])
    wholes = {(node.project, node.above) for node in nodes.values() if node.above > 0}
    fronts = {
        whole: [whole, *(each.id for each in tree.below(project, whole, _FIRST_PARTS))]
        for project, whole in wholes
    }
    others = items_numbered([number for numbers in fronts.values() for number in numbers])
    nodes |= tree.nodes_of([item.number for item in others])
    # Only its place says that an untitled part is a front: the first of several.
    leading = {numbers[1] for numbers in fronts.values() if numbers[2:]}
    doubtful = {each.id for each in nodes.values() if each.is_untitled} - leading
    known = {e.number: e for e in (*items, *others) if _is_a_front(e) and e.number not in doubtful}
    found = []
    for item in items:
        above = nodes[item.number].above if item.number in nodes else 0
        found += [known[n] for n in (*fronts.get(above, ()), item.number) if n in known][:1]
    return found


def _is_a_front(item: Item) -> bool:
    return bool(item.content.images) and not _IS_A_BACK(item.content.title)


def _candidates(index: Reader, scope: Clause) -> Iterator[int]:
    """Record numbers from each project and theme in turn. Linked pictures come last."""
    groups: list[int] = []
    for kind in (_IS_DELIVERED, Combined((_HAS_PICTURE,), must_not=(_IS_DELIVERED,))):
        yield from _in_turns(
            _in_turns(_titles(index, theme, groups) for theme in _parts(index, project, _THEME))
            for project in _parts(index, all_of(scope, kind), _PROJECT)
        )


def _parts(index: Reader, whole: Clause, field: str) -> Iterator[Clause]:
    """Splits a clause: one part for each of the field's commonest values, and one for the rest."""
    counts = index.search(Request(whole, sizes={field: _CANDIDATES})).counts[field]
    values = tuple(sorted(counts, key=lambda value: (-counts[value], value)))
    yield from (all_of(whole, Terms(field, (value,))) for value in values)
    yield Combined((whole,), must_not=(Terms(field, values),)) if values else whole


def _titles(index: Reader, among: Clause, groups: list[int]) -> Iterator[int]:
    """One record of each title group not yet in `groups`, shuffled by the groups' hashes."""
    while True:
        clause = Combined((among,), must_not=(Terms(GROUP, tuple(groups)),)) if groups else among
        hits = index.search(Request(clause, Order(GROUP), limit=1, groups_wanted=1))
        if not hits.numbers:
            return
        groups.append(hits.groups[0])
        # Engines break a tie differently, and not always the same way.
        first = Request(all_of(among, Terms(GROUP, (hits.groups[0],))), Order("number"), limit=1)
        yield from index.search(first).numbers


def _in_turns(sources: Iterable[Iterator[int]]) -> Iterator[int]:
    while True:
        unspent = []
        for source in sources:
            if (number := next(source, None)) is not None:
                unspent.append(source)
                yield number
        if not (sources := unspent):
            return


def _without_repeats(items: list[Item]) -> Iterator[Item]:
    seen: set[str] = set()
    for item in items:
        marks = {*item.content.images[:1], key_of(item.content.title)}
        if item.content.images and seen.isdisjoint(marks):
            seen |= marks
            yield item
