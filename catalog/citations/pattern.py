"""Fills in the site's citation pattern. An empty part is dropped with its punctuation."""

import re
from collections import deque
from collections.abc import Callable, Mapping
from datetime import date
from itertools import accumulate
from typing import NamedTuple

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from catalog.models import SiteSettings
from catalog.records.items import Item

_RECORD_PARTS: dict[str, Callable[[Item], str]] = {
    "creator": lambda item: "、".join(item.content.values_of("creator")),
    "date": lambda item: next(iter(item.content.values_of("date")), ""),
    "title": lambda item: item.content.title,
    "identifier": lambda item: next(iter(item.content.values_of("identifier")), ""),
    "publisher": lambda item: "、".join(item.content.values_of("publisher")),
    "project": lambda item: item.project.name,
    "institution": lambda item: item.project.institution,
}
PARTS = (*_RECORD_PARTS, "site", "url", "accessed")

CLOSERS = dict(zip('（([［〔【《〈「『“<"', '）)]］〕】》〉」』”>"', strict=True))
ROUND, SQUARE = "（(", "[［〔【"
_FULL_STOPS = ("。", ".", "．")
_COLONS = ("：", ":")
_SEPARATORS = (*_FULL_STOPS, *_COLONS, "，", ",", "、", "；", ";")
_PART = re.compile(r"\{([^{}]*)\}")
_TOKEN = re.compile(rf"\{{[^{{}}]*\}}|[{''.join(_SEPARATORS)}]\s*|.", re.DOTALL)


class _Filled(NamedTuple):
    text: str
    # For each part that the text was made from, whether the part had a value.
    found: list[bool]

    @property
    def is_empty(self) -> bool:
        return bool(self.found) and not any(self.found)


def citation(item: Item, site: SiteSettings, url: str, accessed: date) -> str:
    parts = {name: read(item) for name, read in _RECORD_PARTS.items()}
    parts |= {"site": site.name, "url": url, "accessed": f"{accessed:%Y/%m/%d}"}
    on_one_line = {name: re.sub(r"\s*\n\s*", " ", value) for name, value in parts.items()}
    pattern = site.citation_pattern if parts["creator"] else _title_first(site.citation_pattern)
    if parts["publisher"] == parts["institution"] and "{institution}" in pattern:
        on_one_line["publisher"] = ""
    return _fill(deque(_TOKEN.findall(pattern)), on_one_line).text


def validate_pattern(pattern: str) -> None:
    """Raises ValidationError for unknown parts, stray braces or an unclosed bracket."""
    names = _PART.findall(pattern)
    listed = " ".join(f"{{{name}}}" for name in PARTS)
    if unknown := [name for name in names if name not in PARTS]:
        message = _("The pattern has no part called {%(name)s}. Its parts are: %(parts)s")
        raise ValidationError(message % {"name": unknown[0], "parts": listed})
    if re.search("[{}]", _PART.sub("", pattern)):
        raise ValidationError(_("A brace in the pattern has no partner. Write parts as {title}."))
    if not names:
        raise ValidationError(_("Use at least one of these parts: %(parts)s") % {"parts": listed})
    opened: list[str] = []
    for token in _TOKEN.findall(pattern):
        if opened and token == CLOSERS[opened[-1]]:
            opened.pop()
        elif token in CLOSERS:
            opened.append(token)
    if opened:
        raise ValidationError(_("The pattern never closes its %(mark)s.") % {"mark": opened[0]})


def _title_first(pattern: str) -> str:
    """The title takes the place of a missing creator, so that no citation opens with its date."""
    marked = (f"{opener}{{title}}{closer}" for opener, closer in CLOSERS.items())
    title = next((each for each in marked if each in pattern), "{title}")
    before, found, after = pattern.partition(title)
    if found and re.match(r"\{creator\}\W+\{date\}", before):
        return title + before.removeprefix("{creator}") + "{creator}" + after
    return pattern


def _fill(tokens: deque[str], parts: Mapping[str, str], closer: str = "") -> _Filled:
    """Takes the tokens before the closing bracket, and fills them in clause by clause."""
    text, separator, found = "", "", []
    following = None
    while following != "":
        clause, following = _clause(tokens, parts, closer)
        found += clause.found
        if not clause.is_empty:
            text = _punctuated(text, separator) + clause.text
        if not clause.is_empty or (text and not separator.startswith(_FULL_STOPS)):
            separator = following
    return _Filled(_punctuated(text, separator).strip(), found)


def _punctuated(text: str, separator: str) -> str:
    doubled = text.endswith(_FULL_STOPS) and separator.startswith(_FULL_STOPS)
    return text + (separator[1:] if doubled else separator)


def _clause(tokens: deque[str], parts: Mapping[str, str], closer: str) -> tuple[_Filled, str]:
    """Takes and fills in one clause. Also returns the separator after it, or "" for the last."""
    runs: list[_Filled] = []
    words = separator = ""
    while tokens and tokens[0] != closer and not separator:
        token = tokens.popleft()
        # After plain words a colon introduces a part, as in 作者：{creator}, and goes with it.
        introduces = token.startswith(_COLONS) and not (runs or _PART.search(words))
        if token in CLOSERS:
            inner = _fill(tokens, _within(token, parts), CLOSERS[token])
            bracketed = token + inner.text + (tokens.popleft() if tokens else "")
            runs += [_fill_words(words, parts), _Filled(bracketed, inner.found)]
            words = ""
        elif token.startswith(_SEPARATORS) and not introduces:
            separator = token
        else:
            words += token
    runs.append(_fill_words(words, parts))
    text = "".join(run.text for run in runs if not run.is_empty)
    return _Filled(text.strip(), [each for run in runs for each in run.found]), separator


def _within(opener: str, parts: Mapping[str, str]) -> dict[str, str]:
    """The parts as written inside this kind of bracket, so that no bracket is doubled."""
    alike = next((kind for kind in (ROUND, SQUARE) if opener in kind), opener)
    inside = {name: unwrapped(value, alike) for name, value in parts.items()}
    comma = ", " if opener.isascii() else "，"
    return inside | {"date": date_for_brackets(parts["date"], ROUND + SQUARE, comma)}


def _fill_words(words: str, parts: Mapping[str, str]) -> _Filled:
    found = [bool(parts[name]) for name in _PART.findall(words) if name in parts]
    return _Filled(_PART.sub(lambda match: parts.get(match[1], match[0]), words), found)


def unwrapped(text: str, openers: str) -> str:
    """Removes these brackets from around the whole text. (甲)(乙) stays as it is."""
    inner, closers = text[1:-1].strip(), [CLOSERS[each] for each in openers]
    if not (inner and text[0] in openers and text[-1] in closers):
        return text
    depths = list(accumulate(-1 if mark in closers else int(mark in openers) for mark in inner))
    return unwrapped(inner, openers) if min(depths) == depths[-1] == 0 else text


def date_for_brackets(text: str, openers: str, comma: str) -> str:
    """Rewrites a date so that it can stand inside brackets: 清（1750） gives 清，1750."""
    text = unwrapped(text, openers)
    glossed = re.fullmatch(r"([^（()）]+)[（(]([^（()）]+)[)）]", text)
    return comma.join(part.strip() for part in glossed.groups()) if glossed else text
