"""Fields whose real name is a value in the row: `<atom name="Title">`, `{"label", "value"}`.

Rows are stored as their files have them. A draft names each such field by a path with a test.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from importers.readers.limits import MAX_FIELDS
from importers.rows.nodes import Node, fields_of, name_below
from importers.rows.values import field_key

_NAMING_ATTRIBUTES = ("@name", "@key", "@field", "@label", "@fieldname", "@title")
_NAMING_MEMBERS = ("label", "name", "key", "field", "fieldname", "element", "property")
_VALUE_MEMBERS = ("value", "values", "text", "content")
_NAMED_STEP = re.compile(
    rf'[^/\[\]]+\[[^=\[\]]+="([^"]*)"\](?:/(?i:{"|".join(_VALUE_MEMBERS)})(?=$|/))?'
)
# What a path or a template could not spell.
_UNFIT = re.compile(r'["{}\[\]\n]|^.{81}').search


def plain_name(name: str) -> str:
    """`Title` for `atom[@name="Title"]`, and for `metadata[label="Title"]/value`."""
    return _NAMED_STEP.sub(r"\1", name) if '="' in name else name


class NamedFields:
    def __init__(self, rows: Sequence[Node]) -> None:
        """Learns from some rows which of their elements are named by a value."""
        # By an element's plain path: the child that names it.
        self._naming = _naming_children(rows)
        # (the plain path, the path with tests) for each field found so far.
        self.found: dict[tuple[str, str], None] = {}

    def cells_of(self, row: Node) -> Iterator[tuple[str, str]]:
        return self._cells(row, "", "") if self._naming else iter(())

    def _cells(self, parent: Node, plain: str, tested: str) -> Iterator[tuple[str, str]]:
        for node in parent.children:
            if node.kind or (tested != plain and node.name == self._naming.get(plain)):
                continue
            path, step = name_below(plain, node.name), node.name
            if name := _name_of(node, self._naming.get(path, "")):
                step += f'[{self._naming[path]}="{name}"]'
            whole = name_below(tested, step)
            is_a_field = node.text and whole != path and not node.name.startswith("@")
            if is_a_field and ((path, whole) in self.found or len(self.found) < MAX_FIELDS):
                self.found[path, whole] = None
                yield whole, node.text or ""
            yield from self._cells(node, path, whole)


def _name_of(node: Node, naming: str) -> str:
    name = next((each.text or "" for each in node.children if each.name == naming), "")
    return "" if _UNFIT(name) else name


def _naming_children(rows: Sequence[Node]) -> dict[str, str]:
    # For each (path, naming child): in how many rows each name occurs.
    names: defaultdict[tuple[str, str], Counter[str]] = defaultdict(Counter)
    for row in rows:
        groups = (each for each in fields_of(row) if each.node.children)
        found = {(e.name, *named) for e in groups if (named := _candidate(e.node))}
        for path, naming, name in sorted(found):
            names[path, naming][name] += 1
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
