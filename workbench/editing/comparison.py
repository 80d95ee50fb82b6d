"""How one source row differs from another, field by field."""

from typing import NamedTuple

from django.utils.translation import gettext as _

from importers.corrections.literals import is_structure
from importers.corrections.overlay import PICTURES, by_field
from importers.rows.evaluator import inner_cells
from importers.rows.nodes import Cells
from importers.rows.values import field_key
from workbench.editing.form import picture_name

# Of the text that both sides share, at either end.
_CONTEXT = 30


class Side(NamedTuple):
    start: str
    differing: str
    end: str


class Compared(NamedTuple):
    name: str
    before: Side | None
    after: Side | None


def compared_rows(before: Cells, after: Cells) -> list[Compared]:
    before, after = _opened(before), _opened(after)
    names = {field_key(name): name for name, _value in (*before, *after)}
    old, new = _texts(before), _texts(after)
    return [
        compared(_("Pictures") if name == PICTURES else name, old.get(key, ""), new.get(key, ""))
        for key, name in names.items()
        if old.get(key) != new.get(key)
    ]


def compared(name: str, before: str, after: str) -> Compared:
    start = _shared_start(before, after)
    end = _shared_start(before[len(start) :][::-1], after[len(start) :][::-1])[::-1]
    shown_start = f"…{start[-_CONTEXT:]}" if len(start) > _CONTEXT else start
    shown_end = f"{end[:_CONTEXT]}…" if len(end) > _CONTEXT else end

    def side(text: str) -> Side | None:
        differing = text[len(start) : len(text) - len(end)]
        return Side(shown_start, differing, shown_end) if text else None

    return Compared(name, side(before), side(after))


def _shared_start(one: str, other: str) -> str:
    differing = (at for at, (a, b) in enumerate(zip(one, other, strict=False)) if a != b)
    return one[: next(differing, len(other))]


def _opened(cells: Cells) -> Cells:
    """With the fields within each list or object in its place."""
    return [
        each
        for name, value in cells
        for each in (inner_cells(name, value) if is_structure(value) else [(name, value)])
    ]


def _texts(cells: Cells) -> dict[str, str]:
    named = [(name, picture_name(value) if name == PICTURES else value) for name, value in cells]
    return {key: "\n".join(values) for key, values in by_field(named).items()}
