"""Counts the public records under each theme, for the pages that show the whole tree."""

from typing import NamedTuple

from catalog.content import THEME_MARK
from catalog.search.clauses import EVERYTHING, Terms
from catalog.search.engines.base import Request
from catalog.search.facets.declared import FACETS
from catalog.search.index import recovery
from catalog.search.index.recovery import Reader
from catalog.search.limits import MAX_FACET_VALUES
from catalog.themes.tree import Tree

_THEME = FACETS["theme"]


class ThemeCounts(NamedTuple):
    # By path, for the themes that have any.
    records: dict[str, int]
    # Whether a level had too many themes, so that rare ones which the tree lacks are left out.
    has_more: bool


def theme_counts(tree: Tree, levels: int, below: str = "") -> ThemeCounts:
    """Counts the tree's themes below a path, and any others in so many levels from the top."""
    return recovery.read(lambda index: _counted(index, tree, levels, below))


def _counted(index: Reader, tree: Tree, levels: int, below: str) -> ThemeCounts:
    fields = _THEME.counted_fields[:levels]
    scope = _under(below) if below else EVERYTHING
    found = index.search(Request(scope, sizes=dict.fromkeys(fields, MAX_FACET_VALUES))).counts
    counts = {key: count for field in fields for key, count in found[field].items()}
    spellings = index.commonest_spellings([(_THEME.spelt_from, key) for key in counts])
    records = {spellings[_THEME.spelt_from, key]: count for key, count in counts.items()}
    has_more = any(len(found[field]) >= MAX_FACET_VALUES for field in fields)
    for path in tree.paths(below):
        key = _THEME.key(path)
        was_passed_over = has_more or path.count(THEME_MARK) >= levels
        may_have_any = THEME_MARK not in key or _THEME.parent(key) in counts
        is_wanted = was_passed_over and may_have_any and key not in counts
        if is_wanted and (total := index.search(Request(_under(path))).total):
            records[path] = counts[key] = total
    return ThemeCounts(records, has_more)


def _under(path: str) -> Terms:
    return Terms(_THEME.field, (_THEME.key(path),))
