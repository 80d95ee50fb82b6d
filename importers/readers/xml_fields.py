"""The names and values of one record element, in each XML dialect."""

from collections.abc import Iterator

from importers.readers.xml_events import Element, local_name

Fields = Iterator[tuple[str, str]]

_SCHEMA_INSTANCE = "{http://www.w3.org/2001/XMLSchema-instance}"


def plain_fields(record: Element) -> Fields:
    """Each value under its path below the record: 作者/姓名, @id."""
    yield from _attributes(record, "")
    if _has_own_text(record):
        yield local_name(record.tag), _all_text(record)
    yield from _below(record, "")


def dacatalog_fields(record: Element) -> Fields:
    for element in record.iterchildren("*"):
        name = local_name(element.tag)
        if name in ("AdminDesc", "MetaDesc", "Catalog") or (
            len(element) and not _has_own_text(element) and element.get("field") is None
        ):
            yield from dacatalog_fields(element)
            continue
        label = element.get("field", "").strip()
        yield f"{name}-{label}" if label else name, _all_text(element)
        if name == "Project" and (creator := element.get("Creator")) is not None:
            yield "Project/@Creator", creator


def dublin_core_fields(container: Element) -> Fields:
    for element in container.iterchildren("*"):
        yield local_name(element.tag).lower(), _all_text(element)


def oai_record_fields(record: Element) -> Fields:
    for element in record.iterfind("{*}header/*"):
        yield f"header/{local_name(element.tag)}", _all_text(element)
    for metadata in record.iterfind("{*}metadata/*"):
        is_dublin_core = local_name(metadata.tag) == "dc"
        yield from dublin_core_fields(metadata) if is_dublin_core else plain_fields(metadata)


def attribute_names(element: Element) -> list[str]:
    return [name for name in element.attrib if not name.startswith(_SCHEMA_INSTANCE)]


def _below(parent: Element, prefix: str) -> Fields:
    for element in parent.iterchildren("*"):
        path = prefix + local_name(element.tag)
        if not len(element) or _has_own_text(element):
            yield path, _all_text(element)
        yield from _attributes(element, f"{path}/")
        yield from _below(element, f"{path}/")


def _attributes(element: Element, prefix: str) -> Fields:
    for name in attribute_names(element):
        yield f"{prefix}@{local_name(name)}", element.attrib[name]


def _has_own_text(element: Element) -> bool:
    return any(text and text.strip() for text in (element.text, *(each.tail for each in element)))


def _all_text(element: Element) -> str:
    if not len(element):
        return "\n" if local_name(element.tag) == "br" else element.text or ""
    return (element.text or "") + "".join(_all_text(each) + (each.tail or "") for each in element)
