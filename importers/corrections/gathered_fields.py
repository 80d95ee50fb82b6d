"""Carries the edit of a part, such as MODS's `titleInfo/title`, into the field that gathers it.

A standard's reader adds a gathered field as an attribute of the element around its parts.
"""

from collections.abc import Iterator
from itertools import zip_longest

from importers.corrections.overlay import Cells, Changes
from importers.readers import clean_value, field_key
from importers.readers.fields.tree import Node, tree_of
from importers.standards.worked_out import DIGEST, KEY

# Readers drop what cataloguers put at the end of a part.
_PUNCTUATION = " ,，;；:：/=.。"


def with_gathered_fields(cells: Cells, changes: Changes) -> Changes:
    if all(name != DIGEST for name, _value in cells):
        return changes
    places: dict[str, list[int]] = {}
    for at, (name, _value) in enumerate(cells):
        places.setdefault(field_key(name), []).append(at)
    edits = {
        at: clean_value(new or "")
        for name, values in changes.items()
        for at, new in zip_longest(places.get(field_key(name), ()), values)
        if at is not None and "@" not in name
    }
    texts = dict(_gathered_texts(tree_of(cells), edits))
    following = {cells[at][0] for at in texts}
    return {
        name: [texts.get(at, cells[at][1]) for at in places[field_key(name)]]
        for name in sorted(following - set(changes))
    } | dict(changes)


def _gathered_texts(root: Node, edits: dict[int, str]) -> Iterator[tuple[int, str]]:
    """The position and the new text of each attribute that holds an edited part's words."""
    for holder in root.below():
        parts = [(each.value, edits[each.cell]) for each in holder.below() if each.cell in edits]
        parts = [(old, new) for old, new in parts if old != new]
        for name, namesakes in holder.children.items() if parts else ():
            if name.startswith("@") and name not in (KEY, DIGEST) and (node := namesakes.get(0)):
                text = node.value
                for old, new in parts:
                    text = (_of_record if holder is root else _of_element)(text, old, new)
                if text != node.value and node.cell is not None:
                    yield node.cell, text


def _of_element(text: str, old: str, new: str) -> str:
    if old not in text:
        old, new = old.rstrip(_PUNCTUATION), new.rstrip(_PUNCTUATION)
    return text.replace(old, new) if old and text.count(old) == 1 else text


def _of_record(text: str, old: str, new: str) -> str:
    """A record's link or picture is one part whole, and its years may be two: `1895/1945`."""
    if text.count("/") == 1 and text != old:
        return "/".join(new if each == old else each for each in text.split("/"))
    return new if text == old else text
