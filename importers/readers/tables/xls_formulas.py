"""An xls file's HYPERLINK formulas, of which xlrd gives only the results. See [MS-XLS] 2.5.198."""

import struct
from collections.abc import Iterator
from typing import Any

from importers.readers.tables.columns import column_letters

_FORMULA, _SHARED_FORMULA, _END_OF_SHEET = 0x0006, 0x04BC, 0x000A
_JOIN, _BRACKETS, _TEXT, _HINT = 0x08, 0x15, 0x17, 0x19
_CALL, _CELL, _RELATIVE_CELL = 0x22, 0x24, 0x2C
_FUNCTIONS = {336: "CONCATENATE", 359: "HYPERLINK"}
_LINK_CALLS = tuple(
    struct.pack("<BBH", _CALL + kind, arguments, 359)
    for kind in (0, 32, 64)
    for arguments in (1, 2)
)


def link_formulas(sheet: Any) -> dict[int, dict[int, str]]:
    """As text, by row number and column."""
    found: dict[int, dict[int, str]] = {}
    shared: dict[bytes, bytes] = {}
    cells: list[tuple[int, int, bytes]] = []
    for kind, data in _records(sheet):
        if kind == _FORMULA:
            row, column, size = struct.unpack_from("<HH16xH", data)
            cells.append((row + 1, column, data[22 : 22 + size]))
        elif kind == _SHARED_FORMULA and cells:
            shared[cells[-1][2]] = data[10:]
    for number, column, own in cells:
        tokens = shared.get(own, own)
        if tokens.endswith(_LINK_CALLS):
            found.setdefault(number, {})[column] = (
                _as_text(tokens, number, column) or "HYPERLINK(?)"
            )
    return found


def _records(sheet: Any) -> Iterator[tuple[int, bytes]]:
    book = sheet.book
    if book.biff_version < 80:
        return
    at, kind = book._sh_abs_posn[sheet.number], 0
    while kind != _END_OF_SHEET and at + 4 <= len(book.mem):
        kind, size = struct.unpack_from("<HH", book.mem, at)
        at += 4 + size
        if kind in (_FORMULA, _SHARED_FORMULA):
            yield kind, book.mem[at - size : at]


def _as_text(tokens: bytes, number: int, column: int) -> str:
    """Nothing if the formula does more than join texts and cells."""
    stack: list[str] = []
    at = 0
    while at < len(tokens):
        # Each operand and call comes in three classes, 32 apart.
        token = tokens[at] if tokens[at] < 32 else tokens[at] % 32 + 32
        if token == _TEXT:
            is_wide = tokens[at + 2] & 1
            start, at = at + 3, at + 3 + (tokens[at + 1] << is_wide)
            text = tokens[start:at].decode("utf-16-le" if is_wide else "latin-1", "replace")
            stack.append('"{}"'.format(text.replace('"', '""')))
        elif token in (_CELL, _RELATIVE_CELL):
            row, other = struct.unpack_from("<HH", tokens, at + 1)
            if token == _RELATIVE_CELL:
                row += number - 1 if other & 0x8000 else 0
                other += column if other & 0x4000 else 0
            stack.append(f"{column_letters(other % 256)}{row % 65536 + 1}")
            at += 5
        elif token == _CALL:
            count, function = struct.unpack_from("<BH", tokens, at + 1)
            start = len(stack) - count
            stack[start:] = [f"{_FUNCTIONS.get(function, '?')}({','.join(stack[start:])})"]
            at += 4
        elif token == _JOIN:
            stack[-2:] = ["&".join(stack[-2:])]
            at += 1
        elif token in (_HINT, _BRACKETS):
            at += 4 if token == _HINT else 1
        else:
            return ""
    return "".join(stack)
