"""Streams JSON as objects that open and close, and values, each with its path."""

from collections.abc import Iterable, Iterator
from decimal import Decimal
from typing import Any, NamedTuple

import ijson
from django.utils.translation import gettext as _

from catalog.errors import Refused
from importers.readers import limits
from importers.readers.nested.record_detection import Trail
from importers.rows.values import clean_value

_TOKENS_QUOTED = 10


class Event(NamedTuple):
    # "open" or "close" for an object, "list" as a list opens, and otherwise "value".
    kind: str
    path: Trail
    text: str = ""


def json_tokens(chunks: Iterable[str]) -> Iterator[tuple[str, Any]]:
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


def json_events(tokens: Iterable[tuple[str, Any]]) -> Iterator[Event]:
    """A list adds no step: its items repeat their field, however deeply lists nest."""
    keys: list[str] = []
    depth = 0
    for kind, value in tokens:
        if kind == "map_key":
            keys[-1] = clean_value(value)
        elif kind == "end_map":
            depth -= 1
            del keys[-1]
            yield Event("close", tuple(keys))
        elif kind in ("start_array", "end_array"):
            depth += 1 if kind == "start_array" else -1
            limits.check_nesting(depth)
            if kind == "start_array":
                yield Event("list", tuple(keys))
        elif kind == "start_map":
            limits.check_nesting(depth := depth + 1)
            yield Event("open", tuple(keys))
            keys.append("")
        else:
            yield Event("value", tuple(keys), json_text(value))


def json_text(value: object) -> str:
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, Decimal) and abs(value.adjusted()) < 100:
        return format(value, "f").removesuffix(".0")
    return "" if value is None else str(value)
