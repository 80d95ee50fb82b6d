"""Fields whose real name is a value in the row: `<atom name="Title">`, `{"label", "value"}`.

Rows are stored as their files have them. A draft names each such field by a path with a test.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence

from importers.readers.limits import MAX_FIELDS
from importers.rows.nodes import Node, fields_of, name_below
from importers.rows.paths import path_of
from importers.rows.values import field_key

_NAMING_ATTRIBUTES = ("@name", "@key", "@field", "@label", "@fieldname", "@title")
_NAMING_MEMBERS = ("label", "name", "key", "field", "fieldname", "element", "property")
_VALUE_MEMBERS = ("value", "values", "text", "content")
_NAMED_STEP = re.compile(
    rf"""[^/\[\]]+\[[^=\[\]]+=(?:"([^"]*)"|'([^']*)')\]"""
    rf"(?:/(?i:{'|'.join(_VALUE_MEMBERS)})(?=$|/))?"
)
# Such as the (Y/N) of 是否公開(Y/N), whose slash would make a step of a path.
_CHOICES = re.compile(r"\s*[(（\[][^()（）/]{1,3}/[^()（）/]{1,3}[)）\]]$")
# The formats of files that nest, and follow no standard.
PLAIN_TREES = ("xml", "json", "jsonl")


def plain_name(name: str) -> str:
    """`Title` for `atom[@name="Title"]`, and for `metadata[label="Title"]/value`."""
    return _CHOICES.sub("", _NAMED_STEP.sub(r"\1\2", name)) or name


class NamedFields:
    def __init__(self, naming: dict[str, str]) -> None:
        """`naming` has the key of the child that names an element, by the key of its plain path."""
        self._naming = naming
        # (the plain path, the path with tests) for each field found so far.
        self.found: dict[tuple[str, str], None] = {}

    def cells_of(self, row: Node) -> Iterator[tuple[str, str]]:
        return self._cells(row, "", "") if self._naming else iter(())

    def _cells(self, parent: Node, plain: str, tested: str) -> Iterator[tuple[str, str]]:
        own_name = self._naming.get(field_key(plain)) if tested != plain else None
        for node in parent.children:
            if node.kind or field_key(node.name) == own_name:
                continue
            path = name_below(plain, node.name)
            whole = name_below(
                tested, node.name + _test_of(node, self._naming.get(field_key(path)))
            )
            is_a_field = node.text and whole != path and not node.name.startswith("@")
            if is_a_field and ((path, whole) in self.found or len(self.found) < MAX_FIELDS):
                self.found[path, whole] = None
                yield whole, node.text or ""
            yield from self._cells(node, path, whole)


def _test_of(node: Node, naming: str | None) -> str:
    """The test that picks this node by its name, if it has one."""
    for child in node.children if naming else ():
        if field_key(child.name) == naming and (name := " ".join((child.text or "").split())):
            quote = "'" if '"' in name else '"'
            return "" if quote in name else f"[{child.name}={quote}{name}{quote}]"
    return ""


def naming_in(names: Collection[str]) -> dict[str, str]:
    """How a mapping's names pick fields by a value, for `NamedFields`."""
    naming = {}
    for path in map(path_of, names):
        for depth, step in enumerate(path, 1):
            for test in step.tests[:1]:
                child = "/".join(each.name for each in test.path)
                if test.value and child in _NAMING_ATTRIBUTES + _NAMING_MEMBERS:
                    naming["/".join(each.name for each in path[:depth])] = child
    whole = set(map(field_key, names))
    return {path: child for path, child in naming.items() if path not in whole}


def naming_learned_from(rows: Sequence[Node]) -> dict[str, str]:
    """Which elements of the rows are named by a value, for `NamedFields`."""
    # For each (path, naming child): in how many rows each name occurs.
    names: defaultdict[tuple[str, str], Counter[str]] = defaultdict(Counter)
    for row in rows:
        groups = (each for each in fields_of(row) if each.node.children)
        found = {(e.name, *named) for e in groups if (named := _candidate(e.node))}
        for path, naming, name in sorted(found):
            names[field_key(path), field_key(naming)][name] += 1
    # Names of fields are several and come again in every row. Names of things do not.
    chosen = {
        path: naming
        for (path, naming), counts in names.items()
        if len(counts) > 1 and (len(rows) == 1 or max(counts.values()) * 2 > len(rows))
        if len(rows) == 1 or counts.total() >= len(counts) * 1.5
    }
    # An export that names one element by an attribute names the others so too.
    attributes = {naming for naming in chosen.values() if naming.startswith("@")}
    return {path: naming for path, naming in names if naming in attributes} | chosen


def _candidate(node: Node) -> tuple[str, str] | None:
    """The child that may name this node, and its text."""
    children = {field_key(each.name): each for each in reversed(node.children)}
    is_a_pair = len(children) <= 4 and not children.keys().isdisjoint(_VALUE_MEMBERS)
    for key in _NAMING_ATTRIBUTES + (_NAMING_MEMBERS if is_a_pair else ()):
        if (child := children.get(key)) and child.text:
            return child.name, child.text
    return None
