"""XML text with elements inside it, such as 由<人名>王甲</人名>捐贈.

An element in the text may be private, so its words are kept apart from those around them, even
when a librarian edits the whole as plain text.
"""

from collections.abc import Collection, Iterable, Iterator, Sequence
from difflib import SequenceMatcher
from itertools import groupby
from typing import NamedTuple

from importers.rows.nodes import Kind, Node, fields_of
from importers.rows.values import clean_value

# The words at the edge of a paragraph. XML has no such character.
BREAK = "\0"

# With this share of its characters left, a part has been edited, not deleted.
_RECOGNISABLE = 0.5
# Comparing texts takes quadratic time at worst. Longer ones are compared more roughly.
_LONGEST_EXACT = 5000


class Stretch(NamedTuple):
    # The parts that it lies in, outermost first. None if it is the text's own.
    owners: tuple[Node, ...]
    text: str


def parts_of(node: Node) -> list[Node]:
    """The children that make up the node's running text. A plain text has none."""
    return [each for each in node.children if each.kind in (Kind.PART, Kind.WORDS)]


def text_of(node: Node, leaving_out: Collection[Node] = ()) -> str:
    """A running text, put together from its parts."""
    kept = (s for s in stretches_of(node) if not any(each in leaving_out for each in s.owners))
    return clean_value("".join(each.text for each in kept))


def stretches_of(node: Node) -> list[Stretch]:
    """The text piece by piece, with one line break between paragraphs."""
    stretches: list[Stretch] = []
    is_line_start = False
    for owners, text in _pieces(node, ()):
        if text == BREAK:
            while stretches and not stretches[-1].text.strip():
                stretches.pop()
            stretches[-1:] = [Stretch(last.owners, last.text.rstrip()) for last in stretches[-1:]]
            stretches.append(Stretch((), "\n"))
            is_line_start = True
        elif shown := text.lstrip() if is_line_start else text:
            stretches.append(Stretch(owners if shown.strip() else (), shown))
            is_line_start = False
    return stretches


def inner_fields(node: Node, name: str) -> Iterator[tuple[str, str]]:
    """(name, inner name) for each field that gives words to the node's running text."""
    outer = [] if node.kind is Kind.RECORD_TEXT else [name]
    for owners, _text in stretches_of(node):
        if owners:
            yield name, "/".join([*outer, *(each.name for each in owners)])


def inner_fields_of(row: Node) -> list[tuple[str, str]]:
    """The same for all of a row's running texts."""
    texts = () if row.is_flat else (each for each in fields_of(row) if each.node.text)
    return [pair for each in texts for pair in inner_fields(each.node, each.name)]


def words_after_edit(before: Sequence[Stretch], text: str) -> list[Node]:
    """The parts of a text that was typed over another. Each word stays with the part it was in."""
    owners: list[tuple[Node, ...]] = [()] * len(text)
    old = "".join(each.text for each in before)
    edits = SequenceMatcher(None, old, text, autojunk=len(old) > _LONGEST_EXACT).get_opcodes()
    start = 0
    for within, stretch in before:
        end = start + len(stretch)
        if within:
            first, last = _span_now(edits, start, end)
            if (words := stretch.strip()) not in text[first:last] and words in text:
                # It was moved.
                first = text.index(words)
                last = first + len(words)
            owners[first:last] = [within] * (last - first)
        start = end
    runs = groupby(zip(owners, text, strict=True), key=lambda pair: pair[0])
    return words_of(Stretch(within, "".join(each for _, each in run)) for within, run in runs)


def words_of(stretches: Iterable[Stretch], kind: Kind = Kind.WORDS) -> list[Node]:
    """New parts that give these stretches. Each keeps its fields, which a path's tests may read."""
    nodes = []
    for owners, run in groupby(stretches, key=lambda each: each.owners[:1]):
        within = [Stretch(each.owners[1:], each.text) for each in run]
        text = "".join(each.text for each in within)
        if owners:
            children = [*fields_apart(owners[0].copy()), *words_of(within, Kind.PART)]
            nodes.append(Node(owners[0].name, clean_value(text), children, kind))
        else:
            nodes.append(Node("", text, [], Kind.WORDS))
    return nodes


def fields_apart(node: Node) -> list[Node]:
    """Takes the node's fields out of its running text, and gives them."""
    fields = [each for each in node.children if each.kind is not Kind.WORDS]
    for each in fields:
        each.kind = Kind.FIELD
    return fields


def _pieces(node: Node, owners: tuple[Node, ...]) -> Iterator[Stretch]:
    for part in parts_of(node):
        within = (*owners, part) if part.name else owners
        if parts_of(part):
            yield from _pieces(part, within)
        elif part.text:
            yield Stretch(within, part.text)


def _span_now(
    edits: Sequence[tuple[str, int, int, int, int]], start: int, end: int
) -> tuple[int, int]:
    """Where old[start:end] has gone in the new text. Empty if it was deleted."""
    spans, kept, is_bounded = [], 0, True
    is_reordered = any(tag == "delete" and j == start for tag, _i, j, _k, _m in edits)
    for tag, i, j, k, m in edits:
        if tag == "equal" and (shared := min(j, end) - max(i, start)) > 0:
            first = k + max(i, start) - i
            spans.append((first, first + shared))
            kept += shared
        elif tag == "replace" and i < end and j > start:
            spans.append((k, m))
            is_bounded = is_bounded and start <= i and j <= end
        elif tag == "insert" and i == end and spans and not is_reordered:
            # It may go on with the part or with the text. In doubt, it is not made public.
            spans.append((k, m))
    # A part that was rewritten between its unchanged neighbours is still that part.
    if spans and (is_bounded or kept >= _RECOGNISABLE * (end - start)):
        return spans[0][0], spans[-1][1]
    return 0, 0
