"""Turns XML elements into the nodes of a source row. Each dialect builds its rows from these."""

from collections.abc import Iterable

from importers.readers.source import DamagedRecord
from importers.readers.xml_events import Element, local_name
from importers.rows import running_text
from importers.rows.nodes import Kind, Node

# The nodes at the top of one row, with their texts as the file has them.
Fields = Iterable[Node]

_SCHEMA_INSTANCE = "{http://www.w3.org/2001/XMLSchema-instance}"

# The markup of HTML, TEI and EAD, less the names that records also use for fields.
_BLOCKS = {
    *("p", "lb", "div", "li", "ul", "ol", "blockquote", "h1", "h2", "h3", "h4", "h5", "h6"),
    *("l", "lg", "ab", "pb", "addressline"),
}
_MARKUP = _BLOCKS | {
    *("br", "emph", "hi", "b", "i", "u", "em", "strong", "span", "font", "sub", "sup", "small"),
    *("big", "q", "foreign", "extref", "persname", "corpname", "famname", "geogname"),
    *("placename", "orgname"),
}


def raising(damage: DamagedRecord) -> Fields:
    """Stands in for a damaged record's nodes, and raises when they are read."""
    yield from ()
    raise damage


def plain_fields(record: Element) -> list[Node]:
    """The record's attributes and elements. Its own text, if any, goes by the record's name."""
    fields = attributes_of(record)
    if has_own_text(record):
        fields.append(own := field_of(local_name(record.tag), record))
        own.kind = Kind.RECORD_TEXT
    return fields + [_node(each) for each in record.iterchildren("*")]


def field_of(name: str, element: Element) -> Node:
    """All the element's text as one field, with each child's part of it marked."""
    if not len(element):
        return Node(name, "\n" if local_name(element.tag) == "br" else element.text or "")
    node = Node(name, None, _parts(element, Kind.WORDS))
    node.text = running_text.text_of(node)
    return node


def has_own_text(element: Element) -> bool:
    if (text := element.text) and not text.isspace():
        return True
    for child in element:  # noqa: SIM110 - twice as quick as any()
        if (text := child.tail) and not text.isspace():
            return True
    return False


def _node(element: Element, kind: Kind = Kind.FIELD) -> Node:
    node = Node(
        local_name(element.tag), None, attributes_of(element) if element.keys() else [], kind
    )
    if not len(element):
        node.text = text = "\n" if node.name == "br" else element.text or ""
        if kind and text != text.strip():
            # Its own value is trimmed, but the text around it needs the spaces.
            node.children.append(_words(text))
        return node
    is_text = has_own_text(element)
    has_markup = not is_text and any(map(_is_markup, element))
    if is_text or has_markup or kind:
        node.children += _parts(element, Kind.PART, only_markup=has_markup and not kind)
        node.text = running_text.text_of(node) if is_text or has_markup else None
    else:
        node.children += map(_node, element.iterchildren("*"))
    return node


def _parts(element: Element, kind: Kind, *, only_markup: bool = False) -> list[Node]:
    """The element's own words and its children, in the order of its running text."""
    parts = [_words(element.text)] if element.text else []
    for child in element.iterchildren("*"):
        if only_markup and not _is_markup(child):
            parts.append(_node(child))
            continue
        is_block = local_name(child.tag).lower() in _BLOCKS and child.get("break") != "no"
        node = _node(child, kind)
        parts += (
            [_words(running_text.BREAK), node, _words(running_text.BREAK)] if is_block else [node]
        )
        parts += [_words(child.tail)] if child.tail else []
    return parts


def _words(text: str) -> Node:
    return Node("", text, [], Kind.WORDS)


def attributes_of(element: Element) -> list[Node]:
    return [
        Node(f"@{local_name(name)}", value)
        for name, value in element.items()
        if not name.startswith(_SCHEMA_INSTANCE)
    ]


def _is_markup(element: Element) -> bool:
    return local_name(element.tag).lower() in _MARKUP
