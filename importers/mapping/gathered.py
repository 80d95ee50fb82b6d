"""Cuts internal parts out of the fields that a standard's reader gathers from several elements.

A gathered field is an attribute of the element that holds its parts: `name/@creator` is made from
`name/namePart`, and `650/@heading` from `650$x`. It is cut as text, since a correction may have
changed it.
"""

import re
from collections.abc import Iterable, Iterator

from importers.mapping.row_values import RowValues
from importers.mapping.schema import Mapping
from importers.readers import field_key
from importers.readers.fields.paths import Path, path_of
from importers.readers.fields.tree import Node

# Only the standards' readers give a row this field.
MARK_OF_A_STANDARD = "@digest"
# What a whole record's gathered fields are taken from. Each is one value, which goes whole.
_TAKEN_FROM = {
    "@link": re.compile("location(/url)?|identifier|isshownat|objectpublishedid"),
    "@picture": re.compile("identifier|hasformat|thumbnail|preview|object|isshownby"),
    "@when": re.compile("origininfo(/[a-z]*date[a-z]*)?|.*/eventdate(/.*)?|26[04]/.c|21[04]/.d"),
    "@theme": re.compile(".*/objectworktype(/.*)?"),
}
_LEFT_OUT = "（部分內容不公開）"
_PUNCTUATION = " \n,，、;；:：/=.。()（）-–"
_SEPARATOR = r"(?:--|[,，;；:：–])"
_LEFT_BEHIND = re.compile(
    rf"[(（]\s*[)）]|^(?:\s*{_SEPARATOR})+|\s*{_SEPARATOR}(?=\s*(?:{_SEPARATOR}|$))"
)


class GatheredFields:
    """The gathered fields that a mapping publishes, with the internal parts that they may hold."""

    def __init__(self, mapping: Mapping) -> None:
        rules = (*mapping.record.rules, *mapping.rules)
        read = dict.fromkeys(path_of(name) for rule in rules for name in rule.published_fields)
        internal = [each.field for each in mapping.unmapped if each.reason == "internal"]
        self._parts = {
            path: parts
            for path in read
            if path[-1].name.startswith("@")
            and (parts := [name for name in internal if _may_hold(path, path_of(name))])
        }
        rights = (rule for rule in rules if rule.element == "rights")
        self._rights = {path_of(name) for rule in rights for name in rule.published_fields}
        self.internal_parts = [name for names in self._parts.values() for name in names]

    def cuts(self, values: RowValues) -> Iterator[tuple[Node, str, str]]:
        """Each gathered value that holds an internal part, what is left, and the part's name."""
        if MARK_OF_A_STANDARD not in values:
            return
        tree = values.tree
        for (*outer, last), names in self._parts.items():
            hidden = {
                each: name
                for name in names
                for node in tree.select(path_of(name))
                for each in _texts_in(node)
            }
            for holder in tree.select(tuple(outer)) if hidden else ():
                parts = list(_texts_in(holder))
                if not (private := [each for each in parts if each in hidden]):
                    continue
                for node in holder.select((last,)):
                    cut = _without if outer else _unless_made_from
                    public = (each.value for each in parts if each not in hidden)
                    left = cut(node.value, [each.value for each in private], public)
                    if left != node.value:
                        # Without its scope, a right must not read as a whole statement.
                        gap = _LEFT_OUT * ((*outer, last) in self._rights)
                        yield node, f"{left}{gap}", hidden[private[0]]


def _may_hold(gathered: Path, part: Path) -> bool:
    holder, steps = ([step.name for step in path] for path in (gathered[:-1], part))
    if not holder:
        source = _TAKEN_FROM.get(gathered[0].name)
        return bool(source and source.fullmatch("/".join(steps)))
    return all(one == other for one, other in zip(holder, steps, strict=False))


def _texts_in(node: Node) -> Iterator[Node]:
    """Its filled elements, and the addresses among their attributes."""
    for each in node.below():
        if each.value and (each.name[:1] != "@" or each.name == "@href"):
            yield each


def _without(text: str, private: list[str], public: Iterable[str]) -> str:
    """A private text that only happens to lie within a longer public part stays there."""
    hidden = set(map(_bare, private)) - {""}
    longest_first = sorted(hidden.union(map(_bare, public)) - {""}, key=len, reverse=True)
    # Readers unwrap lines, so spaces may differ.
    parts = "|".join(r"\s*".join(map(re.escape, each)) for each in longest_first)
    left = re.sub(parts, lambda found: "" if _bare(found[0]) in hidden else found[0], text)
    if left == text:
        return text
    left = " ".join(_LEFT_BEHIND.sub("", _LEFT_BEHIND.sub("", left)).split())
    return left if _bare(left) else ""


def _unless_made_from(text: str, private: list[str], public: Iterable[str]) -> str:
    years = {year for each in private for year in re.findall("[0-9]{3,4}", each)}
    is_their_year = "/" not in text and not years.isdisjoint(re.findall("[0-9]+", text))
    return (
        "" if is_their_year or any(field_key(each) in field_key(text) for each in private) else text
    )


def _bare(text: str) -> str:
    return "".join(text.split()).strip(_PUNCTUATION)
