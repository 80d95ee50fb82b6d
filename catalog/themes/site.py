"""Reads this site's tree from the database, and names its themes in the reader's language."""

from functools import lru_cache

from django.db import connection
from django.utils.translation import get_language

from catalog.models.themes import ReusedTheme, ThemeEdit
from catalog.themes.tree import Edit, Tree, paths_down_to

# Edits are only added at the end or deleted, so this differs whenever they do.
_STAMP = """
    SELECT token, (SELECT COUNT(*) FROM catalog_themeedit)
    FROM catalog_themeedit ORDER BY id DESC LIMIT 1
"""


def site_tree() -> Tree:
    """Takes one small query, unless the tree has been edited since this process last read it."""
    try:
        return _tree_at(_stamp())
    except _EditedMeanwhile:
        return site_tree()


class _EditedMeanwhile(Exception):
    """The edits that were read are not those of the stamp, and must not be cached under it."""


def _stamp() -> object:
    with connection.cursor() as cursor:
        cursor.execute(_STAMP)
        return cursor.fetchone()


@lru_cache(maxsize=2)
def _tree_at(stamp: object) -> Tree:
    if stamp is None:
        return Tree()
    tree = Tree(stored_edits(), ReusedTheme.objects.values_list("path", flat=True))
    if _stamp() != stamp:
        raise _EditedMeanwhile
    return tree


def stored_edits() -> list[Edit]:
    rows = ThemeEdit.objects.order_by("id").values_list("old", "new", "english")
    return [Edit(*row) for row in rows]


def label(tree: Tree, path: str) -> str:
    """The name of the path's last level. An English page keeps the Chinese name too."""
    is_english = (get_language() or "").startswith("en")
    return f"{tree.english(path) if is_english else ''} {tree.name(path)}".lstrip()


def full_label(tree: Tree, path: str) -> str:
    return " › ".join(label(tree, each) for each in paths_down_to(path))
