"""Fills in the site's citation pattern. An empty part is dropped with its punctuation."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date
from itertools import groupby

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from catalog.models import SiteSettings
from catalog.records.items import Item

PARTS = (
    "creator",
    "date",
    "title",
    "identifier",
    "publisher",
    "project",
    "institution",
    "site",
    "url",
    "accessed",
)

CLOSERS = dict(zip('（([［〔【《〈「『“<"', '）)]］〕】》〉」』”>"', strict=True))
ROUND, SQUARE = "（(", "[［〔【"
_FULL_STOPS = ("。", ".", "．")
_COLONS = ("：", ":")
_SEPARATORS = (*_FULL_STOPS, *_COLONS, "，", ",", "、", "；", ";")
_PART = re.compile(r"\{([^{}]*)\}")
_TOKEN = re.compile(rf"\{{[^{{}}]*\}}|[{''.join(_SEPARATORS)}]\s*|.", re.DOTALL)


@dataclass
class _Clause:
    """The pieces of a pattern between two separators, and the separator that follows them."""

    pieces: "list[str | _Bracketed]" = field(default_factory=list)
    separator: str = ""


@dataclass
class _Bracketed:
    opener: str
    clauses: list[_Clause]
    closer: str


@dataclass
class _Filled:
    text: str
    # For each part that the text was made from, whether the part had a value.
    found: list[bool]

    @property
    def is_empty(self) -> bool:
        return bool(self.found) and not any(self.found)


def citation(item: Item, site: SiteSettings, url: str, accessed: date) -> str:
    content = item.content
    parts = {
        "creator": "、".join(content.values_of("creator")),
        "date": next(iter(content.values_of("date")), ""),
        "title": content.title,
        "identifier": next(iter(content.values_of("identifier")), ""),
        "publisher": "、".join(content.values_of("publisher")),
        "project": item.project.name,
        "institution": item.project.institution,
        "site": site.name,
        "url": url,
        "accessed": f"{accessed:%Y/%m/%d}",
    }
    on_one_line = {name: re.sub(r"\s*\n\s*", " ", value) for name, value in parts.items()}
    pattern = site.citation_pattern if parts["creator"] else _title_first(site.citation_pattern)
    if parts["publisher"] == parts["institution"] and "{institution}" in pattern:
        on_one_line["publisher"] = ""
    clauses, _closer = _parse(iter(_TOKEN.findall(pattern)))
    return _fill_clauses(clauses, on_one_line).text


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
    if opener := _unclosed(_parse(iter(_TOKEN.findall(pattern)))[0]):
        raise ValidationError(_("The pattern never closes its %(mark)s.") % {"mark": opener})


def _title_first(pattern: str) -> str:
    """The title takes the place of a missing creator, so that no citation opens with its date."""
    marked = (f"{opener}{{title}}{closer}" for opener, closer in CLOSERS.items())
    title = next((each for each in marked if each in pattern), "{title}")
    before, found, after = pattern.partition(title)
    if found and re.match(r"\{creator\}\W+\{date\}", before):
        return title + before.removeprefix("{creator}") + "{creator}" + after
    return pattern


def _parse(tokens: Iterator[str], closer: str = "") -> tuple[list[_Clause], str]:
    """Returns the clauses before the closing bracket, and the bracket, or "" if it is missing."""
    clauses = [_Clause()]
    for token in tokens:
        if token == closer:
            return clauses, closer
        if token in CLOSERS:
            clauses[-1].pieces.append(_Bracketed(token, *_parse(tokens, CLOSERS[token])))
        elif _ends(clauses[-1], token):
            clauses[-1].separator = token
            clauses.append(_Clause())
        else:
            clauses[-1].pieces.append(token)
    return clauses, ""


def _ends(clause: _Clause, token: str) -> bool:
    if token.startswith(_COLONS):
        # After plain words a colon introduces a part, as in 作者：{creator}, and goes with it.
        return any(isinstance(piece, _Bracketed) or _PART.match(piece) for piece in clause.pieces)
    return token.startswith(_SEPARATORS)


def _unclosed(clauses: list[_Clause]) -> str:
    groups = (each for clause in clauses for each in clause.pieces if isinstance(each, _Bracketed))
    openers = (_unclosed(group.clauses) if group.closer else group.opener for group in groups)
    return next(filter(None, openers), "")


def _fill_clauses(clauses: list[_Clause], parts: Mapping[str, str]) -> _Filled:
    text, separator, found = "", "", []
    for clause in clauses:
        filled = _fill_pieces(clause.pieces, parts)
        found += filled.found
        if not filled.is_empty:
            text = _punctuated(text, separator) + filled.text
            separator = clause.separator
        elif text and not separator.startswith(_FULL_STOPS):
            separator = clause.separator
    return _Filled(_punctuated(text, separator).strip(), found)


def _punctuated(text: str, separator: str) -> str:
    doubled = text.endswith(_FULL_STOPS) and separator.startswith(_FULL_STOPS)
    return text + (separator[1:] if doubled else separator)


def _fill_pieces(pieces: list[str | _Bracketed], parts: Mapping[str, str]) -> _Filled:
    runs: list[_Filled] = []
    for _is_text, run in groupby(pieces, key=lambda piece: isinstance(piece, str)):
        words = ""
        for piece in run:
            if isinstance(piece, str):
                words += piece
            else:
                inner = _fill_clauses(piece.clauses, _within(piece.opener, parts))
                runs.append(_Filled(piece.opener + inner.text + piece.closer, inner.found))
        runs.append(_fill_words(words, parts))
    text = "".join(run.text for run in runs if not run.is_empty)
    return _Filled(text.strip(), [each for run in runs for each in run.found])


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
    inner = text[1:-1].strip()
    is_wrapped = inner and text[0] in openers and text[-1] in map(CLOSERS.get, openers)
    return unwrapped(inner, openers) if is_wrapped and _is_balanced(inner, openers) else text


def date_for_brackets(text: str, openers: str, comma: str) -> str:
    """Rewrites a date so that it can stand inside brackets: 清（1750） gives 清，1750."""
    text = unwrapped(text, openers)
    glossed = re.fullmatch(r"([^（()）]+)[（(]([^（()）]+)[)）]", text)
    return comma.join(part.strip() for part in glossed.groups()) if glossed else text


def _is_balanced(text: str, openers: str) -> bool:
    closers, depth = {CLOSERS[each] for each in openers}, 0
    for mark in text:
        depth += -1 if mark in closers else mark in openers
        if depth < 0:
            return False
    return depth == 0
