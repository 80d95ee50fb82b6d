"""Streams JSON as objects that open and close, and values, each with its path."""

from collections.abc import Iterable, Iterator
from decimal import Decimal
from typing import Any, NamedTuple

import ijson
from django.utils.translation import gettext as _

from catalog.errors import Refused
from importers.readers import limits
from importers.readers.fields.nesting import Place
from importers.readers.nested.record_detection import Trail
from importers.readers.values import clean_value


class Event(NamedTuple):
    # "open" or "close" for an object, "list" as a list opens, and otherwise "value".
    kind: str
    path: Trail
    # Which item of its list each step of the path is.
    place: Place
    text: str = ""


def json_tokens(chunks: Iterable[str]) -> Iterator[tuple[str, Any]]:
    tokens = ijson.sendable_list()
    parser = ijson.basic_parse_coro(tokens, multiple_values=True)
    try:
        for chunk in filter(None, chunks):
            parser.send(chunk.encode())
            yield from tokens
            tokens.clear()
        parser.close()
    # The C parser meets a number of thousands of digits with a SystemError, caused by the real one.
    except (ijson.JSONError, ValueError, ArithmeticError, SystemError) as caught:
        error = caught.__cause__ or caught
        cause = error.args[0] if error.args else ""
        cause = cause.decode(errors="ignore") if isinstance(cause, bytes) else str(cause)
        raise Refused(
            _("The JSON is cut short or malformed (%(cause)s).")
            % {"cause": " ".join(cause.partition("(right here)")[0].split())}
        ) from None
    yield from tokens


def json_events(tokens: Iterable[tuple[str, Any]]) -> Iterator[Event]:
    """A list adds no step: its items repeat their field, however deeply lists nest."""
    keys: list[str] = []
    counts: list[int] = []
    depth = 0
    for kind, value in tokens:
        if kind == "map_key":
            keys[-1], counts[-1] = clean_value(value), -1
        elif kind == "end_map":
            depth -= 1
            del keys[-1], counts[-1]
            yield Event("close", tuple(keys), tuple(counts))
        elif kind in ("start_array", "end_array"):
            depth += 1 if kind == "start_array" else -1
            limits.check_nesting(depth)
            if kind == "start_array":
                yield Event("list", tuple(keys), tuple(counts))
        else:
            counts[-1:] = [count + 1 for count in counts[-1:]]
            if kind != "start_map":
                yield Event("value", tuple(keys), tuple(counts), json_text(value))
                continue
            limits.check_nesting(depth := depth + 1)
            yield Event("open", tuple(keys), tuple(counts))
            keys.append("")
            counts.append(-1)


def json_text(value: object) -> str:
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, Decimal) and abs(value.adjusted()) < 100:
        return format(value, "f").removesuffix(".0")
    return "" if value is None else str(value)
