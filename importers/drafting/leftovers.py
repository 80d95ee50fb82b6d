"""Which fields a mapping's tables leave over, and so may be listed as [[unmapped]]."""

import re
from collections.abc import Iterator
from typing import Any

from importers.drafting.columns import Column
from importers.drafting.profile import Profile, Table
from importers.rows.nodes import holders_of
from importers.rows.paths import fields_behind, fields_tested_by
from importers.rows.values import field_key

_BRACED = re.compile(r"\{\{|\}\}|\{([^{}]+)\}")
_TEXTS_WITHOUT_FIELDS = ("label", "default", "note", "extract", "matches", "values", "replace")


def left_over(tables: Table, profile: Profile, *, private: frozenset[str]) -> list[Column]:
    """The columns that the tables do not name. A part of a published field counts only if it is
    `private`, since listing it would cut it out of the text or cell that holds it."""
    read = list(fields_named_in([tables.get("record", {}), tables.get("rule", [])]))
    shown = {key for name in read for key in fields_behind(name)}
    named = shown | {key for name in read for key in fields_tested_by(name)}
    named |= {holder for key in named for holder in holders_of(key)}
    named |= {field_key(each["field"]) for each in tables.get("unmapped", [])}
    parts = {
        field_key(inner)
        for outer, inner in (*profile.inner_fields, *profile.cell_fields, *profile.grouped_fields)
        if field_key(outer) in shown
    }
    named |= parts - set(map(field_key, private))
    return [column for column in profile.columns if field_key(column.name) not in named]


def shown_by(source: object) -> set[str]:
    """The keys of the fields that some rules, or values of [record], show."""
    bare = [
        {key: each.get(key) for key in ("field", "template")} if isinstance(each, dict) else each
        for each in (source if isinstance(source, list) else [source])
    ]
    return set(map(field_key, fields_named_in(bare)))


def fields_named_in(part: Any) -> Iterator[str]:
    """Yields the fields named in any part of a mapping's document, which need not be valid."""
    if isinstance(part, str):
        yield from (name.strip() for name in _BRACED.findall(part) if name)
    elif isinstance(part, list | tuple):
        for each in part:
            yield from fields_named_in(each)
    elif isinstance(part, dict):
        for key, within in part.items():
            if key == "field" and isinstance(within, str):
                yield within
            elif key not in _TEXTS_WITHOUT_FIELDS:
                yield from fields_named_in(within)
