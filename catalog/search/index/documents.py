"""Turns a record into what the engines index."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from catalog.content import THEME_MARK, Content
from catalog.search.engines.base import Document
from catalog.search.facets import KEYWORD_ELEMENTS
from catalog.search.index.schema import THEME_LEVELS
from catalog.search.limits import MAX_QUERY_LENGTH
from catalog.text import key_of, keywords, tokens_of
from catalog.text.folding import VARIED_CHARACTERS
from catalog.text.keywords import MAX_KEYWORD_LENGTH
from catalog.text.tokens import LINE_END, PAUSE, token_text

# A `spelling` term is a key, its facet or "title", and the text as catalogued, joined by this.
# No value holds it, since XML forbids it.
JOINT = "\x1f"

_BETWEEN_LINES = f" {LINE_END} "
_CACHED_LENGTH = 120
_TITLE_ORDER_LENGTH = 16
_UNDATED = 2**20
_NUMBER_BITS = 36
_TITLE_TRAITS = 24


class _Reading(NamedTuple):
    """What one line adds to a document."""

    tokens: str
    characters: frozenset[str]
    keys: tuple[str, ...] = ()
    spellings: tuple[str, ...] = ()


def document(number: int, project: int, change: int, version: int, content: Content) -> Document:
    made: Document = {
        "number": number,
        "version": version,
        "project": str(project),
        "has_image": "1" if content.images else "0",
        "newest_order": change << _NUMBER_BITS | number,
        "year_order": (_year_place(content) << _NUMBER_BITS) + number,
        "exact": [],
        "spelling": [],
    }
    if content.years:
        made["year_first"], made["year_last"] = content.years
    _add_lines(made, content)
    for theme in content.themes:
        _add_theme(made, theme)
    return made


def traits_of(content: Content) -> list[tuple[str, str]]:
    """The terms that a related record would share."""
    title = [token for token in dict.fromkeys(tokens_of(content.title)) if token != PAUSE]
    traits = [("title", token) for token in title[:_TITLE_TRAITS]]
    for element in ("subject", "creator"):
        for value in content.values_of(element):
            traits += [(f"{element}_key", key) for key in _read(element, value).keys]
    traits += [("theme_key", theme_key(theme)) for theme in content.themes]
    return list(dict.fromkeys(traits))[: _TITLE_TRAITS * 2]


def exact_key(text: str) -> str:
    return key_of(text)[:MAX_QUERY_LENGTH]


def theme_key(path: str) -> str:
    # A full-width colon inside a level would fold into the mark between levels.
    levels = (key_of(level).replace(THEME_MARK, ";") for level in path.split(THEME_MARK))
    return THEME_MARK.join(levels)


def spelling_prefix(key: str, kind: str) -> str:
    return f"{key}{JOINT}{kind}{JOINT}"


def _year_place(content: Content) -> int:
    return max(-_UNDATED, min(content.years[0], _UNDATED - 1)) if content.years else _UNDATED


def _add_lines(made: Document, content: Content) -> None:
    characters: set[str] = set()
    title_characters: set[str] = set()
    for element, _label, value in content.lines:
        read = _read_short if len(value) <= _CACHED_LENGTH else _read
        tokens, varied, keys, spellings = read(element, value)
        made[element] = made[element] + _BETWEEN_LINES + tokens if element in made else tokens
        characters |= varied
        made["spelling"] += spellings
        if element == "title":
            title_characters |= varied
            made.setdefault("title_order", _title_order(keys[0]))
            # Among equal matches a short title comes first. It adds under 5%.
            made.setdefault("weight", 0.07 / (1 + len(keys[0]) / 8))
        if element in ("title", "identifier"):
            made["exact"] += keys
        elif keys:
            _add_new(made, f"{element}_key", keys)
    made.setdefault("weight", 0.0)
    made["characters"] = " ".join(characters)
    made["title_characters"] = " ".join(title_characters)


def _title_order(key: str) -> str:
    return (key.lstrip("《〈「『“\"'([【〔") or key)[:_TITLE_ORDER_LENGTH]


def _add_new(made: Document, field: str, keys: tuple[str, ...]) -> None:
    """A value that came twice would be counted twice."""
    made[field] = tuple(dict.fromkeys(made[field] + keys)) if field in made else keys


def _read(element: str, value: str) -> _Reading:
    tokens, varied = token_text(value), VARIED_CHARACTERS.intersection(value)
    if element in KEYWORD_ELEMENTS:
        found = {key: word for word in keywords(element, value) if (key := key_of(word))}
        spellings = (spelling_prefix(key, element) + word for key, word in found.items())
        return _Reading(tokens, varied, tuple(found), tuple(spellings))
    if element not in ("title", "identifier"):
        return _Reading(tokens, varied)
    key = exact_key(value)
    if element == "title" and len(value) <= MAX_KEYWORD_LENGTH:
        return _Reading(tokens, varied, (key,), (spelling_prefix(key, element) + value,))
    return _Reading(tokens, varied, (key,))


# Defaults, dates and keywords repeat from record to record.
_read_short = lru_cache(maxsize=8192)(_read)


def _add_theme(made: Document, theme: str) -> None:
    for field, key, spelling in _theme_levels(theme):
        _add_new(made, field, key)
        _add_new(made, "theme_key", key)
        made["spelling"].append(spelling)


@lru_cache(maxsize=4096)
def _theme_levels(theme: str) -> tuple[tuple[str, tuple[str], str], ...]:
    return tuple(
        (f"theme_{depth}", (theme_key(path),), spelling_prefix(theme_key(path), "theme") + path)
        for depth, path in enumerate(_paths_down_to(theme), 1)
        if len(path) <= MAX_QUERY_LENGTH
    )


def _paths_down_to(theme: str) -> Iterator[str]:
    levels = theme.split(THEME_MARK)[:THEME_LEVELS]
    return (THEME_MARK.join(levels[: depth + 1]) for depth in range(len(levels)))
