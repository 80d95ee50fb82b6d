"""EAD 2002 and EAD3. The collection is a record, and so is each component within it."""

import json
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from tempfile import SpooledTemporaryFile
from typing import IO, NamedTuple

from catalog.content import is_web_url
from importers.drafting.profile import Profile, Table
from importers.mapping.schema import EAD_KEY, EAD_PARENT
from importers.readers.dialect import XmlDialect
from importers.readers.source import Source
from importers.readers.xml_events import Element, Event, RecordElement, local_name, release
from importers.readers.xml_fields import Fields, plain_fields
from importers.rows.nodes import flat_row
from importers.standards import ead_fields
from importers.standards.drafts import Standard, StandardDraft
from importers.standards.ead_fields import COMPONENTS, OFFICE_NOTES, is_internal, own_values
from importers.standards.elements import attribute, below, digest, key_from, theme_level
from importers.standards.terms import kind_of

_CROSSWALK = (
    ("title", "", "unit/unittitle"),
    ("creator", "", "unit/origination"),
    ("creator", "", "inherited/origination"),
    ("subject", "", "unit/controlaccess/subject"),
    ("subject", "人名與團體", "unit/controlaccess/name"),
    ("subject", "作品", "unit/controlaccess/title"),
    ("subject", "職業", "unit/controlaccess/occupation"),
    ("subject", "職能", "unit/controlaccess/function"),
    ("description", "", "unit/abstract"),
    ("description", "範圍與內容", "unit/scopecontent"),
    ("description", "傳記與沿革", "unit/bioghist"),
    ("description", "編排方式", "unit/arrangement"),
    ("description", "附註", "unit/odd"),
    ("description", "附註", "unit/note"),
    ("description", "引用格式", "unit/prefercite"),
    ("publisher", "", "unit/repository"),
    ("publisher", "", "inherited/repository"),
    ("date", "", "unit/unitdate"),
    ("date", "主要年代", "unit/bulkdate"),
    ("type", "型式", "unit/@kind"),
    ("type", "描述層級", "unit/@level"),
    ("type", "類型", "unit/controlaccess/genreform"),
    ("format", "數量與尺寸", "unit/physdesc"),
    ("format", "資料特性", "unit/materialspec"),
    ("format", "實體狀況", "unit/phystech"),
    ("identifier", "檔號", "unit/unitid"),
    ("source", "原件", "unit/originalsloc"),
    ("language", "", "unit/langmaterial"),
    ("language", "", "inherited/langmaterial"),
    ("relation", "全宗號", "collection/unitid"),
    ("relation", "數位物件", "unit/dao"),
    ("relation", "相關資料", "unit/relatedmaterial"),
    ("relation", "分置資料", "unit/separatedmaterial"),
    ("relation", "其他形式", "unit/altformavail"),
    ("relation", "其他檢索工具", "unit/otherfindaid"),
    ("relation", "參考書目", "unit/bibliography"),
    ("coverage", "地點", "unit/controlaccess/geogname"),
    ("rights", "取用限制", "unit/accessrestrict"),
    ("rights", "取用限制", "inherited/accessrestrict"),
    ("rights", "使用限制", "unit/userestrict"),
    ("rights", "使用限制", "inherited/userestrict"),
)
# What is said at one level holds for those below it, until one of them says otherwise.
_INHERITED = ("origination", "repository", "langmaterial", "accessrestrict", "userestrict")
_KEPT_IN_MEMORY = 1024**2
_LEVELS = {
    **dict.fromkeys(("collection", "fonds", "recordgrp"), "全宗"),
    **dict.fromkeys(("subfonds", "subgrp"), "副全宗"),
    "series": "系列",
    "subseries": "副系列",
    "class": "類",
    "file": "案卷",
    "item": "單件",
    "otherlevel": "",
}
# The ids that a stylesheet makes up afresh at each export.
_is_made_up = re.compile(r"d[0-9]+e[0-9]+|id[mp][0-9]+|N[0-9A-F]{5,}").fullmatch


class _Level(NamedTuple):
    """A collection's or a component's values, and what those below it inherit."""

    values: dict[str, list[str]]
    # From the components above it. The collection's part is known only at the collection's end.
    inherited: dict[str, list[str]]
    # The titles of the components from the top down to itself.
    series: list[str]
    # A digest of its own title and dates, and those of the levels above.
    fingerprint: str


class Ead(XmlDialect, Standard):
    name = "ead"
    record = RecordElement("ead")
    children = ("eadheader", "control", "archdesc")
    foreseen = tuple(field for element, _label, field in _CROSSWALK if element == "rights")

    def records(
        self, events: Iterable[Event], record: RecordElement, source: Source
    ) -> Iterator[Fields]:
        """Yields a unit after those within it. Only the open units are held in memory."""
        aid: _FindingAid | None = None
        with SpooledTemporaryFile(_KEPT_IN_MEMORY, "w+", encoding="utf-8") as waiting:
            for kind, element in events:
                tag, is_start = local_name(element.tag), kind == "start"
                if aid is None:
                    aid = _FindingAid(element, waiting) if tag == "ead" and is_start else None
                elif element is aid.root:
                    if not below(element, ".//archdesc"):
                        # A row that is held back, rather than a finding aid that vanishes.
                        yield plain_fields(element)
                    aid = None
                    release(element)
                elif tag == "archdesc" or (tag in COMPONENTS and aid.open_units):
                    if is_start:
                        aid.open(element)
                    else:
                        yield from aid.close()

    def draft(self, profile: Profile) -> Table | None:
        draft = StandardDraft(profile, self.foreseen)
        draft.follow(_CROSSWALK)
        draft.rule("identifier", "盒卷號", "unit/container", join=", ")
        draft.rule("identifier", "系統識別碼", "unit/@key", fallback=True)
        # A component may be known by its dates or its number alone.
        for field in ("unit/unitdate", "unit/unitid", "unit/container"):
            draft.rule("title", "", field, fallback=True, join=", ")
        draft.take("key", "unit/@key")
        draft.take("parent", EAD_PARENT)
        draft.take("link", "unit/@link")
        draft.take("image", "unit/picture")
        draft.take("when", "unit/when")
        draft.record["theme"] = "檔案:文書"
        # The tree names the levels above. A copy would still show once one is withdrawn.
        draft.leave_out("duplicate", "^(collection|series)/(unittitle|@theme)$")
        # Even if nothing is marked yet, since the next delivery may be.
        draft.record["only_if"] = {"field": "unit/@audience", "is_not": ["internal"]}
        draft.leave_out(
            "internal", f"^internal/|^unit/({'|'.join(OFFICE_NOTES)}|systemid|otherdate)$"
        )
        return draft.tables()


class _FindingAid:
    def __init__(self, root: Element, waiting: IO[str]) -> None:
        self.root = root
        # The components that have been read. The collection's rights may still follow them.
        self._waiting = waiting
        self.open_units: list[Element] = []
        # For each open element that has had a component so far.
        self._levels: list[_Level] = []
        self._keys = Counter[str]()
        # A unit's key is known only at its end, so its components wait with its serial number.
        self._serials: list[int] = []
        self._opened = 0
        self._parents: dict[int, str] = {}
        self._name = self._address = ""

    def open(self, unit: Element) -> None:
        if len(self._levels) < len(self.open_units):
            self._levels.append(self._level(self.open_units[-1]))
        self.open_units.append(unit)
        self._opened += 1
        self._serials.append(self._opened)

    def close(self) -> Iterator[Fields]:
        """Ends the open unit. Yields nothing until the collection ends, and then every record."""
        unit = self.open_units.pop()
        del self._levels[len(self.open_units) :]
        level = self._level(unit)
        cells = self._cells(unit, level)
        if (serial := self._serials.pop()) < self._opened:
            self._parents[serial] = dict(cells)[EAD_KEY]
        if self.open_units:
            lacking = [name for name in _INHERITED if name not in level.values | level.inherited]
            print(json.dumps([cells, lacking, self._serials[-1]]), file=self._waiting)
            return
        self._waiting.seek(0)
        for own, lacking, parent in map(json.loads, self._waiting):
            handed = [(f"inherited/{n}", text) for n in lacking for text in level.values.get(n, ())]
            yield flat_row([*own, *handed, (EAD_PARENT, self._parents[parent])]).children
        self._waiting.seek(0)
        self._waiting.truncate()
        yield flat_row(cells).children

    def _cells(self, unit: Element, level: _Level) -> list[tuple[str, str]]:
        named = {"unit": level.values | self._gathered(unit, level), "inherited": level.inherited}
        top = (self._levels[0] if self._levels else level).values
        theme = next(iter(top.get("unittitle", ())), self._name)
        named["collection"] = {"@theme": [theme_level(theme)]}
        if self._levels:
            named["collection"] |= {name: top.get(name, []) for name in ("unittitle", "unitid")}
            named["series"] = {"unittitle": self._levels[-1].series}
        named["internal"] = _grouped(ead_fields.internal_values(unit))
        unit.clear()
        # Not `release`, which would take its parent's description too.
        before, parent = unit.getprevious(), unit.getparent()
        if before is not None and parent is not None and local_name(before.tag) in COMPONENTS:
            parent.remove(before)
        return [
            (f"{group}/{name}", text)
            for group, values in named.items()
            for name, texts in values.items()
            for text in texts
        ]

    def _level(self, unit: Element, hidden: Iterable[tuple[str, str]] = ()) -> _Level:
        own = [*hidden, *own_values(unit)]
        values = _grouped(own)
        if not self._levels:
            self._read_header(values)
            return _Level(values, {}, [], "")
        if any(map(is_internal, below(unit, "userestrict"))):
            # It has terms of its own, so those above it do not hold.
            values.setdefault("userestrict", [])
        above = self._levels[-1]
        handed = above.inherited | above.values if len(self._levels) > 1 else {}
        inherited = {name: handed[name] for name in _INHERITED if name in handed.keys() - values}
        title = (values.get("unittitle") or values.get("unitdate") or [])[:1]
        dates = _grouped(("", text) for name, text in own if name in ("unitdate", "otherdate"))
        said = [*values.get("unittitle", ()), *dates.get("", ())]
        return _Level(values, inherited, above.series + title, digest([above.fingerprint, *said]))

    def _read_header(self, values: dict[str, list[str]]) -> None:
        ids = [*below(self.root, "eadheader/eadid"), *below(self.root, "control/recordid")]
        names = [*map(ead_fields.text_of, ids), *(attribute(each, "identifier") for each in ids)]
        self._name = key_from([*names, *values.get("unitid", ())], values.get("unittitle", ()))
        public = [each for each in ids if not _is_within_internal(each)]
        addresses = (attribute(each, name) for each in public for name in ("url", "instanceurl"))
        self._address = next(filter(is_web_url, addresses), "")

    def _gathered(self, unit: Element, level: _Level) -> dict[str, list[str]]:
        # A component keeps its key when its `did` is marked, so that its record is withdrawn.
        marked = list(filter(is_internal, below(unit, "did")))
        hidden = [value for did in marked for value in own_values(did)]
        unmarked = self._level(unit, hidden) if hidden and self._levels else level
        is_marked = _is_within_internal(unit) or marked
        stated = attribute(unit, "level")
        found = {
            "@key": self._key(unit, unmarked),
            "@audience": "internal" if is_marked else "external",
            "@level": _LEVELS.get(stated, stated) or attribute(unit, "otherlevel"),
            "@kind": _kind(stated, level),
            "@link": next(iter(level.values.get("dao", ())), self._address),
        }
        return {name: [text] for name, text in found.items()}

    def _key(self, unit: Element, level: _Level) -> str:
        """A unit's key. It is never its position, which shifts when a component is added."""
        if not self._levels:
            return self._name
        given = attribute(unit, "id")
        names = ["" if _is_made_up(given) else given, *level.values.get("unitid", ())]
        key = key_from(names, [level.fingerprint])
        if self._keys[key]:
            key = f"{key}~{digest([level.fingerprint, *level.values.get('container', ())])[:8]}"
        self._keys[key] += 1
        return f"{self._name}/{key}" + (f"~{count}" if (count := self._keys[key]) > 1 else "")


def _is_within_internal(element: Element) -> bool:
    return any(map(is_internal, (element, *element.iterancestors())))


def _kind(stated_level: str, level: _Level) -> str:
    if stated_level not in ("item", "", "otherlevel"):
        return "合集"
    said = (*level.values.get("controlaccess/genreform", ()), *level.values.get("physdesc", ()))
    return kind_of(said).dcmi_type


def _grouped(values: Iterable[tuple[str, str]]) -> dict[str, list[str]]:
    groups: dict[str, dict[str, None]] = {}
    for name, text in values:
        if text:
            groups.setdefault(name, {})[text] = None
    return {name: list(texts) for name, texts in groups.items()}
