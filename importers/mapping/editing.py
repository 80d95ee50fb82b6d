"""Edits a mapping's text, keeping its comments and layout.

TOML Kit gives the comment above a table to the table before it. So `rewritten` first cuts the text
into blocks, each a table with the comment above it, which can then move together.
"""

import re
import tomllib
from collections import Counter
from contextlib import suppress
from typing import Any, NamedTuple

import msgspec
import tomlkit
from django.utils.translation import gettext as _
from tomlkit.exceptions import TOMLKitError

from catalog.errors import Refused
from importers.mapping.loading import parse_mapping
from importers.mapping.schema import FileTable, Mapping, ProjectTable, RecordTable, Rule, Unmapped

Table = dict[str, Any]

_TABLES: dict[str, type[msgspec.Struct]] = {
    "project": ProjectTable,
    "file": FileTable,
    "record": RecordTable,
    "rule": Rule,
    "unmapped": Unmapped,
}
# Opens a comment that gives a draft's reason. It goes when a person changes what it explains.
REASON_MARK = "#: "
_REASON = rf"(?m)^{REASON_MARK}.*\n"
_SOURCES = ("field", "template", "default")
# Strings are matched too, so that nothing within one is taken for a comment or a heading.
_TOKEN = re.compile(
    r'''"""(?:\\.|[^\\])*?"{3,5}|\'\'\'.*?'{3,5}|"(?:\\.|[^"\\])*"|'[^']*'|(?P<comment>\#[^\n]*)'''
    rf"""|^[ \t]*\[\[?[ \t]*["']?(?P<name>{"|".join(_TABLES)})["']?[ \t]*\]\]?(?!\s*[,\]])""",
    re.DOTALL | re.MULTILINE,
)


def default_rule(mapping: Mapping, element: str, label: str | None) -> Rule:
    """The one default rule with that element and, if one is given, that label."""
    defaults = [rule for rule in mapping.rules if rule.default is not None]
    found = [rule for rule in defaults if rule.element == element and label in (None, rule.label)]
    if len(found) == 1:
        return found[0]
    message = (
        _("Several default rules match “%(wanted)s”: %(rules)s. Tell them apart by their label.")
        if found
        else _("No default rule matches “%(wanted)s”. The defaults are: %(rules)s.")
    )
    rules = "; ".join(f"{rule.element} {rule.label}".strip() for rule in found or defaults)
    raise Refused(message % {"wanted": f"{element} {label or ''}".strip(), "rules": rules or "—"})


def with_default(text: str, rule_id: str, value: str) -> str:
    position = [rule.id for rule in parse_mapping(text).rules].index(rule_id)
    document = tomlkit.parse(text)
    document["rule"][position]["default"] = value
    return tomlkit.dumps(document)


def with_slug(text: str, slug: str) -> str:
    """Renames the mapping's project, so that one project can start from another's."""
    document = tomlkit.parse(text)
    if document["project"]["slug"] != slug:
        document["project"]["slug"] = slug
    return tomlkit.dumps(document)


def as_toml(document: Table) -> str:
    """Writes a mapping's document, without its empty tables."""
    return tomlkit.dumps({name: _laid_out(each) for name, each in document.items() if each})


def as_line(key: str, value: Any) -> str:
    """Writes one key of a table."""
    return tomlkit.dumps({key: _inline(value)})


def _laid_out(value: Any) -> Any:
    """Gives each table a heading, and keeps what is within it on its own lines."""
    if isinstance(value, dict):
        return {key: _inline(each) for key, each in value.items()}
    return list(map(_laid_out, value)) if isinstance(value, list) else value


class _Block(NamedTuple):
    name: str
    text: str

    @property
    def table(self) -> Table:
        table: Table | list[Table] = tomllib.loads(self.text)[self.name]
        return table[0] if isinstance(table, list) else table


def rewritten(text: str, document: Table) -> str:
    """Writes a changed document over the text. A removed key's comment stays near its place."""
    if _is_same(tomllib.loads(text), document):
        return text
    with suppress(tomllib.TOMLDecodeError, TOMLKitError):
        edited = _edited(text.rstrip("\n") + "\n", document)
        if _is_same(tomllib.loads(edited), document):
            return edited
    # The tables are laid out in some way that cannot be cut into blocks.
    return _lost_comments(text, "") + as_toml(document)


def _edited(text: str, document: Table) -> str:
    top, blocks = _cut(text)
    inline = {name: document.get(name) for name in tomllib.loads(top)}
    pieces = [_with_values(top, "", {name: each for name, each in inline.items() if each})]
    for name in dict.fromkeys([*(block.name for block in blocks), *document]):
        if name not in inline:
            own = [block for block in blocks if block.name == name]
            pieces += _pieces(name, own, document.get(name) or [])
    return "\n\n".join(piece.strip("\n") for piece in pieces if piece.strip()) + "\n"


def _cut(text: str) -> tuple[str, list[_Block]]:
    """What comes before the first table, and each table from the comment right above it."""
    names, starts = [], []
    comments_at: dict[int, int] = {}
    for token in _TOKEN.finditer(text):
        line = text.rfind("\n", 0, token.start()) + 1
        if token["comment"] and not text[line : token.start()].strip():
            comments_at[token.end() + 1] = comments_at.get(line, line)
        elif token["name"]:
            names.append(token["name"])
            starts.append(comments_at.get(line, line))
    top, *texts = (text[a:b] for a, b in zip([0, *starts], [*starts, len(text)], strict=True))
    return top, list(map(_Block, names, texts))


def _pieces(name: str, blocks: list[_Block], wanted: Table | list[Table]) -> list[str]:
    tables = wanted if isinstance(wanted, list) else [wanted]
    origins = origins_of([block.table for block in blocks], tables) if wanted is tables else {0: 0}
    pieces = [
        _with_values(blocks[origins[place]].text, name, table)
        if blocks and place in origins
        else as_toml({name: [table] if wanted is tables else table})
        for place, table in enumerate(tables)
    ]
    for place in sorted(set(range(len(blocks))) - set(origins.values()), reverse=True):
        after = max((new + 1 for new, old in origins.items() if old < place), default=0)
        pieces.insert(after, _lost_comments(blocks[place].text, ""))
    return pieces


def origins_of(old: list[Table], new: list[Table]) -> dict[int, int]:
    """Maps each new table's position to that of the old table which it was edited from."""
    origins: dict[int, int] = {}
    naming = ("element", "label")
    for keys in (("id",), (*naming, *_SOURCES), _SOURCES, naming):
        free: dict[str, list[int]] = {}
        for place in sorted(set(range(len(old))) - set(origins.values())):
            free.setdefault(_likeness(old[place], keys), []).append(place)
        for place, table in enumerate(new):
            likeness = _likeness(table, keys)
            if place not in origins and likeness and free.get(likeness):
                origins[place] = free[likeness].pop(0)
    return origins


def _likeness(table: Table, keys: tuple[str, ...]) -> str:
    return "".join(f"{key}={table[key]!r}" for key in keys if table.get(key))


def _with_values(text: str, name: str, wanted: Table) -> str:
    text = _without_outdated_reasons(text, name, wanted)
    parsed = tomlkit.parse(text.rstrip("\n") + "\n")
    table: Any = parsed[name] if name else parsed
    table = table[0] if isinstance(table, list) else table
    old = table.unwrap()
    for key in old.keys() - wanted.keys():
        if not _is_default(name, key, old[key]):
            del table[key]
    for key, value in wanted.items():
        if key not in old or not _is_same(old[key], value, name or key):
            table[key] = _inline(value)
    edited = tomlkit.dumps(parsed)
    return edited.rstrip("\n") + "\n" + _lost_comments(text, edited)


def _without_outdated_reasons(text: str, name: str, wanted: Table) -> str:
    if not (name and REASON_MARK in text):
        return text
    old = _Block(name, text).table
    changed = [key for key in old if not _is_same(old[key], wanted.get(key), name)]
    if not {"element", "reason", *_SOURCES}.isdisjoint(changed):
        changed.append(f"[[{name}]]")
    for key in changed:
        text = re.sub(rf"{_REASON}(?={re.escape(key)}\s)", "", text)
    return text


def _inline(value: Any) -> Any:
    """A table on one line, which needs no heading of its own."""
    if isinstance(value, dict):
        table = tomlkit.inline_table()
        table.update({key: _inline(each) for key, each in value.items()})
        return table
    if isinstance(value, list):
        array = tomlkit.array()
        array.extend(map(_inline, value))
        return array
    return value


def _is_same(old: Any, new: Any, name: str = "") -> bool:
    """Whether two values mean the same, though `old` may spell out defaults."""
    if isinstance(old, list) and isinstance(new, list):
        return len(old) == len(new) and all(map(_is_same, old, new, [name] * len(old)))
    if isinstance(old, dict) and isinstance(new, dict):
        return all(
            _is_same(old[key], new[key], name or key)
            if key in old and key in new
            else not (name or new.get(key) or old.get(key))
            or (key in old and _is_default(name, key, old[key]))
            for key in old.keys() | new.keys()
        )
    return old in (new, [new])


def _is_default(name: str, key: str, value: Any) -> bool:
    fields = msgspec.structs.fields(_TABLES[name]) if name in _TABLES else ()
    plain = tuple(value) if isinstance(value, list) else value
    return any(field.encode_name == key and field.default == plain for field in fields)


def _lost_comments(old: str, new: str) -> str:
    lost = Counter(_comments(old)) - Counter(_comments(new))
    return "".join(f"{each}\n" for each in lost.elements() if not each.startswith(REASON_MARK))


def _comments(text: str) -> list[str]:
    return [token["comment"] for token in _TOKEN.finditer(text) if token["comment"]]
