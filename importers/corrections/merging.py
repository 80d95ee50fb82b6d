"""Merges a row that has only some fields into the row that was kept for its key."""

from collections import Counter
from collections.abc import Sequence

from django.utils.translation import gettext as _

from catalog.errors import Refused
from importers.corrections import naming
from importers.rows.nodes import HREF, Field, Kind, Node, drop_blanks, fields_of, holders_of
from importers.rows.patches import Patcher, words_for
from importers.rows.paths import path_of
from importers.rows.running_text import parts_of
from importers.rows.values import field_key


def merged(kept: Node, row: Node, columns: Sequence[str] | None) -> Node:
    """The kept row with the new row's fields. `columns` has a table's headings, even blank."""
    result = _with_record(kept, row) if columns is None else _with_columns(kept, row, columns)
    if "hidden-row" in row.notes and "hidden-row" not in result.notes:
        result.children.append(Node("hidden-row", kind=Kind.NOTE))
    drop_blanks(result)
    return result


def _with_record(kept: Node, row: Node) -> Node:
    """Merges a row that is a tree. A field or group that repeats is replaced whole."""
    patcher, given = Patcher(kept), dict[str, list[Field]]()
    for field in fields_of(row.copy()):
        given.setdefault(field_key(field.name), []).append(field)
    whole = (_repeated(kept) | _repeated(row)).intersection(given)
    for key, fields in given.items():
        nodes, old = [each.node for each in fields], patcher.fields(key)
        values = [each.text for each in nodes]
        # A plain text may still hold the words of a private part.
        words = words_for([each.node for each in old], values) | words_for(nodes, values)
        if key in whole or _lies_in(key, whole):
            for node in nodes:
                node.children += [] if parts_of(node) else words.get(node.text or "", [])
        elif any(values):
            patcher.set(fields[0].name, values, old, words, like=fields[0].chain)
    keys = {field_key(each.name) for each in fields_of(kept)}
    patcher.remove([key for key in keys if key in whole or _lies_in(key, whole)])
    outermost = (key for key in given if key in whole and not _lies_in(key, whole))
    patcher.graft([field.chain for key in outermost for field in given[key]])
    return patcher.result()


def _with_columns(kept: Node, row: Node, columns: Sequence[str]) -> Node:
    """Merges a table's row. Each value keeps its position, so neighbours stay paired."""
    names = {field_key(name): name for name in columns}
    given: dict[str, list[Field]] = {key: [] for key in names}
    for field in fields_of(row):
        if field.node.name != HREF or len(field.chain) == 1:
            given.setdefault(field_key(field.full_name), []).append(field)
            names.setdefault(field_key(field.full_name), field.full_name)
    own = {field_key(name) for each in fields_of(kept) for name in (each.name, each.full_name)}
    for key in [key for key in given if key not in own and _is_only_a_part(kept, key)]:
        kept = _with_part(kept, names[key], [each.node.text or "" for each in given.pop(key)])
    patcher = Patcher(kept)
    has_headings = any(each.kind is Kind.HEADING for each in kept.children)
    # A table lists a column under a group heading by its plain name as well.
    under_headings = {key.rpartition("/")[2] for key in given if "/" in key}
    for key, fields in given.items():
        values = [each.node.text for each in fields]
        old = patcher.fields(key)
        if key in under_headings:
            if has_headings and not any(values):
                continue
            old = [each for each in old if field_key(each.full_name) == key]
        _require_one_meaning(names[key], old, len(values))
        while values and not values[-1] and not _link_of(fields[len(values) - 1]):
            values.pop()
        nodes = patcher.set(names[key], values, old, like=fields[0].chain if fields else ())
        if f"{key}/{HREF}" not in given:
            _set_links(patcher, key, nodes, fields)
    return patcher.result()


def _set_links(patcher: Patcher, key: str, nodes: list[Node], given: list[Field]) -> None:
    """Replaces a column's links. The old ones stay if it brings values but no links."""
    links = list(map(_link_of, given))
    if any(links) or not any(each.node.text for each in given):
        patcher.remove([f"{key}/{HREF}"])
        for node, link in zip(nodes, links, strict=False):
            node.children += [Node(HREF, link)] if link else []


def _link_of(field: Field) -> str | None:
    return next((each.text for each in field.node.children if each.name == HREF), None)


def _require_one_meaning(name: str, old: Sequence[Field], count: int) -> None:
    fuller = {each.full_name for each in old if each.full_name != each.name}
    if len(fuller) > 1 and count < len(old):
        message = _("“%(field)s” may be any of these fields. Name it as one of them: %(names)s")
        raise Refused(message % {"field": name, "names": "、".join(sorted(fuller))})


def _repeated(row: Node) -> set[str]:
    """The keys of the fields and groups that occur more than once in one place."""
    counts = Counter((each.chain[:-1], field_key(each.name)) for each in fields_of(row))
    return {key for (_parent, key), count in counts.items() if count > 1}


def _lies_in(key: str, groups: set[str]) -> bool:
    return not groups.isdisjoint(holders_of(key))


def _is_only_a_part(row: Node, key: str) -> bool:
    """Whether the key names no whole field, as `addresses/cityName` or `245$ab` may not."""
    path = path_of(key)
    if len(path) == 1 and not path[0].tests:
        return False
    holds_parts = any(field_key(f) == path[0].name and v[:1] in ("[", "{") for f, v in row.cells)
    return holds_parts or any(naming.values_named(row, key))


def _with_part(row: Node, name: str, values: list[str]) -> Node:
    if list(filter(None, values)) == list(filter(None, naming.values_named(row, name))):
        return row
    patcher = Patcher(row)
    for field, texts in naming.setting(row, name, values).items():
        old = [each for each in patcher.fields(field) if each.node.text is not None]
        patcher.set(field, [text or None for text in texts], old)
    return patcher.result()
