"""JSON and JSON Lines, streamed. Fields are paths, as in XML; a list repeats its field."""

import re
from collections.abc import Iterable, Iterator
from decimal import Decimal
from itertools import chain, islice
from typing import Any

import ijson
from django.utils.translation import gettext as _

from catalog.errors import Refused
from importers.readers import limits
from importers.readers.nested.record_detection import Shape, Trail, note_outside
from importers.readers.source import ReadOptions, Row, Source
from importers.readers.tables.columns import read_table
from importers.readers.tables.headers import GridRow
from importers.readers.text.decoding import Text
from importers.readers.values import clean_value, field_key

# What happens ("open" or "close" for an object, else "value"), where, and the value's text.
_Event = tuple[str, Trail, str]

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
    events = _events(_tokens(text.chunks()))
    first = list(islice(events, _HEAD_EVENTS))
    record = _record_path(first, options)
    source = Source("json", False, choices | {"record": "/".join(record) or _TOP})
    source.rows = _rows(source, record, chain(first, events))
    return source


def _tokens(chunks: Iterable[str]) -> Iterator[tuple[str, Any]]:
    tokens = ijson.sendable_list()
    parser = ijson.basic_parse_coro(tokens, multiple_values=True)
    try:
        for chunk in filter(None, chunks):
            parser.send(chunk.encode())
            yield from tokens
            tokens.clear()
        parser.close()
    except (ijson.JSONError, ValueError, ArithmeticError) as error:
        cause = error.args[0] if error.args else ""
        cause = cause.decode(errors="ignore") if isinstance(cause, bytes) else str(cause)
        raise Refused(
            _("The JSON is cut short or malformed (%(cause)s).")
            % {"cause": " ".join(cause.partition("(right here)")[0].split())}
        ) from None
    yield from tokens


def _events(tokens: Iterable[tuple[str, Any]]) -> Iterator[_Event]:
    path: Trail = ()
    containers: list[Trail] = []
    for kind, value in tokens:
        if kind == "map_key":
            path = (*containers[-1], clean_value(value))
        elif kind in ("start_map", "start_array"):
            containers.append(path)
            limits.check_nesting(len(containers))
            if kind == "start_map":
                yield "open", path, ""
        elif kind in ("end_map", "end_array"):
            path = containers.pop()
            if kind == "end_map":
                yield "close", path, ""
        else:
            yield "value", path, _text(value)


def _text(value: object) -> str:
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, Decimal) and abs(value.adjusted()) < 100:
        return format(value, "f").removesuffix(".0")
    return "" if value is None else str(value)


def _record_path(events: list[_Event], options: ReadOptions) -> Trail:
    shape = Shape()
    for kind, path, _value in events:
        if kind != "close":
            (shape.groups if kind == "open" else shape.values)[path] += 1
    if not shape.groups:
        raise Refused(_("The file holds no records."))
    if not options.record:
        return shape.record(options)
    wanted = _TOP + field_key(options.record).strip(_TOP)
    for path in sorted(shape.groups, key=len):
        if (_TOP + field_key("/".join(path))).endswith(wanted):
            return path
    raise Refused(
        _("The file has no “%(record)s” record. Check record in the mapping's [file] table.")
        % {"record": options.record}
    )


def _rows(source: Source, record: Trail, events: Iterable[_Event]) -> Iterator[Row]:
    number, depth = 0, len(record)
    raw: list[tuple[str, str]] = []
    outside: dict[str, None] = {}
    for kind, path, value in events:
        if path == record and (kind == "close" or value):
            number += 1
            problem = _("The item is not a JSON object.") if value else ""
            yield Row(number, source.cells_from(number, raw), problem)
            raw.clear()
        elif kind == "value" and len(path) > depth and path[:depth] == record:
            raw.append(("/".join(path[depth:]), value))
        elif value and len(outside) < limits.MAX_FIELDS:
            outside["/".join(path)] = None
    note_outside(source, outside)


def _line_rows(source: Source, text: Text) -> Iterator[Row]:
    for number, line in enumerate(text.lines(), 1):
        if not clean_value(line):
            continue
        try:
            tokens = list(_tokens([line]))
        except Refused as refusal:
            yield Row(number, [], str(refusal))
            continue
        events = list(_events(tokens))
        if [kind for kind, path, _value in events if not path] != ["open", "close"]:
            yield Row(number, [], _("The item is not a JSON object."))
            continue
        raw = [("/".join(path), value) for kind, path, value in events if kind == "value"]
        yield Row(number, source.cells_from(number, raw))


def _grid(text: Text) -> Iterator[GridRow]:
    """A list of lists is a table."""
    number, depth, problem = 0, 0, ""
    cells: list[str] = []
    for kind, value in _tokens(text.chunks()):
        if kind.startswith("start_"):
            depth += 1
            limits.check_nesting(depth)
            if depth > 2 or kind == "start_map":
                problem = _("The item is not a list of plain values.")
        elif kind.startswith("end_"):
            depth -= 1
        else:
            cells.append(_text(value))
        if depth == 1 and kind != "start_array":
            number += 1
            yield GridRow(number, cells, problem)
            cells, problem = [], ""
