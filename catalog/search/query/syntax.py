"""The query's grammar: AND, OR, NOT, brackets, quotes and elements. Nothing is a syntax error."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from django.utils.translation import gettext as _

from catalog.dublin_core import ELEMENTS
from catalog.search.documents.schema import TEXT
from catalog.search.errors import OverLimit
from catalog.search.limits import MAX_BRACKET_DEPTH
from catalog.text.folding import REPEATING_MARKS, key_of
from catalog.text.standard_numbers import number_at
from catalog.text.tokens import Phrase, is_word, tokens_of

if TYPE_CHECKING:
    from lark import Lark, Tree

QUOTES = '"＂“”'
STARS = "*＊"

# OR binds more tightly than AND. What is a word and what an operator depends on its neighbours, so
# `_pieces` does the lexing, and `_forgiven` mends what the grammar would refuse.
_GRAMMAR = """
    query: (group (_AND? group)*)?
    group: operand (_OR operand)*
    operand: NOT? ELEMENT? (WORD | QUOTED | NUMBER | _OPEN query _CLOSE)
    %declare _AND _OR NOT ELEMENT WORD QUOTED NUMBER _OPEN _CLOSE
"""

_EVERYDAY_NAMES = {
    "作者": "creator",
    "author": "creator",
    "書名": "title",
    "關鍵字": "subject",
    "年代": "date",
    "地點": "coverage",
    "全文": TEXT,
}
_ELEMENT_NAMED = {key_of(name): element for name, element in _EVERYDAY_NAMES.items()} | {
    key_of(name): each.name
    for each in ELEMENTS.values()
    for name in (each.name, each.chinese, each.cns_name)
}

_OPERATOR = rf"(?:AND|OR|NOT)(?=[\s({QUOTES}])"
# A bracket that opens a word and closes inside it is part of the word: (清)王翬.
_OPENER = rf"\((?![^\s(){QUOTES}]*\)(?!{_OPERATOR}|[-－−]\()[^\s(){QUOTES}])"
_PIECE = re.compile(
    rf"""\s*(?:
        (?P<operator>{_OPERATOR})
        | (?P<_CLOSE>\))
        | (?P<minus>[-－−](?=[^\s)]))?(?:
            (?P<_OPEN>{_OPENER})
            | [{QUOTES}](?P<QUOTED>[^{QUOTES}]*)[{QUOTES}]?
            | (?P<WORD>[^\s{QUOTES}]+)
        )
    )""",
    re.VERBOSE,
)
# A bracket with an operator in it, what follows a comma, and a number after Chinese or a comma.
_MAY_BE_SYNTAX = re.compile(
    rf"(?P<bracket>\((?=[^(){QUOTES}]*\s(?:OR|AND|NOT)\s))"
    r"|(?<=[,，、;；\u3400-\u9fff])(?:(?P<digits>97[89]|IS[BS]N)|(?<=[,，、;；])(?P<listed>))"
)
_PREFIX = re.compile(r"(\w+)[:：]\s*(?=[^\s)])")


@dataclass(frozen=True, slots=True)
class Term:
    phrase: Phrase
    negated: bool
    # Quoted, starred or an ISBN, so that no close match will do.
    strict: bool


@dataclass(frozen=True, slots=True)
class Bracket:
    """A query within a query. It is never empty."""

    groups: "Groups"
    negated: bool


# A group holds if any of its alternatives does, and a query if all of its groups do.
Group: TypeAlias = tuple[Term | Bracket, ...]
Groups: TypeAlias = tuple[Group, ...]


class _Piece(NamedTuple):
    """One of the grammar's terminals."""

    kind: str
    text: str = ""


def parse(text: str, element: str = "") -> Groups:
    """Reads a query, or an element's own field, in which a colon is text. Raises OverLimit."""
    parser: Any = _parser().parse_interactive()
    for piece in _forgiven(_pieces(text.strip(), has_prefixes=not element)):
        parser.feed_token(_token(piece))
    return _groups(parser.feed_eof(), element)


def prefix_at(text: str, place: int) -> str:
    """An element's name with its colon and any space, if it stands there before something."""
    found = _PREFIX.match(text, place)
    return found[0] if found and element_of(found[0]) else ""


def element_of(prefix: str) -> str:
    return _ELEMENT_NAMED.get(key_of(prefix).removesuffix(":"), "")


def terms_of(groups: Groups) -> Iterator[Term]:
    """Every term. Within a negated bracket it is strict, and negated if it was not."""
    for group in groups:
        for each in group:
            if isinstance(each, Bracket):
                inner = terms_of(each.groups)
                yield from map(_opposite, inner) if each.negated else inner
            else:
                yield each


def is_unwanted(group: Group) -> bool:
    """Whether the group only takes records away."""
    return len(group) == 1 and group[0].negated


def _opposite(term: Term) -> Term:
    return Term(term.phrase, not term.negated, strict=True)


@cache
def _parser() -> "Lark":
    # Only a process that searches pays for the import.
    from lark import Lark

    return Lark(_GRAMMAR, start="query", parser="lalr", lexer="basic")


def _token(piece: _Piece) -> Any:
    from lark import Token

    return Token(*piece)


def _pieces(text: str, *, has_prefixes: bool) -> Iterator[_Piece]:
    # For each bracket that is open, whether it belongs to the grammar and not to a word.
    opened: list[bool] = []
    place, follows_prefix = 0, False
    while found := _PIECE.match(text, place):
        kind, place = found.lastgroup or "", found.end()
        piece = _Piece(kind, found[kind])
        if kind == "WORD":
            start = found.start(kind)
            if has_prefixes and not follows_prefix and (prefix := prefix_at(text, start)):
                piece, place = _Piece("ELEMENT", prefix), start + len(prefix)
            elif number := number_at(text, start):
                piece, place = _Piece("NUMBER", number.text), number.end
            else:
                piece = _Piece(kind, _word(_up_to_syntax(text, start, place, has_prefixes), opened))
                place = start + len(piece.text)
        elif kind == "_OPEN":
            opened.append(True)
            if sum(opened) > MAX_BRACKET_DEPTH:
                limit = _("Brackets can be at most %(limit)s deep.")
                raise OverLimit(limit % {"limit": MAX_BRACKET_DEPTH})
        elif kind == "_CLOSE" and not (opened and opened.pop()):
            continue
        follows_prefix = piece.kind == "ELEMENT"
        if piece.kind in ("WORD", "QUOTED") and not tokens_of(piece.text):
            continue
        if found["minus"]:
            yield _Piece("operator", "NOT")
        yield piece
    yield from [_Piece("_CLOSE")] * sum(opened)


def _up_to_syntax(text: str, start: int, end: int, has_prefixes: bool) -> str:
    """The run of text, less what can only be syntax though no space sets it off."""
    for found in _MAY_BE_SYNTAX.finditer(text, start + 1):
        if (place := found.start()) >= end:
            break
        number = number_at(text, place) if found["digits"] else None
        is_prefix = found["listed"] is not None and has_prefixes and prefix_at(text, place)
        if found["bracket"] or is_prefix or (number and number.is_sure):
            return text[start:place]
    return text[start:end]


def _word(run: str, opened: list[bool]) -> str:
    """The run, up to a bracket that closes one of the grammar's. Notes the brackets within it."""
    for place, character in enumerate(run):
        if character == "(":
            opened.append(False)
        elif character == ")" and opened:
            if opened[-1]:
                return run[:place]
            opened.pop()
    return run


def _forgiven(pieces: Iterator[_Piece]) -> Iterator[_Piece]:
    """Drops the operators that are repeated or left over. A leading AND or OR is a word."""
    is_first = True
    joint = negation = element = None
    for piece in pieces:
        if piece == ("operator", "NOT"):
            negation = _Piece("NOT")
        elif piece.kind == "operator" and not is_first:
            joint = _Piece(f"_{piece.text}")
        elif piece.kind == "ELEMENT":
            element = piece
        else:
            if piece.kind != "_CLOSE":
                yield from filter(None, (joint, negation, element))
            yield _Piece("WORD", piece.text) if piece.kind == "operator" else piece
            is_first = piece.kind == "_OPEN"
            joint = negation = element = None


def _groups(query: "Tree[Any]", element: str) -> Groups:
    groups: list[Group] = []
    for group in query.children:
        found = tuple(filter(None, (_operand(each, element) for each in group.children)))
        match found:
            # Brackets that change nothing: a (b c).
            case (Bracket(inner, False),) if inner[1:] or not query.children[1:]:
                groups += inner
            case (_, *_others):
                groups.append(found)
    return tuple(dict.fromkeys(groups))


def _operand(operand: "Tree[Any]", element: str) -> Term | Bracket | None:
    children: list[Any] = operand.children
    *prefixes, body = children
    said = {token.type: token.value for token in prefixes}
    prefix, negated = said.get("ELEMENT", ""), "NOT" in said
    outer, element = element, element_of(prefix) or element
    if isinstance(body, str):
        term = _term(str(body), element, is_quoted=children[-1].type == "QUOTED")
        if prefix.isascii() and prefix.endswith(" "):
            # It may as well be a pasted title: "The Amis language: its grammar".
            return Bracket(((term, _term(prefix + body, outer, is_quoted=True)),), negated)
        return replace(term, negated=negated)
    match groups := _groups(body, element):
        case ((only,),) if not (negated and only.negated):
            return replace(only, negated=negated or only.negated)
    return Bracket(groups, negated) if groups else None


def _term(text: str, element: str, *, is_quoted: bool) -> Term | Bracket:
    phrase = _phrase(text, element)
    # A long document has every character somewhere, so no close match will do in one.
    term = Term(phrase, False, is_quoted or phrase.match == "prefix" or element == TEXT)
    if (number := number_at(text, 0)) and number.end == len(text):
        standard = Term(Phrase(tokens_of(number.text), "number", element, number.text), False, True)
        if not (number.is_sure or is_quoted):
            return Bracket(((term, standard),), negated=False)
        return standard
    return term


def _phrase(text: str, element: str) -> Phrase:
    # The index has what a mark such as 々 repeats, which a leading one does not tell.
    tokens = tokens_of(text.lstrip(REPEATING_MARKS)) or tokens_of(text)
    starred = text.endswith(tuple(STARS)) and text.rstrip(STARS)[-1].isalnum()
    return Phrase(tokens, "prefix" if starred and is_word(tokens[-1]) else "exact", element, text)
