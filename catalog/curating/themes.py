"""Adds, moves, merges and renames the site's themes, and undoes that."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import msgspec
from django.db.models import TextField
from django.db.models.functions import Cast
from django.utils.translation import gettext as _

from catalog.changes import changing
from catalog.content import THEME_MARK
from catalog.errors import Refused
from catalog.formats import THEME_ROOT
from catalog.links.updating import reindex
from catalog.models import Change, Record
from catalog.models.themes import ReusedTheme, ThemeEdit
from catalog.records.items import CHUNK
from catalog.search.facets.keyword import LEVELS
from catalog.search.limits import MAX_QUERY_LENGTH
from catalog.support.caching import bounded_cache
from catalog.support.locks import PUBLISHER, lock
from catalog.support.progress import Progress, silent
from catalog.text.folding import key_of, printable
from catalog.themes.site import site_tree, stored_edits
from catalog.themes.tree import Edit, Tree, is_within, keys_of, paths_down_to

MAX_EDITS = 5000
MAX_ENGLISH_LENGTH = 100
_paths_in = msgspec.json.Decoder(tuple[str, ...]).decode


@dataclass
class Outcome:
    # How many public records are now filed differently.
    records: int = 0


def typed_path(text: str) -> str:
    """A path as someone typed it, tidied, and without the root that DACatalog writes."""
    names = [" ".join(printable(each).split()) for each in text.split(THEME_MARK)]
    names = names[1:] if names[0] == THEME_ROOT else names
    if not names or not all(map(key_of, names)):
        message = _("“%(path)s” is not a theme's path. Write it as in 器物:漆器.")
        raise Refused(message % {"path": printable(text)[:MAX_QUERY_LENGTH]})
    if len(path := THEME_MARK.join(names)) > MAX_QUERY_LENGTH or len(names) > LEVELS:
        message = _("A theme's path can have at most %(levels)d levels and %(length)d characters.")
        raise Refused(message % {"levels": LEVELS, "length": MAX_QUERY_LENGTH})
    return path


def move(old: str, new: str, author: str = "", progress: Progress = silent) -> int:
    """Files a theme, with all below it, under another path. One that exists is merged with it.

    Gives the number of public records that moved.
    """
    with lock(PUBLISHER):
        tree = site_tree()
        old, new = typed_path(old), _new_path(new)
        if keys_of(old) != keys_of(new):
            new = tree.spelt(new)
        if (now := tree.found_at(old)) != old and keys_of(now) == keys_of(new):
            return 0
        return _make(_checked_move(tree, old, new), author, progress)


def rename(path: str, name: str, english: str, author: str = "") -> int:
    """Gives a theme's last level other names. An empty English name is taken away."""
    with lock(PUBLISHER):
        tree, english = site_tree(), _english(english)
        path = tree.spelt(typed_path(path))
        parent, mark, _name = path.rpartition(THEME_MARK)
        if THEME_MARK in name:
            raise Refused(_("A name has no colon. To change the levels, move the theme."))
        new = typed_path(parent + mark + name)
        if new in tree and keys_of(new) != keys_of(path):
            message = _("The tree already has “%(path)s”. To merge the two, move this one there.")
            raise Refused(message % {"path": new})
        moved = 0
        if new != path:
            moved = _make(_checked_move(tree, path, new)._replace(english=english), author)
        if new not in site_tree():
            add(new, english, author)
        elif english != site_tree().english(new):
            _make(Edit(new, new, english), author)
        return moved


def add(path: str, english: str = "", author: str = "") -> None:
    with lock(PUBLISHER):
        tree = site_tree()
        path = tree.spelt(_new_path(path))
        if path in tree:
            raise Refused(_("The tree already has “%(path)s”.") % {"path": path})
        _require_unmoved(tree, path)
        _make(Edit("", path, _english(english)), author)


def undo(number: int, progress: Progress = silent) -> int:
    """Takes back one edit, and leaves the later ones. Gives the number of records that moved."""
    with _refiling(progress) as outcome:
        if not ThemeEdit.objects.filter(pk=number).delete()[0]:
            raise Refused(_("That has been undone already."))
    return outcome.records


def undo_move(old: str, new: str, progress: Progress = silent) -> int:
    """Takes back the last move between these paths."""
    olds, wanted = {keys_of(typed_path(old)), keys_of(_new_path(old))}, keys_of(_new_path(new))
    for edit in ThemeEdit.objects.order_by("-id"):
        if edit.old != edit.new and keys_of(edit.old) in olds and keys_of(edit.new) == wanted:
            return undo(edit.pk, progress)
    raise Refused(_("“%(old)s” has not been moved to “%(new)s”.") % {"old": old, "new": new})


def meant_path(text: str) -> str:
    """A typed path, with full-width colons for its marks unless a theme is really so named."""
    literal, path = typed_path(text), _new_path(text)
    if literal == path or literal in (tree := site_tree()) or tree.found_at(literal) != literal:
        return literal
    stored = Record.objects.public().values_list(Cast("version__themes", TextField())).distinct()
    paths = (tree.moved(each) for (themes,) in stored.iterator(CHUNK) for each in _paths_in(themes))
    return literal if any(is_within(keys_of(each), keys_of(literal)) for each in paths) else path


def is_top_theme(text: str) -> bool:
    return THEME_MARK not in _new_path(text)


def _new_path(text: str) -> str:
    # A Chinese keyboard types the full-width colon.
    return typed_path(text if THEME_MARK in text else text.replace("：", THEME_MARK))


def _english(text: str) -> str:
    if len(name := " ".join(printable(text).split())) > MAX_ENGLISH_LENGTH:
        message = _("An English name can have at most %(length)d characters.")
        raise Refused(message % {"length": MAX_ENGLISH_LENGTH})
    return name


def _checked_move(tree: Tree, old: str, new: str) -> Edit:
    _require_unmoved(tree, old)
    if old == new:
        raise Refused(_("“%(path)s” is there already.") % {"path": old})
    if keys_of(new) != keys_of(old) and is_within(keys_of(new), keys_of(old)):
        message = _("“%(path)s” cannot be moved under itself. Move the themes below it instead.")
        raise Refused(message % {"path": old})
    return Edit(old, new)


def _require_unmoved(tree: Tree, path: str) -> None:
    if keys_of(now := tree.found_at(path)) != keys_of(path):
        message = _("“%(old)s” has been moved to “%(new)s”. Use that path, or undo the move first.")
        raise Refused(message % {"old": path, "new": now})


def _make(edit: Edit, author: str, progress: Progress = silent) -> int:
    if ThemeEdit.objects.count() >= MAX_EDITS:
        message = _("The tree can have at most %(limit)s edits. Undo some that are not needed.")
        raise Refused(message % {"limit": f"{MAX_EDITS:,}"})
    if edit.old in ("", edit.new):
        # No record moves, and the index holds no name of the tree's.
        ThemeEdit.objects.create(**edit._asdict(), author=author)
        return 0
    with _refiling(progress) as outcome:
        ThemeEdit.objects.create(**edit._asdict(), author=author)
    return outcome.records


@contextmanager
def _refiling(progress: Progress) -> Iterator[Outcome]:
    """Runs a body that changes the edits, and has the index follow."""
    with changing(progress) as change:
        before, outcome = Tree(stored_edits()), Outcome()
        yield outcome
        outcome.records = _refile(change, before, Tree(stored_edits()))


def _refile(change: Change, before: Tree, after: Tree) -> int:
    reused: set[str] = set()

    @bounded_cache
    def is_moved(themes: str) -> bool:
        stored = _paths_in(themes)
        now = list(map(after.moved, stored))
        listed = (each for path in now for each in paths_down_to(path, LEVELS))
        reused.update(each for each in listed if after.found_at(each) != each)
        return now != list(map(before.moved, stored))

    rows = Record.objects.public().values_list("id", Cast("version__themes", TextField()))
    numbers = [number for number, themes in rows.iterator(CHUNK) if is_moved(themes)]
    reindex(change, numbers)
    ReusedTheme.objects.all().delete()
    ReusedTheme.objects.bulk_create(ReusedTheme(path=path) for path in reused)
    return len(numbers)
