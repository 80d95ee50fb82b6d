"""Rewrites stored rows as trees. It commits as it goes, so it can be killed and run again.

A flat row is stored as it was. Any other had its shape in a second column, by its cells' positions.
"""

import json
import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Callable
from typing import Any

from django.db import migrations, transaction
from django.db.models import Q
from tqdm import tqdm

_CHUNK = 2000
_FIELD, _PART, _RECORD_TEXT, _WORDS, _HEADING, _NOTE = range(6)
# A merged row is in no file, and one that was added by hand has none.
_IN_NO_FILE = Q(batch__kind="merge") | Q(name="")
_NO_STANDARD = ("csv", "xlsx", "xls", "ods", "html", "xls-xml", "json", "jsonl", "xml")

# [name, text, children, kind]
Node = list[Any]
Place = tuple[int, ...]


def _steps(name: str) -> list[str]:
    return re.split(r"/|(?<=^[0-9]{3})(?=\$)", name)


def _key(name: str) -> str:
    return "".join(unicodedata.normalize("NFKC", name).casefold().split())


class _Tree:
    def __init__(self, cells: list[list[str]], nesting: dict[str, Any]) -> None:
        self.root: Node = ["", None, [], _FIELD]
        self._namesakes: dict[tuple[int, str], list[Node]] = defaultdict(list)
        seen = Counter[str]()
        self._placed: list[tuple[str, str | None, Place]] = []
        for at, (name, value) in enumerate(cells):
            usual = [*[0] * (len(_steps(name)) - 1), seen[_key(name)]]
            self._placed.append((name, value, tuple(nesting.get("places", {}).get(str(at), usual))))
            seen[_key(name)] += 1
        gaps = [(name, None, tuple(place)) for name, place in nesting.get("gaps", ())]
        # A name of several steps stays whole, unless a group within it repeats.
        self._nested = {_key(_steps(n)[0]) for n, _, at in (*self._placed, *gaps) if any(at[:-1])}
        grouped, texts = nesting.get("grouped", {}), nesting.get("running_text", {})
        for at, (name, text, place) in enumerate(self._placed):
            if str(at) in grouped:
                node = self._under_headings(name, *grouped[str(at)])
            else:
                node = self._at(self.root, name, place)
            node[1] = text
            if stretches := texts.get(str(at)):
                node[2] += self.words(name, stretches)
                is_own = any(inner and not inner.startswith(f"{name}/") for inner, _ in stretches)
                node[3] = _RECORD_TEXT if is_own else _FIELD
        for name, _text, place in () if grouped else gaps:
            self._at(self.root, name, place)
        notes = {"long-value": nesting.get("cut_field"), "not-a-record": nesting.get("stray")}
        self.root[2] += [[code, text, [], _NOTE] for code, text in notes.items() if text]
        self.root[2] += [["hidden-row", None, [], _NOTE]] if nesting.get("is_hidden") else []

    def words(self, outer: str, stretches: list[list[str]]) -> list[Node]:
        """The parts of a running text, each with the fields that a path's tests may read."""
        nodes = []
        for inner, text in stretches:
            node, steps = ["", text, [], _WORDS], inner.split("/") if inner else []
            first = len(outer.split("/")) if inner.startswith(f"{outer}/") else 0
            places = [
                at for n, whole, at in self._placed if n == inner and text.strip() in (whole or "")
            ]
            for depth in range(len(steps), first, -1):
                fields = self._fields_of(steps[:depth], {at[:depth] for at in places})
                node = [steps[depth - 1], text.strip(), [*fields, node], _PART]
            nodes.append([*node[:3], _WORDS])
        return nodes

    def _fields_of(self, steps: list[str], places: set[Place]) -> list[Node]:
        start = "/".join([*steps, ""])
        return [
            [name.removeprefix(start), text]
            for name, text, at in (self._placed if places else ())
            if name.startswith(start) and at[: len(steps)] in places
        ]

    def _under_headings(self, name: str, full_name: str, place: list[int]) -> Node:
        node, headings = self.root, full_name[: -len(name) - 1].split("/")
        for heading, nth in zip(headings, place, strict=False):
            node = self._child(node, heading, nth, _HEADING)
        return self._at(node, name, tuple(place[len(headings) :]) or (0,))

    def _at(self, node: Node, name: str, place: Place) -> Node:
        steps = _steps(name)
        is_nested = any(place[:-1]) or _key(steps[0]) in self._nested
        if not is_nested or len(steps) != len(place):
            return self._child(node, name, place[-1])
        for step, nth in zip(steps, place, strict=True):
            node = self._child(node, step, nth)
        return node

    def _child(self, parent: Node, name: str, nth: int, kind: int = _FIELD) -> Node:
        namesakes = self._namesakes[id(parent), _key(name)]
        while len(namesakes) <= nth:
            namesakes.append([name, None, [], kind])
            parent[2].append(namesakes[-1])
        return namesakes[nth]


def _stored(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False, separators=(",", ":"))


def _shortened(nodes: list[Node]) -> list[Node]:
    return [[*n[:2], _shortened(n[2]), n[3]] if any(n[2:]) else n[:2] for n in nodes]


def _as_tree(row: Any) -> None:
    tree = _Tree(json.loads(row.stored_cells), json.loads(row.stored_nesting or "{}"))
    if hasattr(row, "stored_corrections"):
        corrections = json.loads(row.stored_corrections)
        for each in corrections:
            for at, stretches in each.pop("running_text", {}).items():
                words = _shortened(tree.words(each["field"], stretches))
                each.setdefault("words", {})[each["values"][int(at)]] = words
        row.stored_corrections = _stored(corrections)
    row.stored_cells, row.stored_nesting = _stored(_shortened(tree.root[2])), None


def _as_unreadable(row: Any, file: Any) -> None:
    """The first release kept running text without its parts, so any word of it may be private."""
    cells = json.loads(row.stored_cells)
    own = file.choices.get("record", "").rpartition("/")[2] if file.format == "xml" else ""
    outer = {name.rpartition("/")[0] for name, *_ in cells if "@" not in name}
    outer |= {name[:at] for name in outer for at, mark in enumerate(name) if mark == "/"}
    for cell in cells:
        if len(cell) == 2 and cell[1] and (file.format != "xml" or cell[0] in (*outer, own)):
            kind = _RECORD_TEXT if cell[0] == own else _FIELD
            cell += [[["@unreadable", cell[1], [], _WORDS]], kind]
    row.stored_cells, row.stored_nesting = _stored(cells), None


def _rewrite(rows: Any, change: Callable[[Any], None], marking: Any = None) -> None:
    columns = [each.name for each in rows.model._meta.fields if each.name.startswith("stored_")]
    last = 0
    with tqdm(desc="rows", total=rows.count(), unit="", leave=False, disable=None) as progress:
        while some := list(rows.filter(pk__gt=last).order_by("pk")[:_CHUNK]):
            with transaction.atomic():
                for row in some:
                    change(row)
                    row.save(update_fields=columns)
                if marking is not None:
                    marking.filter(pk__in={row.file_id for row in some}).update(inner_fields=None)
            last = some[-1].pk
            progress.update(len(some))


def rewrite_rows(apps: Any, schema_editor: Any) -> None:
    """Also marks the files that `migrate` then reads again, by a null in `inner_fields`."""
    files, rows, corrected = (
        apps.get_model("importers", name).objects
        for name in ("SourceFile", "SourceRow", "CorrectedRow")
    )
    unread = files.filter(
        inner_fields__isnull=True,
        batch__privacy_checked=False,
        format__in=("xml", "dacatalog", "oai_dc"),
    )
    _rewrite(
        rows.filter(file__in=unread, layers=None).prefetch_related("file"),
        lambda row: _as_unreadable(row, row.file),
    )
    delivered, has_nesting = files.exclude(_IN_NO_FILE), Q(stored_nesting__isnull=False)
    _rewrite(rows.filter(has_nesting), _as_tree, marking=delivered)
    has_words = Q(stored_corrections__contains='"running_text":{')
    _rewrite(corrected.filter(has_nesting | has_words), _as_tree)
    delivered.exclude(format__in=_NO_STANDARD).update(inner_fields=None)


class Migration(migrations.Migration):
    atomic = False
    dependencies = [("catalog", "0008_needs_upgrade"), ("importers", "0011_upgrades")]

    operations = [migrations.RunPython(rewrite_rows, migrations.RunPython.noop)]
