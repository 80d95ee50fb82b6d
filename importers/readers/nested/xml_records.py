"""XML: DACatalog, oai_dc, and any other whose records are elements."""

from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice
from typing import NamedTuple

from django.utils.translation import gettext as _

from catalog.errors import Refused
from importers.readers.nested import xml_fields
from importers.readers.nested.record_detection import Shape, Trail, note_outside
from importers.readers.nested.xml_events import Element, Event, local_name, release, xml_events
from importers.readers.source import ReadOptions, Row, Source
from importers.readers.text.decoding import Text
from importers.readers.values import field_key

_HEAD_EVENTS = 20_000
_DUBLIN_CORE = "{http://purl.org/dc/elements/1.1/}"
_SCHEMA = "{http://www.w3.org/2001/XMLSchema}"
_OFFICE_ROOTS = ("{urn:schemas-microsoft-com:office:", "{urn:oasis:names:tc:opendocument:")


class _Dialect(NamedTuple):
    format: str
    record: str
    fields: Callable[[Element], xml_fields.Fields]
    # A wrapper may have the same name as the records in it.
    least_depth: int = 1


_DACATALOG = _Dialect("dacatalog", "DACatalog", xml_fields.dacatalog_fields)
_OAI_REPLY = _Dialect("oai_dc", "record", xml_fields.oai_record_fields)


def read_xml(text: Text, options: ReadOptions) -> Source:
    events = xml_events(text.chunks())
    head = list(islice(events, _HEAD_EVENTS))
    dialect = _dialect(head[0][1], options)
    source = Source(dialect.format, False, {"encoding": text.codec, "record": dialect.record})
    source.rows = _rows(source, dialect, chain(head, events), options)
    return source


def _dialect(root: Element, options: ReadOptions) -> _Dialect:
    if str(root.tag).startswith(_OFFICE_ROOTS):
        raise Refused(_("This is an office document saved as XML. Save it as xlsx or CSV."))
    stated = options.record.strip("/ ").rpartition("/")[2].rpartition(":")[2]
    standard = _standard(root)
    if standard and field_key(stated) in ("", field_key(standard.record)):
        return standard
    if standard is _OAI_REPLY and stated == "dc":
        return standard
    if stated:
        nested = any(local_name(child.tag) == local_name(root.tag) for child in root)
        return _Dialect("xml", stated, xml_fields.plain_fields, 2 if nested else 1)
    shape = Shape()
    _survey(root, (local_name(root.tag),), shape)
    if not shape.groups:
        raise Refused(_("The file holds no records."))
    path = shape.record(options)
    return _Dialect("xml", path[-1], xml_fields.plain_fields, 1 + (path[0] in path[1:]))


def _standard(root: Element) -> _Dialect | None:
    if (first := next(root.iter("{*}DACatalog"), None)) is not None:
        return _DACATALOG._replace(least_depth=1 + (first.find("{*}DACatalog") is not None))
    if local_name(root.tag) == "OAI-PMH":
        return _OAI_REPLY
    for record in islice(root.iter("{*}record"), 1):
        if all(
            record.find(f"{{*}}header/{{*}}{n}") is not None for n in ("identifier", "datestamp")
        ):
            return _OAI_REPLY
    for container in islice(root.iter("{*}dc"), 1):
        if any(str(child.tag).startswith(_DUBLIN_CORE) for child in container):
            return _Dialect("oai_dc", "dc", xml_fields.dublin_core_fields)
    return None


def _survey(element: Element, path: Trail, shape: Shape) -> None:
    attributes = xml_fields.attribute_names(element)
    has_text = bool((element.text or "").strip())
    if len(element) or (attributes and not has_text):
        shape.groups[path] += 1
    if not len(element) and (has_text or not attributes):
        shape.values[path] += 1
    shape.values.update((*path, f"@{local_name(name)}") for name in attributes)
    for child in element.iterchildren("*"):
        # Access and .NET put a schema in front of the records.
        if not str(child.tag).startswith(_SCHEMA):
            _survey(child, (*path, local_name(child.tag)), shape)


def _rows(
    source: Source, dialect: _Dialect, events: Iterable[Event], options: ReadOptions
) -> Iterator[Row]:
    number = 0
    for number, record in enumerate(_records(source, dialect, events), 1):
        header = record.find("{*}header") if dialect is _OAI_REPLY else None
        deleted = header is not None and header.get("status") == "deleted"
        cells = source.cells_from(number, dialect.fields(record), cutting=options.cuts_long_values)
        yield Row(number, cells, deleted=deleted)
    if not number and dialect is not _OAI_REPLY:
        raise Refused(
            _("The file has no “%(record)s” record. Check record in the mapping's [file] table.")
            % {"record": dialect.record}
        )


def _records(source: Source, dialect: _Dialect, events: Iterable[Event]) -> Iterator[Element]:
    wanted, depth = field_key(dialect.record), 0
    record: Element | None = None
    outside: dict[str, None] = {}
    for kind, element in events:
        if record is not None and element is not record:
            continue
        depth += 1 if kind == "start" else -1
        name = local_name(element.tag)
        if kind == "start":
            if field_key(name) == wanted and depth >= dialect.least_depth:
                record = element
            continue
        if record is not None:
            yield record
            record = None
        elif dialect is _OAI_REPLY:
            _heed_protocol(source, element)
        elif (element.text or "").strip():
            outside[name] = None
        release(element)
    note_outside(source, outside)


def _heed_protocol(source: Source, element: Element) -> None:
    name, text = local_name(element.tag), (element.text or "").strip()
    if name == "error" and element.get("code") != "noRecordsMatch":
        raise Refused(
            _("The file is an OAI-PMH error reply: %(error)s")
            % {"error": f"{element.get('code', '')} {text}".strip()}
        )
    if name == "resumptionToken" and text:
        source.add_note(_("This OAI-PMH reply is one page of a longer list."))
