"""Reads XML: finds its dialect or its record element, and any envelope around its records."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from copy import deepcopy
from functools import partial
from itertools import chain, islice
from typing import NamedTuple

from django.utils.translation import gettext as _
from lxml import etree

from catalog.errors import Refused
from importers.readers.decoding import Text
from importers.readers.dialect import PassthroughDialect, XmlDialect, declared
from importers.readers.envelopes import ENVELOPES, Envelope
from importers.readers.record_detection import Shape, Trail, note_rival
from importers.readers.source import DamagedRecord, ReadOptions, Row, Source
from importers.readers.xml_events import (
    Document,
    Element,
    Event,
    RecordElement,
    document_of,
    local_name,
    xml_events,
)
from importers.readers.xml_fields import Fields, attributes_of, raising
from importers.rows.nodes import Node
from importers.rows.values import field_key

_HEAD_EVENTS = 20_000
_ROWS_TRIED = 20
_OFFICE_ROOTS = ("{urn:schemas-microsoft-com:office:", "{urn:oasis:names:tc:opendocument:")
_SCHEMA = "{http://www.w3.org/2001/XMLSchema}"
# Reads a reply that no dialect recognises, such as an empty one, or one of deletions alone.
_DEFAULT_IN_A_REPLY = "oai_dc"
_has_groups_within = etree.XPath("boolean(*/* | */@*)")


class PlainXml(XmlDialect):
    """Reads the files that no other dialect recognises."""

    name = "xml"


class _Layout(NamedTuple):
    dialect: XmlDialect
    record: RecordElement
    envelope: Envelope | None = None


def read_xml(text: Text, options: ReadOptions) -> Source:
    events: Iterable[Event]
    if text.whole is not None and (document := document_of(text.whole)):
        root, events, envelope = document.root, document, _envelope_of(document.root)
    else:
        root, events, envelope = _streamed(text)
    if str(root.tag).startswith(_OFFICE_ROOTS):
        raise Refused(_("This is an office document saved as XML. Save it as xlsx or CSV."))
    kind = PassthroughDialect if options.passthrough else XmlDialect
    layout, source = _layout(root, envelope, declared(kind), options), None
    if options.known_keys and not isinstance(layout.dialect, PlainXml | PassthroughDialect):
        # A mapping that was written for the file as plain XML or Simple Dublin Core still works.
        known, source = _tried(root, layout, options)
        if known * 2 < len(options.known_fields):
            simpler = _layout(root, envelope, declared(PassthroughDialect), options)
            if _tried(root, simpler, options)[0] > known:
                layout, source = simpler, None
    if source is None or not isinstance(events, Document):
        source = Source(layout.dialect.name, False)
        note_rival(source, layout.record.rival)
        source.rows = _rows(source, layout, events, options)
    source.choices.update(encoding=text.codec, record=layout.record.path)
    source.levels = list(layout.record.levels)
    return source


def _streamed(text: Text) -> tuple[Element, Iterable[Event], Envelope | None]:
    """A root that holds enough of the file to show its layout, all its events, and its envelope."""
    events = xml_events(text.chunks())
    head = list(islice(events, _HEAD_EVENTS))
    root = head[0][1]
    envelope = _envelope_of(root)
    if envelope is None or len(head) < _HEAD_EVENTS or _shows_contents(root, envelope):
        return root, chain(head, events), envelope
    # Only deletions so far. Read on to the first record, and then start again.
    start = deepcopy(root)
    items = envelope.item.each_in(chain(head, events), lambda element: None)
    has_record = any(map(envelope.readable_contents, items))
    return root if has_record else start, xml_events(text.chunks()), envelope


def _envelope_of(root: Element) -> Envelope | None:
    """The file's envelope, if it has one. An error reply is refused."""
    for envelope in ENVELOPES:
        if envelope.recognises(root):
            envelope.require_answer(root)
            return envelope
    return None


def _shows_contents(root: Element, envelope: Envelope) -> bool:
    """Whether any whole item holds a record. The last item of a file's start may be only begun."""
    items = root.iter(f"{{*}}{envelope.item.name}")
    return any(item.getnext() is not None and envelope.readable_contents(item) for item in items)


def _layout(
    root: Element, envelope: Envelope | None, dialects: Sequence[XmlDialect], options: ReadOptions
) -> _Layout:
    """The first dialect that fits the file and the mapping's `record`, or else plain XML."""
    path = [step.strip().rpartition(":")[2] for step in options.record.split("/") if step.strip()]
    found = next((_Layout(each, at) for each in dialects if (at := each.find_record(root))), None)
    # In an envelope, a mapping may name either its item or the dialect's record.
    inner_names = []
    if envelope and (not found or found.dialect.fits_envelopes):
        contents = envelope.first_contents(root)
        # A record that is packed as a string shows only in the contents.
        packed = (each for each in dialects if any(map(each.find_record, contents)))
        dialect = found.dialect if found else next(packed, None)
        if not (dialect or contents):
            inner_names = [each.record.name for each in declared(XmlDialect) if each.fits_envelopes]
        if not dialect and (envelope.carries_unknown_dialects or not contents):
            dialect = next(each for each in dialects if each.name == _DEFAULT_IN_A_REPLY)
        if dialect:
            found = _Layout(dialect, envelope.item, envelope)
            inner_names.append(dialect.record.name)
    if found and not path:
        return found
    if found and (path[-1] in inner_names or field_key(path[-1]) == field_key(found.record.name)):
        parents = () if found.envelope else tuple(path[:-1])
        return found._replace(record=found.record._replace(parents=parents))
    return _Layout(PlainXml(), _plain_record(root, path, options))


def _plain_record(root: Element, path: Sequence[str], options: ReadOptions) -> RecordElement:
    """The element at the end of the path that the mapping states, or else the likeliest."""
    name = local_name(root.tag)
    if path:
        is_nested = any(local_name(child.tag) == name for child in root)
        return RecordElement(path[-1], "", 2 if is_nested else 1, tuple(path[:-1]))
    # Counting paths is the slowest part of reading a small file, and most need none of it.
    if len(root) and not _has_groups_within(root):
        return RecordElement(name)
    _count_paths(root, (name,), shape := Shape())
    if not shape.groups:
        raise Refused(_("The file holds no records."))
    path = shape.record(options, PlainXml.name)
    others = () if options.known_keys else shape.rivals_of(path)
    # An element's name may recur at other depths, so its parent's goes with it.
    levels = tuple("/".join(each[-2:] if each[-1] == path[-1] else each[-1:]) for each in others)
    return RecordElement(path[-1], "", 2 if name in path[1:] else 1, (), shape.rival, levels)


def _count_paths(element: Element, path: Trail, shape: Shape) -> None:
    attributes = attributes_of(element) if element.keys() else ()
    is_leaf, text = not len(element), element.text or ""
    if is_leaf and (not attributes or text.strip()):
        shape.add_value(path, text)
    else:
        shape.groups[path] = shape.groups.get(path, 0) + 1
    for attribute in attributes:
        shape.add_value((*path, attribute.name), "")
    for child in () if is_leaf else element.iterchildren("*"):
        # Access and .NET put a schema in front of the records.
        if not (tag := str(child.tag)).startswith(_SCHEMA):
            _count_paths(child, (*path, local_name(tag)), shape)


def _tried(root: Element, layout: _Layout, options: ReadOptions) -> tuple[int, Source | None]:
    """How many of the mapping's fields the first records have in this layout.

    If those are all of the root's records, their source is given too, to spare a second reading.
    """
    source, is_all = Source(layout.dialect.name, False), False
    with suppress(Refused):
        rows = list(islice(_rows(source, layout, Document(deepcopy(root)), options), _ROWS_TRIED))
        source.rows, is_all = iter(rows), len(rows) < _ROWS_TRIED
    return options.count_known(source.fields), source if is_all else None


def _rows(
    source: Source, layout: _Layout, events: Iterable[Event], options: ReadOptions
) -> Iterator[Row]:
    dialect, record, envelope = layout.dialect, layout.record, layout.envelope
    if envelope:
        records = _enclosed(source, dialect, envelope, events)
    else:
        records = ((fields, False) for fields in dialect.records(events, record, source))
    number = 0
    for number, (fields, deleted) in enumerate(records, 1):
        try:
            tree = source.tree_from(number, fields, cutting=options.cuts_long_values)
        except DamagedRecord as damage:
            yield Row(number, Node(), str(damage))
        else:
            yield Row(number, tree, deleted=deleted)
    if not number and not envelope:
        raise Refused(
            _("The file has no “%(record)s” record. Check what the mapping takes for one record.")
            % {"record": record.path}
        )


def _enclosed(
    source: Source, dialect: XmlDialect, envelope: Envelope, events: Iterable[Event]
) -> Iterator[tuple[Fields, bool]]:
    """Each record's fields, and whether it is deleted. An empty item gives its header."""
    for item in envelope.item.each_in(events, partial(envelope.check, source)):
        header, deleted = list(envelope.fields(item)), envelope.is_deleted(item)
        try:
            contents = envelope.contents(item)
        except DamagedRecord as damage:
            yield raising(damage), False
            continue
        is_empty = True
        for fields in dialect.enclosed_records(contents, source):
            is_empty = False
            yield chain(header, fields), deleted
        if is_empty:
            yield header, deleted
