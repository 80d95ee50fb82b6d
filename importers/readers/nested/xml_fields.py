"""The names and values of XML elements, from which each dialect makes its fields."""

from collections.abc import Iterable, Iterator

from importers.readers.fields.nesting import Place, RawField, Stretches
from importers.readers.nested.xml_events import Element, local_name
from importers.readers.refusals import DamagedRecord

Fields = Iterator[RawField]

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
_BREAK = "\0"


def raising(damage: DamagedRecord) -> Fields:
    """The fields of a record that has none to give."""
    yield from ()
    raise damage


def plain_fields(record: Element) -> Fields:
    """Each value under its path below the record: 作者/姓名, @id."""
    fields: list[RawField] = []
    _add_attributes(record, "", (), fields)
    if has_own_text(record):
        fields.append((local_name(record.tag), _text(record, "")))
    _add_below(record, "", (), fields)
    return iter(fields)


def attribute_names(element: Element) -> list[str]:
    return [name for name in element.attrib if not name.startswith(_SCHEMA_INSTANCE)]


def _add_below(parent: Element, prefix: str, within: Place, fields: list[RawField]) -> None:
    seen: dict[str, int] = {}
    for element in parent.iterchildren("*"):
        name = local_name(element.tag)
        lower = name.lower()
        count = seen[lower] = seen.get(lower, -1) + 1
        path, place = prefix + name, (*within, count)
        if is_leaf := not len(element):
            fields.append((path, "\n" if name == "br" else element.text or "", place))
        elif has_own_text(element):
            fields.append((path, _text(element, f"{path}/"), place))
        elif markup := [each for each in element if _is_markup(each)]:
            fields.append((path, _joined(_walk(element, "", f"{path}/", markup)), place))
        if element.keys():
            _add_attributes(element, f"{path}/", place, fields)
        if not is_leaf:
            _add_below(element, f"{path}/", place, fields)


def _add_attributes(element: Element, prefix: str, within: Place, fields: list[RawField]) -> None:
    for name, value in element.items():
        if not name.startswith(_SCHEMA_INSTANCE):
            fields.append((f"{prefix}@{local_name(name)}", value, (*within, 0)))


def has_own_text(element: Element) -> bool:
    if (text := element.text) and not text.isspace():
        return True
    for child in element:  # noqa: SIM110 - twice as quick as any()
        if (text := child.tail) and not text.isspace():
            return True
    return False


def field_of(name: str, element: Element) -> tuple[str, str | Stretches]:
    """All the element's text as one field, in which a mapping can still hide a child's part."""
    return name, _text(element, f"{name}/")


def _is_markup(element: Element) -> bool:
    return local_name(element.tag).lower() in _MARKUP


def _text(element: Element, prefix: str) -> str | Stretches:
    return _joined(_walk(element, "", prefix, element)) if len(element) else _leading_text(element)


def _joined(walked: Iterable[tuple[str, str]]) -> str | Stretches:
    """In stretches if some of the text is a child's, which a mapping may hide."""
    stretches: Stretches = []
    is_line_start = False
    for name, text in walked:
        if text == _BREAK:
            while stretches and not stretches[-1][1].strip():
                stretches.pop()
            stretches[-1:] = [(last, end.rstrip()) for last, end in stretches[-1:]]
            stretches.append(("", "\n"))
            is_line_start = True
        elif shown := text.lstrip() if is_line_start else text:
            stretches.append((name if shown.strip() else "", shown))
            is_line_start = False
    if any(name for name, _text in stretches):
        return stretches
    return "".join(text for _name, text in stretches)


def _walk(
    element: Element, name: str, prefix: str, children: Iterable[Element]
) -> Iterator[tuple[str, str]]:
    if text := _leading_text(element):
        yield name, text
    for child in children:
        tag = local_name(child.tag)
        breaks = [("", _BREAK)] if tag.lower() in _BLOCKS and child.get("break") != "no" else []
        yield from breaks
        yield from _walk(child, prefix + tag, f"{prefix}{tag}/", child)
        yield from breaks
        if child.tail:
            yield name, child.tail


def _leading_text(element: Element) -> str:
    return "\n" if local_name(element.tag) == "br" and not len(element) else element.text or ""
