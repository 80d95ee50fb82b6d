"""Reads XML: finds its dialect, and the envelope around its records if there is one."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from copy import deepcopy
from functools import lru_cache, partial
from itertools import chain, islice
from typing import NamedTuple

from django.utils.translation import gettext as _

from catalog.errors import Refused
from importers.readers.dialect import PassthroughDialect, XmlDialect, declared
from importers.readers.nested.envelopes import ENVELOPES, Envelope
from importers.readers.nested.plain_xml import PlainXml
from importers.readers.nested.record_detection import note_rival
from importers.readers.nested.xml_events import (
    Document,
    Element,
    Event,
    RecordElement,
    document_of,
    local_name,
    xml_events,
)
from importers.readers.nested.xml_fields import Fields, raising
from importers.readers.refusals import DamagedRecord
from importers.readers.source import ReadOptions, Row, Source
from importers.readers.text.decoding import Text
from importers.rows.nodes import Node
from importers.rows.values import field_key

_HEAD_EVENTS = 20_000
_ROWS_TRIED = 20
_OFFICE_ROOTS = ("{urn:schemas-microsoft-com:office:", "{urn:oasis:names:tc:opendocument:")


class _Layout(NamedTuple):
    dialect: XmlDialect
    record: RecordElement
    envelope: Envelope | None = None
    # Whether the envelope holds nothing that could show a dialect.
    is_vacant: bool = False
    # All that the root holds, if it was read to its end while the layout was tried.
    read: Source | None = None

    def agrees_with(self, stated: Sequence[str]) -> bool:
        """In an envelope, a mapping may name either its item or the dialect's record."""
        if not stated or (self.envelope and stated[-1] == self.dialect.record.name):
            return True
        if self.is_vacant and any(
            stated[-1] == each.record.name for each in declared(XmlDialect) if each.fits_envelopes
        ):
            return True
        return field_key(stated[-1]) == field_key(self.record.name)


class _Candidates(NamedTuple):
    """Those that are worth asking, by the names of a file's elements."""

    dialects: Sequence[XmlDialect]
    envelopes: list[Envelope]


def read_xml(text: Text, start: str, options: ReadOptions) -> Source:
    events: Iterable[Event]
    if text.whole is not None and (document := document_of(text.whole)):
        root, events = document.root, document
        candidates = _candidates(root)
        _answering(root, candidates.envelopes)
    else:
        root, events = _streamed(text)
        candidates = _candidates(root)
    layout = _layout(root, candidates, options)
    if layout.read and isinstance(events, Document):
        source = layout.read
    else:
        source = Source(layout.dialect.name, False)
        note_rival(source, layout.record.rival)
        source.rows = _rows(source, layout, events, options)
    source.choices.update(encoding=text.codec, record=layout.record.path)
    return source


def _streamed(text: Text) -> tuple[Element, Iterable[Event]]:
    """Enough of the file to show its layout, and the events of all of it."""
    events = xml_events(text.chunks())
    head = list(islice(events, _HEAD_EVENTS))
    root = head[0][1]
    envelope = _answering(root, ENVELOPES)
    if envelope and len(head) == _HEAD_EVENTS and not _shows_contents(root, envelope):
        return _past_deletions(chain(head, events), root, envelope), xml_events(text.chunks())
    return root, chain(head, events)


def _answering(root: Element, envelopes: list[Envelope]) -> Envelope | None:
    """The file's envelope, if it has one. An error reply is refused."""
    for envelope in envelopes:
        if envelope.recognises(root):
            envelope.require_answer(root)
            return envelope
    return None


def _candidates(root: Element) -> _Candidates:
    dialects = tuple(declared(XmlDialect))
    marked: set[XmlDialect | Envelope] = set()
    for element in root.iter("*"):
        marked.update(_marked_by(str(element.tag), dialects))
    if envelopes := [each for each in ENVELOPES if each in marked or not each.marks]:
        # Its records may be packed as strings, or it may have none.
        return _Candidates(dialects, envelopes)
    return _Candidates([each for each in dialects if each in marked], [])


@lru_cache(maxsize=4096)
def _marked_by(tag: str, dialects: tuple[XmlDialect, ...]) -> tuple[XmlDialect | Envelope, ...]:
    envelopes = (each for each in ENVELOPES if local_name(tag) in each.marks)
    return (*envelopes, *(each for each in dialects if each.is_marked_by(tag)))


def _shows_contents(root: Element, envelope: Envelope) -> bool:
    """Whether a whole item has some. The last item of a file's start may be only begun."""
    items = root.iter(f"{{*}}{envelope.item.name}")
    return any(item.getnext() is not None and envelope.sound_contents(item) for item in items)


def _past_deletions(events: Iterable[Event], root: Element, envelope: Envelope) -> Element:
    """The reply as it stands at the first item that holds a record. This uses up the events."""
    start = deepcopy(root)
    items = envelope.item.each_in(events, lambda element: None)
    return root if any(map(envelope.sound_contents, items)) else start


def _layout(root: Element, candidates: _Candidates, options: ReadOptions) -> _Layout:
    if str(root.tag).startswith(_OFFICE_ROOTS):
        raise Refused(_("This is an office document saved as XML. Save it as xlsx or CSV."))
    stated = _steps_in(options.record)
    own_lines = _Candidates(
        [each for each in candidates.dialects if isinstance(each, PassthroughDialect)],
        candidates.envelopes,
    )
    asked = own_lines if options.passthrough else candidates
    layout = _first_that_fits(root, asked, stated, options)
    if isinstance(layout.dialect, PlainXml | PassthroughDialect) or not options.known_keys:
        return layout
    # A mapping that was written for the file as plain XML or Simple Dublin Core goes on working.
    known, read = _tried(root, layout, options)
    if known * 2 < len(options.known_fields):
        simpler = _first_that_fits(root, own_lines, stated, options)
        if _tried(root, simpler, options)[0] > known:
            return simpler
    return layout._replace(read=read)


@lru_cache(maxsize=16)
def _steps_in(path: str) -> tuple[str, ...]:
    return tuple(step.strip().rpartition(":")[2] for step in path.split("/") if step.strip())


def _first_that_fits(
    root: Element, candidates: _Candidates, stated: Sequence[str], options: ReadOptions
) -> _Layout:
    if (detected := _detected(root, *candidates)) and detected.agrees_with(stated):
        if detected.envelope or len(stated) < 2:
            return detected
        return detected._replace(record=detected.record._replace(parents=tuple(stated[:-1])))
    plain = PlainXml()
    return _Layout(plain, plain.choose_record(root, stated, options))


def _tried(root: Element, layout: _Layout, options: ReadOptions) -> tuple[int, Source | None]:
    """How many of the mapping's fields the first records have, if they are read in this way.

    If they are all that there is, the source that gives them comes too.
    """
    source, is_all = Source(layout.dialect.name, False), False
    with suppress(Refused):
        rows = list(islice(_rows(source, layout, Document(deepcopy(root)), options), _ROWS_TRIED))
        source.rows, is_all = iter(rows), len(rows) < _ROWS_TRIED
    return options.count_known(source.fields), source if is_all else None


def _detected(
    root: Element, dialects: Sequence[XmlDialect], envelopes: Sequence[Envelope]
) -> _Layout | None:
    bare = None
    for each in dialects:
        if record := each.find_record(root):
            bare = _Layout(each, record)
            break
    if bare and not bare.dialect.fits_envelopes:
        return bare
    for envelope in envelopes:
        if not envelope.recognises(root):
            continue
        contents = envelope.first_contents(root)
        # A record that is packed as a string shows only in the contents.
        packed = (each for each in dialects if any(map(each.find_record, contents)))
        if dialect := bare.dialect if bare else next(packed, None):
            return _Layout(dialect, envelope.item, envelope)
        if envelope.carries_unknown_dialects or not contents:
            default = next(each for each in dialects if each.name == envelope.default_dialect)
            return _Layout(default, envelope.item, envelope, is_vacant=not contents)
    return bare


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
    """Each record's fields, and whether it is deleted. An item that holds none still gives one."""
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
            yield iter(header), deleted
