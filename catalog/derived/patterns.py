"""Builds regular expressions that match folded text."""

import re
from collections.abc import Callable, Iterable
from functools import cache
from typing import Any, cast

from catalog.text.folding import fold

HAN = r"[\u3400-\u9fff]"


class _LazyPattern:
    def __init__(self, pattern: str, flags: int) -> None:
        self.pattern, self._flags = pattern, flags

    def __getattr__(self, name: str) -> Any:
        # Kept as an attribute, so that a later use costs no more than a real pattern's.
        found = vars(self)[name] = getattr(re.compile(self.pattern, self._flags), name)
        return found


def lazy_pattern(pattern: str, flags: int = 0) -> re.Pattern[str]:
    """Compiles at first use, so that commands start sooner. Functions of `re` do not take it."""
    return cast(re.Pattern[str], _LazyPattern(pattern, flags))


def _han_folded(text: str) -> str:
    return re.sub(f"{HAN}+", lambda run: fold(run[0]), text)


@cache
def compiled(pattern: str) -> re.Pattern[str]:
    """Compiles a pattern with its Han characters folded, so that it can be written as usual."""
    return lazy_pattern(_han_folded(pattern))


def any_of(words: Iterable[str]) -> str:
    return "(?:" + "|".join(map(re.escape, sorted(words, key=len, reverse=True))) + ")"


def rewriter(*rules: tuple[str, str | Callable[[re.Match[str]], str]]) -> Callable[[str], str]:
    """Returns a function that applies the (pattern, replacement) rules in order."""
    ready = [(compiled(old), new if callable(new) else _han_folded(new)) for old, new in rules]

    def rewrite(text: str) -> str:
        for pattern, new in ready:
            # Searching first spares `sub` from preparing its replacement.
            text = pattern.sub(new, text) if pattern.search(text) else text
        return text

    return rewrite
