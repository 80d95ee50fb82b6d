"""JSON and JSON Lines, streamed. Fields are paths, as in XML; a list repeats its field."""

import json
import re
from collections.abc import Iterable, Iterator
from decimal import Decimal
from itertools import chain, dropwhile, islice
from typing import Any

import ijson
from django.utils.translation import gettext as _

from catalog.errors import Refused
from importers.readers import limits
from importers.readers.decoding import Text
from importers.readers.json_keys import with_keys_as_values
from importers.readers.record_detection import (
    ANY_KEY,
    Shape,
    Trail,
    keyed_object,
    note_outside,
    note_rival,
)
from importers.readers.source import ReadOptions, Row, Source
from importers.readers.tables.columns import read_table
from importers.readers.tables.headers import GridRow
from importers.rows.gathered import KEY
from importers.rows.nodes import Node
from importers.rows.values import clean_value, field_key

# A kind, a path and a text. The kind is "open" or "close" for an object, "list" or "value".
Event = tuple[str, Trail, str]

Token = tuple[str, Any]

_HEAD_EVENTS = 20_000
_TOKENS_QUOTED = 10
_TOP = "/"
_one_object_a_line = re.compile(r"\s*\{[^\r\n]*(?<!,)[\r\n]+\{").match
_list_of_lists = re.compile(r"\s*\[\s*\[\s*[^\s{]").match
# As pandas, Datasette and SQL consoles write a table. No other object may come first.
_columns_and_rows = re.compile(
    r'\s*\{[^{}]*?"(?:columns|fields|headers?)"\s*:\s*(?P<columns>\[\s*"[^\]{}]*\])'
    r'[^{}]*?"(?P<rows>rows|data|values)"\s*:\s*\[\s*\['
).match
_nested_line = re.compile(r"\s*\{[^\r\n]*[\[{][ \t]*[\r\n]").match


def read_json(text: Text, head: str, options: ReadOptions) -> Source:
    choices = {"encoding": text.codec}
    if _list_of_lists(head):
        grid = _grid(_tokens(text.chunks()))
        return read_table(Source("json", True, choices), grid, options, counted=True)
    if not options.record and (table := _table_within(text, head, options)):
        return read_table(Source("json", True, choices), _grid(table), options, counted=True)
    if _one_object_a_line(head) and not _nested_line(head):
        source = Source("jsonl", False, choices)
        source.rows = _cleaned(source, _line_rows(text), options)
        return source
    events = _events(_tokens(text.chunks()))
    first = list(islice(events, _HEAD_EVENTS))
    shape = _shape_of(first)
    if not shape.groups:
        raise Refused(_("The file holds no records."))
    record = _record_path(shape, options)
    events = chain(first, events)
    source = Source("json", False, choices | {"record": "/".join(record) or _TOP})
    note_rival(source, shape.rival)
    if not (options.known_keys or record[-1:] == (ANY_KEY,)):
        source.levels = ["/".join(each) or _TOP for each in shape.rivals_of(record)]
    if record[-1:] == (ANY_KEY,):
        events = _with_keys(events, record[:-1])
    source.rows = _cleaned(source, _rows(source, record, events), options)
    return source


def _cleaned(source: Source, rows: Iterator[Row], options: ReadOptions) -> Iterator[Row]:
    for number, tree, problem, _deleted in with_keys_as_values(rows, options):
        yield Row(number, source.tree_from(number, tree.children), problem)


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
            yield Row(number, Node(children=_nodes(within)), problem)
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


def _line_rows(text: Text) -> Iterator[Row]:
    for number, line in enumerate(text.lines(), 1):
        if not clean_value(line):
            continue
        try:
            tokens = list(_tokens([line]))
        except Refused as refusal:
            yield Row(number, Node(), str(refusal))
            continue
        events = list(_events(tokens))
        if [kind for kind, path, _value in events if not path] != ["open", "close"]:
            yield Row(number, Node(), _("The item is not a JSON object."))
            continue
        yield Row(number, Node(children=_nodes(each for each in events if each[1])))


def _table_within(text: Text, head: str, options: ReadOptions) -> Iterator[Token] | None:
    """For `{"columns": ["a"], "rows": [[1]]}`, the tokens of `[["a"], [1]]`."""
    if not (found := _columns_and_rows(head)):
        return None
    try:
        columns = [str(each) for each in json.loads(found["columns"])]
    except ValueError:
        return None
    if options.known_keys and not options.count_headings(columns):
        return None
    names = [("start_array", None), *(("string", each) for each in columns), ("end_array", None)]
    return chain(names[:1], names, _within_list(_tokens(text.chunks()), found["rows"]))


def _within_list(tokens: Iterator[Token], key: str) -> Iterator[Token]:
    """What follows the start of the first list under this key, up to its end."""
    depth = 1
    for kind, value in islice(dropwhile(("map_key", key).__ne__, tokens), 2, None):
        depth += kind.startswith("start_") - kind.startswith("end_")
        yield kind, value
        if not depth:
            return


def _grid(tokens: Iterable[Token]) -> Iterator[GridRow]:
    """Reads a list of lists as the rows of a table."""
    number, depth, problem = 0, 0, ""
    cells: list[str] = []
    for kind, value in tokens:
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


def _tokens(chunks: Iterable[str]) -> Iterator[Token]:
    tokens = ijson.sendable_list()
    parser = ijson.basic_parse_coro(tokens, multiple_values=True)
    last: list[tuple[str, Any]] = []
    try:
        for chunk in filter(None, chunks):
            parser.send(chunk.encode())
            yield from tokens
            last = tokens[-_TOKENS_QUOTED:] or last
            tokens.clear()
        parser.close()
    # The C parser meets a number of thousands of digits with a SystemError. It leaves a half-made
    # token then, which crashes Python if it is read.
    except (ValueError, ArithmeticError, SystemError):
        message = _("The JSON has a broken character, or a number with too many digits.")
        raise Refused(message) from None
    except ijson.JSONError:
        # The parser tells no line, so the place is told by what was read last.
        read = [str(value)[-30:] for _kind, value in (*last, *tokens[-_TOKENS_QUOTED:]) if value]
        message = (
            _("The JSON is cut short or malformed just after “%(text)s”.")
            if read
            else _("The JSON is cut short or malformed at its start.")
        )
        raise Refused(message % {"text": clean_value(" ".join(read[-4:]))}) from None
    yield from tokens


def _events(tokens: Iterable[Token]) -> Iterator[Event]:
    """Gives each token its path. A list adds no step to it: its items repeat their field."""
    keys: list[str] = []
    depth = 0
    for kind, value in tokens:
        if kind == "map_key":
            keys[-1] = clean_value(value)
        elif kind == "end_map":
            depth -= 1
            del keys[-1]
            yield "close", tuple(keys), ""
        elif kind in ("start_array", "end_array"):
            depth += 1 if kind == "start_array" else -1
            limits.check_nesting(depth)
            if kind == "start_array":
                yield "list", tuple(keys), ""
        elif kind == "start_map":
            limits.check_nesting(depth := depth + 1)
            yield "open", tuple(keys), ""
            keys.append("")
        else:
            yield "value", tuple(keys), _text(value)


def _text(value: object) -> str:
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, Decimal) and abs(value.adjusted()) < 100:
        return format(value, "f").removesuffix(".0")
    return "" if value is None else str(value)


def _with_keys(events: Iterable[Event], parent: Trail) -> Iterator[Event]:
    """Gives each member of the object at `parent` the same path, and its id as a field."""
    depth = len(parent)
    for kind, path, text in events:
        is_member = len(path) > depth and path[:depth] == parent
        if not is_member or (kind == "value" and len(path) == depth + 1):
            yield kind, path, text
            continue
        common = (*parent, ANY_KEY, *path[depth + 1 :])
        yield kind, common, text
        if kind == "open" and len(path) == depth + 1:
            yield "value", (*common, KEY), path[depth]
