"""JSON and JSON Lines, streamed. Fields are paths, as in XML; a list repeats its field."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice

from django.utils.translation import gettext as _

from catalog.errors import Refused
from importers.readers import limits
from importers.readers.nested.json_events import Event, json_events, json_text, json_tokens
from importers.readers.nested.keyed_json import ANY_KEY, keyed_object, with_keys
from importers.readers.nested.record_detection import Shape, Trail, note_outside, note_rival
from importers.readers.source import ReadOptions, Row, Source
from importers.readers.tables.columns import read_table
from importers.readers.tables.headers import GridRow
from importers.readers.text.decoding import Text
from importers.rows.nodes import Node
from importers.rows.values import clean_value, field_key

_HEAD_EVENTS = 20_000
_TOP = "/"
_one_object_a_line = re.compile(r"\s*\{[^\r\n]*(?<!,)[\r\n]+\{").match
_list_of_lists = re.compile(r"\s*\[\s*\[\s*[^\s{]").match
_nested_line = re.compile(r"\s*\{[^\r\n]*[\[{][ \t]*[\r\n]").match


def read_json(text: Text, head: str, options: ReadOptions) -> Source:
    choices = {"encoding": text.codec}
    if _list_of_lists(head):
        return read_table(Source("json", True, choices), _grid(text), options, counted=True)
    if _one_object_a_line(head) and not _nested_line(head):
        source = Source("jsonl", False, choices)
        source.rows = _line_rows(source, text)
        return source
    events = json_events(json_tokens(text.chunks()))
    first = list(islice(events, _HEAD_EVENTS))
    shape = _shape_of(first)
    record = _record_path(shape, options)
    events = chain(first, events)
    source = Source("json", False, choices | {"record": "/".join(record) or _TOP})
    note_rival(source, shape.rival)
    if record[-1:] == (ANY_KEY,):
        events = with_keys(events, record[:-1])
    source.rows = _rows(source, record, events)
    return source


def _shape_of(events: list[Event]) -> Shape:
    shape = Shape()
    for kind, path, text in events:
        if kind == "open":
            shape.groups[path] += 1
        elif kind == "value":
            shape.add_value(path, text)
        elif kind == "list":
            shape.lists.add(path)
    return shape


def _record_path(shape: Shape, options: ReadOptions) -> Trail:
    if not shape.groups:
        raise Refused(_("The file holds no records."))
    if not options.record:
        parent = keyed_object(shape, options)
        return shape.record(options, "json") if parent is None else (*parent, ANY_KEY)
    wanted = (_TOP + field_key(options.record).strip(_TOP)).rstrip(_TOP)
    for path in sorted(shape.groups, key=len):
        for each in (path, (*path[:-1], ANY_KEY)) if path else (path,):
            if field_key("/".join(["", *each])).endswith(wanted):
                return each
    raise Refused(
        _("The file has no “%(record)s” record. Check what the mapping takes for one record.")
        % {"record": options.record}
    )


def _rows(source: Source, record: Trail, events: Iterable[Event]) -> Iterator[Row]:
    number, depth = 0, len(record)
    within: list[Event] = []
    outside: dict[str, None] = {}
    for event in events:
        kind, path, text = event
        if path == record and (kind == "close" or text):
            number += 1
            problem = _("The item is not a JSON object.") if text else ""
            yield Row(number, source.tree_from(number, _nodes(within)), problem)
            within.clear()
        elif len(path) > depth and path[:depth] == record:
            within.append(event)
        elif text and len(outside) < limits.MAX_FIELDS:
            outside["/".join(path)] = None
    note_outside(source, outside)


def _nodes(events: Iterable[Event]) -> list[Node]:
    """The members of one object, from the events within it."""
    opened = [Node()]
    for kind, path, text in events:
        if kind == "value":
            opened[-1].children.append(Node(path[-1], text))
        elif kind == "open":
            opened[-1].children.append(group := Node(path[-1]))
            opened.append(group)
        elif kind == "close":
            opened.pop()
    return opened[0].children


def _line_rows(source: Source, text: Text) -> Iterator[Row]:
    for number, line in enumerate(text.lines(), 1):
        if not clean_value(line):
            continue
        try:
            tokens = list(json_tokens([line]))
        except Refused as refusal:
            yield Row(number, Node(), str(refusal))
            continue
        events = list(json_events(tokens))
        if [each.kind for each in events if not each.path] != ["open", "close"]:
            yield Row(number, Node(), _("The item is not a JSON object."))
            continue
        yield Row(number, source.tree_from(number, _nodes(each for each in events if each.path)))


def _grid(text: Text) -> Iterator[GridRow]:
    """A list of lists is a table."""
    number, depth, problem = 0, 0, ""
    cells: list[str] = []
    for kind, value in json_tokens(text.chunks()):
        if kind.startswith("start_"):
            depth += 1
            limits.check_nesting(depth)
            if depth > 2 or kind == "start_map":
                problem = _("The item is not a list of plain values.")
        elif kind.startswith("end_"):
            depth -= 1
        else:
            cells.append(json_text(value))
        if depth == 1 and kind != "start_array":
            number += 1
            yield GridRow(number, cells, problem)
            cells, problem = [], ""
