"""The base class of standards, and the builder that turns a crosswalk into a draft mapping."""

import re
from collections.abc import Iterable
from typing import Any, ClassVar

from catalog.dublin_core import ELEMENTS
from importers.drafting.profile import Profile, Table
from importers.readers.dialect import Dialect
from importers.readers.envelopes import OAI_IDENTIFIER
from importers.rows.gathered import DIGEST, KEY
from importers.rows.paths import fields_behind
from importers.rows.values import field_key

_NEARLY_ALL = 0.95
_LANGUAGES = {
    "中文": ("zh", "chi", "zho", "zh_TW", "zh-TW"),
    "英文": ("en", "eng", "en_US", "en-US"),
    "日文": ("ja", "jpn"),
    "韓文": ("ko", "kor"),
    "法文": ("fr", "fre", "fra"),
    "德文": ("de", "ger", "deu"),
    "西班牙文": ("es", "spa"),
    "荷蘭文": ("nl", "dut", "nld"),
}


class Standard(Dialect):
    # Fields that get a rule even if the first files lack them, since they limit what is shown.
    foreseen: ClassVar[tuple[str, ...]] = ()

    def describes(self, profile: Profile) -> bool:
        """Whether the files are in this standard. A table's standard looks at the columns."""
        return profile.samples[0].format == self.name

    def draft(self, profile: Profile) -> Table | None:
        """A mapping's tables but [project], or None to have them guessed from the headings.

        Drafting adds fallbacks for required elements, and lists the fields left as [[unmapped]].
        """
        raise NotImplementedError


class StandardDraft:
    """Builds a draft's tables, with rules only for the fields that the files hold."""

    def __init__(self, profile: Profile, foreseen: Iterable[str] = ()) -> None:
        self._foreseen = frozenset(foreseen)
        self._rows = profile.different_rows
        self._names = [each.name for each in profile.columns]
        self._columns = {field_key(each.name): each for each in profile.columns if each.filled}
        self._rules: list[Table] = []
        self._unmapped: dict[str, str] = {}
        self.record: Table = {}

    def filled(self, field: str) -> int:
        """How many rows have the field, whatever its tests say."""
        return max((self._columns[key].filled for key in self._behind(field)), default=0)

    def values(self, field: str) -> list[str]:
        return [value for key in self._behind(field) for value in self._columns[key].values]

    def identifies(self, field: str) -> bool:
        column = self._columns.get(field_key(field))
        return column is not None and column.distinct >= self._rows * _NEARLY_ALL

    def follow(self, crosswalk: Iterable[tuple[str, str, str]]) -> None:
        """Adds a rule for each element, label and field."""
        for element, label, field in crosswalk:
            self.rule(element, label, field)

    def rule(self, element: str, label: str, field: str, **options: Any) -> None:
        if self.filled(field) or field in self._foreseen:
            if element == "language" and (words := self._language_names(field)):
                options["values"] = words
            self._add(element, label, field=field, **options)

    def default(self, element: str, label: str, text: str) -> None:
        self._add(element, label, default=text)

    def take(self, key: str, *fields: str) -> None:
        """Fills a key of [record] from the first of the fields that the files hold."""
        if field := next(filter(self.filled, fields), ""):
            self.record[key] = f"{{{field}}}"

    def take_key(self, *fields: str) -> None:
        """Chooses the key. An OAI-PMH identifier is preferred, as a deletion has nothing else."""
        fields = (OAI_IDENTIFIER, *fields, KEY, DIGEST)
        key = next(filter(self.identifies, fields), None) or next(filter(self.filled, fields), KEY)
        self.take("key", key)
        self.rule("identifier", "系統識別碼", key, fallback=True)

    def leave_out(self, reason: str, pattern: str) -> None:
        """Gives the reason for those of the matching fields that end up with no rule."""
        for name in filter(re.compile(pattern, re.IGNORECASE).search, self._names):
            self._unmapped.setdefault(name, reason)

    def tables(self) -> Table | None:
        """The finished draft, or None if the files have nothing to be the key."""
        if "key" not in self.record:
            return None
        order = list(ELEMENTS)
        fields = [rule["field"] for rule in self._rules if "field" in rule]
        fields += re.findall(r"\{([^{}]+)\}", " ".join(map(str, self.record.values())))
        used = frozenset[str]().union(*map(fields_behind, fields))
        # Were a gathered field's parts guessed to be internal, they would be cut out of it.
        holders = {each.rpartition("/@")[0] for each in fields} - {"", "unit", "collection"}
        for holder in sorted(holders):
            self.leave_out("duplicate", f"^{re.escape(holder)}(/|$)")
        return {
            "record": self.record,
            "rule": sorted(self._rules, key=lambda rule: order.index(rule["element"])),
            "unmapped": [
                {"field": name, "reason": reason}
                for name, reason in self._unmapped.items()
                if field_key(name) not in used
            ],
        }

    def _add(self, element: str, label: str, **keys: Any) -> None:
        written = {"element": element, "label": label, **keys}
        self._rules.append({key: value for key, value in written.items() if value})

    def _behind(self, field: str) -> list[str]:
        """The keys of the columns that a field's values come from."""
        if field_key(field) in self._columns:
            return [field_key(field)]
        return [key for key in fields_behind(field) if key in self._columns]

    def _language_names(self, field: str) -> dict[str, str]:
        """Chinese names for language codes. Empty if any value is unknown, to spare warnings."""
        names = {code: name for name, codes in _LANGUAGES.items() for code in codes}
        held = self.values(field)
        if not held or not all(code in names for code in held):
            return {}
        return {code: names[code] for code in names if code in held or len(code) == len(held[0])}
