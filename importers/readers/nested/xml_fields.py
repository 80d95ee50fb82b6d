"""The names and values of XML elements, from which each dialect makes its fields."""

from collections.abc import Iterator

from importers.readers.nested.xml_events import Element, local_name
from importers.readers.source import Stretches

Fields = Iterator[tuple[str, str | Stretches]]

_SCHEMA_INSTANCE = "{http://www.w3.org/2001/XMLSchema-instance}"


def plain_fields(record: Element) -> Fields:
    """Each value under its path below the record: 作者/姓名, @id."""
    yield from _attributes(record, "")
    if has_own_text(record):
        yield local_name(record.tag), _text(record, "")
    yield from _below(record, "")


def attribute_names(element: Element) -> list[str]:
    return [name for name in element.attrib if not name.startswith(_SCHEMA_INSTANCE)]


def _below(parent: Element, prefix: str) -> Fields:
    for element in parent.iterchildren("*"):
        path = prefix + local_name(element.tag)
        if not len(element) or has_own_text(element):
            yield field_of(path, element)
        yield from _attributes(element, f"{path}/")
        yield from _below(element, f"{path}/")


def _attributes(element: Element, prefix: str) -> Fields:
    for name in attribute_names(element):
        yield f"{prefix}@{local_name(name)}", element.attrib[name]


def has_own_text(element: Element) -> bool:
    return any(text and text.strip() for text in (element.text, *(each.tail for each in element)))


def field_of(name: str, element: Element) -> tuple[str, str | Stretches]:
    """All the element's text as one field, in which a mapping can still hide a child's part."""
    return name, _text(element, f"{name}/")


def _text(element: Element, prefix: str) -> str | Stretches:
    """All the text within, in stretches if some of it is a child's, which a mapping may hide."""
    if not len(element):
        return _leading_text(element)
    stretches = [(name if text.strip() else "", text) for name, text in _walk(element, "", prefix)]
    if any(name for name, _text in stretches):
        return stretches
    return "".join(text for _name, text in stretches)


def _walk(element: Element, name: str, prefix: str) -> Iterator[tuple[str, str]]:
    if text := _leading_text(element):
        yield name, text
    for child in element:
        path = prefix + local_name(child.tag)
        yield from _walk(child, path, f"{path}/")
        if child.tail:
            yield name, child.tail


def _leading_text(element: Element) -> str:
    return "\n" if local_name(element.tag) == "br" and not len(element) else element.text or ""
