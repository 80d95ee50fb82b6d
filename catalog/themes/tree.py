"""The tree of themes, and where its moves have filed each path. Variant spellings are one theme."""

import tomllib
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import NamedTuple

from catalog.content import THEME_MARK, Content
from catalog.support.caching import bounded_cache
from catalog.text.folding import key_of

# The levels that the site decides. Those below, such as an archive's fonds, are a project's own.
SITE_LEVELS = 2

# A path as it is compared: the key of each level.
Keys = tuple[str, ...]


class Edit(NamedTuple):
    """Moves `old` to `new`. With no `old` it adds `new`. With both the same, it only names it."""

    old: str
    new: str
    english: str = ""


@dataclass(slots=True)
class _Node:
    name: str
    english: str = ""
    children: dict[str, "_Node"] = field(default_factory=dict)

    def absorb(self, other: "_Node") -> None:
        self.english = self.english or other.english
        for key, child in other.children.items():
            if self.children.setdefault(key, child) is not child:
                self.children[key].absorb(child)


def keys_of(path: str) -> Keys:
    return tuple(map(key_of, path.split(THEME_MARK)))


def is_within(path: Keys, outer: Keys) -> bool:
    return path[: len(outer)] == outer


def paths_down_to(path: str, levels: int | None = None) -> list[str]:
    """The path's top theme, each level on the way, and the path itself, or the first of those."""
    names = path.split(THEME_MARK)[:levels]
    return [THEME_MARK.join(names[:depth]) for depth in range(1, len(names) + 1)]


@cache
def starting_themes() -> dict[str, list[str]]:
    """By path: the English name and, on the second level, a pattern of the theme's words."""
    return tomllib.loads(Path(__file__).with_name("starting.toml").read_text("utf-8"))


class Tree:
    """The starting tree after these edits, in their order.

    `in_use` names paths that list records today, though a move once led away from them.
    """

    def __init__(self, edits: Iterable[Edit] = (), in_use: Iterable[str] = ()) -> None:
        self._root = _Node("")
        self._in_use = set(map(keys_of, in_use))
        self._moves: list[tuple[Keys, str]] = []
        # The places in `_moves` of the moves from each path, and of the last move to each.
        self._from: dict[Keys, list[int]] = defaultdict(list)
        self._last_to: dict[Keys, int] = {}
        # The most levels in a move's path. No more of any path need be looked up.
        self._depth = 0
        self._moved, self._spelt = bounded_cache(self._follow), bounded_cache(self.spelt)
        for path, (english, *_words) in starting_themes().items():
            self._add(path).english = english
        for old, new, english in edits:
            if old not in ("", new):
                self._move(old, new)
            if node := self._node(keys_of(new)) if old else self._add(new):
                node.english = english if old == new else english or node.english

    # The themes

    def __contains__(self, path: str) -> bool:
        return self._node(keys_of(path)) is not None

    def children(self, path: str = "") -> list[str]:
        """The paths one level below this one, or the top themes."""
        node = self._node(keys_of(path) if path else ())
        start = path + THEME_MARK if path else ""
        return [start + each.name for each in node.children.values()] if node else []

    def paths(self, below: str = "") -> Iterator[str]:
        """Every path, each followed by those below it."""
        for path in self.children(below):
            yield path
            yield from self.paths(path)

    def lacking(self, path: str) -> str:
        """The levels of the path that the site decides, if the tree lacks them. Else empty."""
        start = THEME_MARK.join(path.split(THEME_MARK)[:SITE_LEVELS])
        return "" if start in self else start

    def spelt(self, path: str) -> str:
        """The path, with the tree's own spelling of the levels that it has."""
        return THEME_MARK.join(self.name(each) for each in paths_down_to(path))

    def name(self, path: str) -> str:
        node = self._node(keys_of(path))
        return node.name if node else path.rpartition(THEME_MARK)[2]

    def english(self, path: str) -> str:
        node = self._node(keys_of(path))
        return node.english if node else ""

    # The moves

    def moved(self, path: str) -> str:
        """Where a path that a mapping gave is filed. Each move acts on the last one's result."""
        return self._moved(path)

    @property
    def has_moves(self) -> bool:
        return bool(self._moves)

    def filed(self, content: Content) -> Content:
        """The content, with its themes where the moves have filed them, in the tree's spelling."""
        themes = tuple(dict.fromkeys(map(self._spelt, self.filed_paths(content.themes))))
        return content if themes == content.themes else replace(content, themes=themes)

    def filed_paths(self, paths: tuple[str, ...]) -> tuple[str, ...]:
        """One record's paths after the moves. Those that have been merged count once."""
        moved = tuple(map(self._moved, paths)) if self._moves else paths
        if len(moved) == 1 or moved == paths:
            return moved
        return tuple({keys_of(each): each for each in moved}.values())

    def for_mapping(self, path: str) -> str:
        """The path as a new mapping should write it: as it is today, unless that would move on."""
        moved = self.moved(path)
        return moved if self.moved(moved) == moved else path

    def found_at(self, path: str) -> str:
        """Where a visitor finds the records of a path, which may be from an old address."""
        keys = keys_of(path)
        if path in self or keys in self._in_use:
            return path
        outer = self._outer(keys)
        # A later move to the path, or to a theme above it, has put it to use again.
        left = (
            at
            for depth, old in enumerate(outer)
            for at in self._from.get(old, ())
            if all(self._last_to.get(new, at) <= at for new in outer[depth:])
        )
        return self._follow(path, min(left, default=len(self._moves)))

    def _follow(self, path: str, start: int = 0) -> str:
        while True:
            places = (self._from.get(each, ()) for each in self._outer(keys_of(path)))
            first = min((at for some in places for at in some if at >= start), default=None)
            if first is None:
                return path
            old, new = self._moves[first]
            path, start = THEME_MARK.join([new, *path.split(THEME_MARK)[len(old) :]]), first + 1

    def _outer(self, keys: Keys) -> list[Keys]:
        return [keys[: depth + 1] for depth in range(min(len(keys), self._depth))]

    # Building

    def _node(self, keys: Keys) -> _Node | None:
        node = self._root
        for key in keys:
            if key not in node.children:
                return None
            node = node.children[key]
        return node

    def _add(self, path: str) -> _Node:
        node = self._root
        for name in path.split(THEME_MARK):
            node = node.children.setdefault(key_of(name), _Node(name))
        return node

    def _move(self, old_path: str, new_path: str) -> None:
        old, new = keys_of(old_path), keys_of(new_path)
        self._from[old].append(len(self._moves))
        self._last_to[new] = len(self._moves)
        self._depth = max(self._depth, len(old), len(new))
        self._moves.append((old, new_path))
        parent = self._node(old[:-1])
        if not parent or old[-1] not in parent.children:
            self._add(new_path)
        elif old[:-1] == new[:-1] and (old == new or new_path not in self):
            # A theme that is only renamed keeps its place in the order.
            parent.children[old[-1]].name = new_path.rpartition(THEME_MARK)[2]
            siblings = parent.children.items()
            parent.children = {new[-1] if key == old[-1] else key: each for key, each in siblings}
        else:
            moving = parent.children.pop(old[-1])
            self._add(new_path).absorb(moving)
