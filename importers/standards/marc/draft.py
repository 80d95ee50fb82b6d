"""Makes a crosswalk into a mapping, with rules for the fields that the files hold."""

import re
from collections import Counter
from collections.abc import Iterator

from catalog.themes.homes import theme_in
from importers.drafting.kinds import KINDS
from importers.drafting.profile import Profile, Table
from importers.readers.envelopes import OAI_IDENTIFIER
from importers.rows.evaluator import Evaluator
from importers.rows.gathered import DIGEST, KEY
from importers.rows.nodes import Node
from importers.rows.paths import fields_behind, fields_tested_by, path_of
from importers.rows.values import field_key
from importers.standards.drafts import Standard
from importers.standards.marc import crosswalks
from importers.standards.marc.crosswalks import FORESEEN, LANGUAGES, SUPPRESSED, Crosswalk, Entry
from importers.standards.marc.record import (
    CMARC_RIGHTS,
    HEADING,
    LEADER,
    RIGHT,
    RIGHTS,
    ROMANISED,
    TYPE,
    WHEN,
)

_NEARLY_ALL = 0.95
_IS_PICTURE = re.compile(r"(?i)\.(jpe?g|png|gif|webp|avif)($|\?)").search
# The subfields of 856 that say what an address is for.
_LINK_NOTES = ("$3", "$q", "$y", "$z")
_HEADING_CODES = "abcdfghijnpqstvxyz"
_FORMS = {
    "am": "圖書",
    "as": "連續性出版品",
    "tm": "手稿",
    "bm": "手稿",
    "cm": "樂譜",
    "em": "地圖",
    "um": "拓片",
}


class Marc(Standard):
    """What MARC's three syntaxes share."""

    foreseen = FORESEEN

    def draft(self, profile: Profile) -> Table:
        filled = {column.name: column.filled for column in profile.columns}
        is_cmarc = filled.get("200$a", 0) > filled.get("245$a", 0)
        return _Draft(profile, crosswalks.CMARC if is_cmarc else crosswalks.MARC_21).tables()


class _Draft:
    def __init__(self, profile: Profile, crosswalk: Crosswalk) -> None:
        self._profile, self._crosswalk = profile, crosswalk
        self._columns = {field_key(each.name): each for each in profile.columns if each.filled}
        self._samples = [Evaluator(sample.tree) for sample in profile.samples]

    def tables(self) -> Table:
        key, (link, image) = self._key(), self._addresses()
        rules = [
            # Later files may have 880 fields, even if these have none.
            {"element": "title", "field": _in_own_script(self._crosswalk.title)}
            | crosswalks.NO_ISBD,
            *self._type_rules(),
            *(rule for entry in self._crosswalk.entries for rule in self._rules(entry)),
            *self._language_rules(),
            *self._identifier_rules(key),
        ]
        fields = {"key": key, "link": link, "image": image, "when": WHEN}
        record: Table = {name: f"{{{field}}}" for name, field in fields.items() if field}
        record["theme"] = self._theme()
        record["only_if"] = [
            {"field": "leader/05", "is_not": ["d"]},
            {"field": SUPPRESSED, "is_not": ["1"]},
        ]
        read = [*fields.values(), SUPPRESSED, *(rule["field"] for rule in rules)]
        return {"record": record, "rule": rules, "unmapped": list(self._unmapped(read))}

    def _rules(self, entry: Entry) -> Iterator[Table]:
        fields = [each for each in entry.fields.split() if each in FORESEEN or self._holds(each)]
        for field in fields:
            # A subject is worth finding in both scripts, and no right may be lost.
            in_both = entry.element in ("subject", "rights")
            is_doubled = f"{field[:3]}/{ROMANISED}" in self._columns and not in_both
            yield {
                "element": entry.element,
                **({"label": entry.label} if entry.label else {}),
                "field": _in_own_script(field) if is_doubled else field,
                **entry.options,
            }

    def _type_rules(self) -> Iterator[Table]:
        if self._holds(LEADER):
            rule = {"element": "type", "label": "型式", "field": TYPE}
            yield rule | {"values": self._crosswalk.types}
            rule = {"element": "type", "label": "資料類型", "field": "leader/06-07"}
            yield rule | {"extract": "|".join(_FORMS), "values": _FORMS}

    def _language_rules(self) -> Iterator[Table]:
        is_all_seen = self._profile.rows <= len(self._samples)
        for place, field in enumerate(filter(self._holds, self._crosswalk.languages)):
            seen = "".join(self._values(field))
            words = {c: word for c, word in LANGUAGES.items() if c in seen or not is_all_seen}
            # Older records run their codes together: chieng.
            rule = {"element": "language", "field": field, "extract": "[a-z]{3}"}
            common = {code: LANGUAGES[code] for code in ("chi", "eng", "jpn")}
            yield rule | {"values": common | words} | ({"fallback": True} if place else {})

    def _identifier_rules(self, key: str) -> Iterator[Table]:
        if self._holds("001"):
            yield {"element": "identifier", "label": "系統號", "field": "001"}
        if key != "001":
            yield {"element": "identifier", "field": key, "fallback": True}
        if self._holds("856$u") and self._addresses()[0]:
            yield {"element": "relation", "label": "相關網址", "field": "856$u"}

    def _key(self) -> str:
        rows = self._profile.different_rows
        for name in (OAI_IDENTIFIER, "001", *self._crosswalk.numbers, KEY):
            column = self._columns.get(name)
            # One repeat is a fault for the librarian to see, even in a short file.
            enough = max(2, min(rows * _NEARLY_ALL, rows - 1)) if rows > 1 else 1
            if column and column.filled == rows and column.distinct >= enough:
                return name
        return DIGEST

    def _addresses(self) -> tuple[str, str]:
        """The fields of the link and of the picture."""
        if not self._holds("856$u"):
            return "", ""
        if all(map(_IS_PICTURE, self._values("856$u"))):
            return "", "856$u"
        # The second indicator marks a related resource, such as a review.
        link = '856[@ind2!="2"]'
        if note := self._picture_note():
            return f'{link}[{note[0]}!="{note[1]}"]$u', f'856[{note[0]}="{note[1]}"]$u'
        return f"{link}$u", ""

    def _picture_note(self) -> tuple[str, str] | None:
        """The subfield and text, such as $3 Thumbnail, that only the pictures' addresses have."""
        pictures, others = Counter[tuple[str, str]](), Counter[tuple[str, str]]()
        for row, field in ((one, each) for one in self._samples for each in one.find("856")):
            notes = [(code, text) for code in _LINK_NOTES for text in _texts(row, code, field)]
            is_picture = any(map(_IS_PICTURE, _texts(row, "$u", field)))
            (pictures if is_picture else others).update(notes)
        telling = (note for note, _count in pictures.most_common() if note not in others)
        return next((note for note in telling if not re.search(r'["{}]', note[1])), None)

    def _theme(self) -> str:
        forms = {_FORMS.get(code, "") for code in self._values("leader/06-07")}
        kinds = {self._crosswalk.types.get(code, "") for code in self._values(TYPE)}
        shared = [words.pop() for words in (forms, kinds) if len(words) == 1]
        return next(filter(None, (theme_in(word)[0] for word in shared)), KINDS["text"].theme)

    def _unmapped(self, read: list[str]) -> Iterator[Table]:
        """The fields that are private by nature, or that a gathered field repeats."""
        used = {key for name in filter(None, read) for key in fields_behind(name)}
        for key, column in self._columns.items():
            if key in used or key.startswith(("header/", LEADER, "@")):
                continue
            tag, right = key[:3], (RIGHTS | CMARC_RIGHTS).get(key[:3])
            is_headed, is_right = f"{tag}/{HEADING}" in used, f"{tag}/{RIGHT}" in used
            codes = "".join(right) if right and is_right else _HEADING_CODES * is_headed
            if key[3:4] == "$" and key[4:] in codes:
                yield {"field": column.name, "reason": "duplicate"}
            elif not tag.isdigit() or (self._crosswalk.internal.match(key) and "@" not in key):
                yield {"field": column.name, "reason": "internal"}
            elif is_headed or is_right:
                # Were it guessed to be internal, its text would be cut out of the gathered field.
                yield {"field": column.name, "reason": "not-dc"}

    def _holds(self, field: str) -> bool:
        """Whether the files have the field, and the fields that its tests require."""
        needed = fields_tested_by(re.sub(r"\[not\(.*?\)\]|\[[^\]]*!=.*?\]", "", field))
        has_values = not self._columns.keys().isdisjoint(fields_behind(field))
        return has_values and all(key in self._columns for key in needed)

    def _values(self, field: str) -> list[str]:
        return [text for sample in self._samples for text in _texts(sample, field)]


def _texts(row: Evaluator, name: str, within: Node | None = None) -> list[str]:
    return [each.text for each in row.select(path_of(name), within) if each.text]


def _in_own_script(field: str) -> str:
    return field if ROMANISED in field else f"{field[:3]}[not({ROMANISED})]{field[3:]}"
