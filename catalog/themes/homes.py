"""Finds where in the tree a word, or a path that the tree lacks, is likely to belong."""

import re
from collections.abc import Collection
from functools import cache

from catalog.content import THEME_MARK
from catalog.text.folding import fold, key_of
from catalog.themes.tree import Tree, is_within, keys_of, starting_themes

# What may follow a theme's word without adding to it.
_ENDINGS = {"", fold("類")}
# Only the start of a text is read.
_LONGEST_TEXT = 200


@cache
def _patterns() -> dict[str, re.Pattern[str]]:
    words = {
        path: fold("|".join([path.rpartition(THEME_MARK)[2], english, *pattern]))
        for path, (english, *pattern) in starting_themes().items()
        if pattern
    }
    # A Latin word must be whole: a blueprint is no print.
    whole = "(?<![a-z])(?:{})(?:e?s)?(?![a-z])"
    return {path: re.compile(whole.format(each)) for path, each in words.items()}


def _is_among(path: str, among: Collection[str]) -> bool:
    return not among or path in among or path.partition(THEME_MARK)[0] in among


def theme_in(text: str, among: Collection[str] = ()) -> tuple[str, bool]:
    """The starting theme that the text names, and whether it says no more than that.

    `among` limits the choice. The last word decides, in both languages: 建築照片 are photographs.
    """
    folded = fold(text[:_LONGEST_TEXT]).strip()
    found = [
        (match.end(), -match.start(), path)
        for path, pattern in _patterns().items()
        if _is_among(path, among)
        for match in pattern.finditer(folded)
    ]
    end, start, path = max(found, key=lambda each: each[:2], default=(0, 0, ""))
    return path, bool(path) and not start and folded[end:] in _ENDINGS


class Homes:
    def __init__(self, tree: Tree) -> None:
        self._tree = tree
        self._named: dict[str, list[str]] = {}
        for path in tree.paths():
            for name in {key_of(tree.name(path)), key_of(tree.english(path))} - {""}:
                self._named.setdefault(name, []).append(path)

    def named(self, name: str, among: Collection[str] = ()) -> list[str]:
        """The themes below the top level that have this name, in either language.

        With `among`, those that the starting tree has elsewhere are left out.
        """
        starting = (each for each in starting_themes() if not _is_among(each, among))
        others = set(map(self._tree.moved, starting))
        found = self._named.get(key_of(name), ())
        kept = (each for each in found if self._tree.moved(each) == each)
        return [each for each in kept if THEME_MARK in each and each not in others]

    def by_words(self, name: str, among: Collection[str] = ()) -> str:
        """The theme whose words the name has. A name that says more becomes a level below it."""
        theme, is_all = theme_in(name, among)
        if not theme:
            return ""
        return self._tree.for_mapping(theme) + ("" if is_all else THEME_MARK + name)

    def likely(self, path: str) -> list[str]:
        """Where a path that the tree lacks might be moved to, the likeliest first."""
        parent, _mark, name = path.rpartition(THEME_MARK)
        homes = [
            *self._named.get(key_of(name), ()),
            self.by_words(name, [parent]),
            self.by_words(name),
        ]
        if parent and parent not in self._tree:
            homes += [home + THEME_MARK + name for home in self.likely(parent)[:1]]
        own = keys_of(path)
        return [each for each in dict.fromkeys(homes) if each and not is_within(keys_of(each), own)]
