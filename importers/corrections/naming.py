"""From the names that a mapping uses, such as `addresses/cityName`, to a patch of whole fields."""

import re
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from itertools import chain, repeat
from typing import NamedTuple

from django.utils.translation import gettext as _

from catalog.errors import Refused
from catalog.records.references import PICTURE_ENDINGS
from importers.corrections.literals import Literal, literals_in, rewritten
from importers.rows.evaluator import Evaluator, inner_cells
from importers.rows.nodes import Node, fields_of
from importers.rows.patches import Patch
from importers.rows.paths import has_tests, joins_subfields, path_of, positions_in
from importers.rows.structures import objects_in
from importers.rows.values import field_key

# Put into a value, to see where that value is read or shown.
PROBE = "unioncat-probe"
_ENDINGS = (
    f"{PICTURE_ENDINGS}|svg|mp[34]|m4[av]|wav|flac|og[agv]|webm|mov|avi"
    "|wmv|mpe?g|pdf|docx?|xlsx?|pptx?|od[ts]|txt|csv|xml|html?|zip|vtt|srt"
)
_MARKS = '"<>|;，。、；：！？「」『』｜\n'
_ADDRESS = rf"(?:(?:https?|ftp)://|www\.)[^\s'（）{_MARKS}]+"
_FILE_NAME = rf"(?<![^\s{_MARKS}])[^\s{_MARKS}]+\.(?:{_ENDINGS})(?![a-z0-9])"
_WITHIN_TEXT = re.compile(f"({_ADDRESS}|{_FILE_NAME})", re.IGNORECASE)
# A value that is one file's name may have spaces in it.
_IS_FILE_NAME = re.compile(rf"[^{_MARKS}]{{1,80}}\.(?:{_ENDINGS})", re.IGNORECASE).fullmatch


class _Found(NamedTuple):
    """A value that a name reaches, which may be only a part of its cell."""

    name: str
    # The row's own node that holds it, and that node's name.
    cell: Node
    cell_name: str
    value: str


def values_named(row: Node, name: str) -> list[str]:
    return [each.value for each in _found(row, [name])]


def fields_holding(row: Node, name: str) -> set[str]:
    """The keys of the row's own fields in which the name's values lie."""
    return {field_key(each.cell_name) for each in _found(row, [name])}


def setting(row: Node, name: str, values: Sequence[str]) -> Patch:
    """The patch that gives the named field these values. Refuses a name that none can reach."""
    found = _found(row, [name])
    holders = {field_key(each.cell_name) for each in found}
    if holders <= {field_key(name)} and not has_tests(name) and not _lies_in_a_cell(row, name):
        return {name: values}
    pairs = zip(found, chain(values, repeat("")), strict=False)
    texts, failed = _texts(row, [(each, new) for each, new in pairs if new != each.value])
    if failed or not found or len(values) > len(found):
        message = _("“%(field)s” is only a part of another field here. Correct that whole field.")
        raise Refused(message % {"field": name})
    return _patch(row, {each.cell: each.cell.text or "" for each in found} | texts)


def editing(row: Node, names: Iterable[str], edit: Callable[[str], str]) -> Patch:
    """Passes each value of the named fields through `edit`, once however many names reach it."""
    edited = ((each, _keeping_its_fields(each.value, edit)) for each in _found(row, names))
    texts, _failed = _texts(row, [(each, new) for each, new in edited if new != each.value])
    return _patch(row, texts)


def _found(row: Node, names: Iterable[str]) -> list[_Found]:
    own, evaluator = _cell_names(row), Evaluator(row)
    found = []
    for name in names:
        for node in evaluator.find(name):
            cells = [each for each in evaluator.holders(node) if each in own]
            # MARC's 245$ab is made of several cells, each of which is a value.
            is_part = not joins_subfields(name)
            found += [
                _Found(name, each, own[each], (node if is_part else each).text or "")
                for each in cells
            ]
    return list(dict.fromkeys(found))


def _cell_names(row: Node) -> dict[Node, str]:
    return {each.node: each.name for each in fields_of(row) if each.node.text is not None}


def _keeping_its_fields(value: str, edit: Callable[[str], str]) -> str:
    """Edits a value, but not the names in its JSON, since one of them may be private."""
    new = edit(value)
    if new == value or value[:1] not in "[{" or not objects_in(value):
        return new
    if new[:1] not in "[{" or _inner_names(new) == _inner_names(value):
        return new
    edits = ((each, edit(each.value)) for each in literals_in(value))
    return rewritten(value, [(each, text) for each, text in edits if text != each.value])


def _inner_names(value: str) -> list[str]:
    return [name for name, _value in inner_cells("", value)]


def _lies_in_a_cell(row: Node, name: str) -> bool:
    """Whether the name's parent is a cell that holds a list or an object."""
    outer = field_key(name).rpartition("/")[0]
    return any(field_key(field) == outer and text[:1] in ("[", "{") for field, text in row.cells)


def _texts(row: Node, edits: Sequence[tuple[_Found, str]]) -> tuple[dict[Node, str], bool]:
    """Each changed cell's new text, and whether some value could not be found in its cell."""
    texts = {each.cell: new for each, new in edits if each.value == each.cell.text}
    within: dict[Node, dict[Literal, str]] = {}
    failed = False
    for each, new in edits:
        if each.cell not in texts:
            literals = _literals_of(row, each, new)
            failed = failed or not literals
            for literal in literals:
                within.setdefault(each.cell, {})[literal] = new
    texts |= {cell: rewritten(cell.text or "", parts.items()) for cell, parts in within.items()}
    return texts, failed


def _literals_of(row: Node, found: _Found, new: str) -> list[Literal]:
    """Where in its cell's text the value is written."""
    text = found.cell.text or ""
    if not objects_in(text):
        # A code in MARC's 008/35-37 may change, if all that follows keeps its position.
        span = positions_in(path_of(found.name)[-1].name)
        if not span or not found.value or len(new) != len(found.value):
            return []
        start = text.index(found.value, span.start)
        return [Literal(start, start + len(new), found.value, str)]
    alike = _by_value(text).get(found.value, [])
    if len(alike) == 1:
        return alike
    if not has_tests(found.name):
        key = field_key(found.name)
        if named := [each for each in alike if field_key(f"{found.cell_name}/{each.name}") == key]:
            return named
    return [each for each in alike if _is_reached(row, found, each)]


@lru_cache(maxsize=8)
def _by_value(text: str) -> dict[str, list[Literal]]:
    found: dict[str, list[Literal]] = {}
    for each in literals_in(text):
        found.setdefault(each.value, []).append(each)
    return found


def _is_reached(row: Node, found: _Found, literal: Literal) -> bool:
    """Whether the name reaches this literal, and not only another with the same text."""
    probed = row.copy()
    cell = dict(zip(_cell_names(row), _cell_names(probed), strict=True))[found.cell]
    cell.text = rewritten(cell.text or "", [(literal, PROBE)])
    return PROBE in values_named(probed, found.name)


def _patch(row: Node, texts: dict[Node, str]) -> Patch:
    """All the values of each field that has a changed cell."""
    own = _cell_names(row) if texts else {}
    names = {field_key(own[cell]): own[cell] for cell in texts}
    patch: dict[str, list[str]] = {name: [] for name in names.values()}
    for cell, field in own.items():
        if name := names.get(field_key(field)):
            patch[name].append(texts.get(cell, cell.text or ""))
    return patch


def outside_references(edit: Callable[[str], str], text: str) -> str:
    """Edits a text, but not the web addresses and file names in it."""
    if _IS_FILE_NAME(text) and "://" not in text:
        return text
    pieces = _WITHIN_TEXT.split(text)
    return "".join(piece if at % 2 else edit(piece) for at, piece in enumerate(pieces))
