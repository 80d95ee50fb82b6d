"""A first mapping for unseen files. A field that it cannot place stays private."""

from collections.abc import Iterable

from catalog.dublin_core import DCMI_TYPES, ELEMENTS
from importers.drafting import headings, values
from importers.drafting.leftovers import left_over
from importers.drafting.profile import Column, Profile
from importers.mapping import Mapping, Rule, passthrough
from importers.readers import field_key
from importers.readers.dialects.base import Dialect, Table, declared

_NEARLY_ALL = 0.95
_CODE_LENGTH = 8
_MOST_THEMES = 60
_TEXT_TITLES = ("書名", "篇名", "經名")


def draft_mapping(
    profile: Profile, project: Table, file: Table, precedents: Iterable[Mapping] = ()
) -> Table:
    """As a TOML document. `precedents` show how the same headings were mapped before."""
    draft = _Draft(profile, project, precedents)
    dialect = next((each for each in declared(Dialect) if each.describes(profile)), None)
    proposed = dialect.draft(profile) if dialect else None
    tables = draft.completed(proposed) if proposed else draft.guessed()
    file = file | tables.pop("file", {})
    return {"format": 1, "project": project, "file": file, **tables}


class _Draft:
    def __init__(self, profile: Profile, project: Table, precedents: Iterable[Mapping]) -> None:
        self._profile, self._project = profile, project
        self._earlier: dict[str, Rule] = {}
        self._kept_private: set[str] = set()
        for mapping in precedents:
            self._earlier |= {field_key(rule.field): rule for rule in mapping.rules if rule.field}
            internal = (each.field for each in mapping.unmapped if each.reason == "internal")
            self._kept_private.update(map(field_key, internal))
        self._open = [column for column in profile.columns if not self._is_private(column)]
        self._images = [column for column in self._open if values.holds_images(column)]
        self._links = [c for c in self._open if values.holds_addresses(c) and c not in self._images]
        self._text = [column for column in self._open if column not in self._images + self._links]

    def guessed(self) -> Table:
        """The tables for files of no dialect, from their headings and values."""
        rules = [
            self._rule(column, element)
            for column in self._text
            if (element := self._element(column))
        ]
        key = self._key()
        rules += self._stand_ins(rules, key)
        rules += self._defaults({rule["element"] for rule in rules if self._is_full(rule)}, rules)
        rules.sort(key=lambda rule: list(ELEMENTS).index(rule["element"]))
        link, image = (self._fullest(columns) for columns in (self._links, self._images))
        record = {
            "key": "-".join(map(_braced, key)),
            "link": _braced(link),
            "image": _braced(image),
            "theme": self._theme(rules),
            "calendar": "roc" if any("民國" in rule.get("field", "") for rule in rules) else "",
        }
        tables = {"record": {name: text for name, text in record.items() if text}, "rule": rules}
        private = frozenset(c.name for c in self._profile.columns if c not in self._open)
        return tables | {"unmapped": self._left_over(tables, private)}

    def completed(self, proposed: Table) -> Table:
        """A dialect's tables, with fallbacks for required elements, and the fields left over."""
        rules, listed = proposed.get("rule", []), proposed.get("unmapped", [])
        rows = self._profile.different_rows
        full = [column.name for column in self._profile.columns if column.filled == rows]
        filled = {
            rule["element"] for rule in rules if "default" in rule or rule.get("field") in full
        }
        if proposed.get("file", {}).get("passthrough"):
            filled.update(named[0] for named in map(passthrough.element_and_label, full) if named)
        else:
            proposed = proposed | {"unmapped": listed + self._left_over(proposed, frozenset())}
        fallbacks = [{**rule, "fallback": True} for rule in self._defaults(filled, [])]
        return proposed | {"rule": rules + fallbacks}

    def _left_over(self, tables: Table, private: frozenset[str]) -> list[Table]:
        return list(map(self._unmapped, left_over(tables, self._profile, private=private)))

    def _is_private(self, column: Column) -> bool:
        element = headings.element_for(column.name)
        return (
            headings.looks_private(column.name)
            or (not element and field_key(column.name) in self._kept_private)
            or values.holds_personal_data(column, is_identifier=element == "identifier")
        )

    def _element(self, column: Column) -> str:
        earlier = self._earlier.get(field_key(column.name))
        return headings.element_for(column.name) or (earlier.element if earlier else "")

    def _rule(self, column: Column, element: str) -> Table:
        rule: Table = {"element": element}
        is_bare = element in ("title", "description") and not self._is_second(column, element)
        if not is_bare and not headings.is_plain_name(column.name, element):
            rule["label"] = column.name.rpartition("/")[2]
        rule["field"] = column.name
        if element in ("subject", "type", "creator", "language") and values.separators_in(column):
            rule["split"] = values.separators_in(column)
        return rule

    def _is_second(self, column: Column, element: str) -> bool:
        earlier = self._text[: self._text.index(column)]
        return any(self._element(other) == element for other in earlier)

    def _key(self) -> list[Column]:
        rows = self._profile.different_rows
        identifiers = [column for column in self._text if self._element(column) == "identifier"]
        codes = [c for c in self._text if not self._element(c) and values.holds_codes(c)]
        candidates = [*identifiers, *self._links, *codes]
        leading = self._profile.columns[: self._profile.leading_key]
        if not all(column in self._open and column.filled == rows for column in leading):
            leading = []
        are_codes = all(len(value) <= _CODE_LENGTH for each in leading for value in each.values)
        for key in (
            [column for column in candidates if column.distinct >= rows][:1],
            leading if are_codes else [],
            [column for column in candidates if column.distinct >= rows * _NEARLY_ALL][:1],
            leading,
        ):
            if key:
                return key
        return [max(self._open or self._profile.columns, key=lambda column: column.distinct)]

    def _stand_ins(self, rules: list[Table], key: list[Column]) -> list[Table]:
        """For required elements that no heading names."""
        filled = {rule["element"] for rule in rules if self._column(rule).filled}
        found: list[Table] = []
        if "title" not in filled:
            spare = [column for column in self._text if not self._element(column)]
            names = list(filter(values.holds_chinese_names, spare)) or spare or key
            found.append({"element": "title", "field": max(names, key=lambda c: c.distinct).name})
        if not any(rule["element"] == "identifier" and self._is_full(rule) for rule in rules):
            source = (
                {"template": "-".join(map(_braced, key))} if key[1:] else {"field": key[0].name}
            )
            fallback = {"fallback": True} if "identifier" in filled else {}
            found.append({"element": "identifier", **source, **fallback})
        kinds = [rule for rule in rules if rule["element"] == "type" and self._column(rule).filled]
        if "subject" not in filled and kinds:
            found.append({**kinds[0], "element": "subject"})
        return found

    def _defaults(self, full: set[str], rules: list[Table]) -> list[Table]:
        institution = self._project["institution"]
        proposals = {
            "subject": ("", self._project["name"]),
            "publisher": ("", institution),
            "format": ("數量", "1"),
            "rights": ("典藏單位", institution),
        }
        found = [
            {"element": element, **({"label": label} if label else {}), "default": value}
            | ({"fallback": True} if any(rule["element"] == element for rule in rules) else {})
            for element, (label, value) in proposals.items()
            if element not in full
        ]
        if rules and not any(
            rule["element"] == "type" and self._names_a_kind(rule) for rule in rules
        ):
            kind = "文字" if self._is_of_texts(rules) else "實體物件"
            found.append({"element": "type", "label": "型式", "default": kind})
        return found

    def _theme(self, rules: list[Table]) -> str:
        root = "文獻" if self._is_of_texts(rules) else "器物"
        for rule in rules:
            if rule["element"] == "subject" and "field" in rule and "split" not in rule:
                column = self._column(rule)
                is_short = all(len(value) <= 8 for value in column.values)
                if self._is_full(rule) and is_short and column.distinct <= _MOST_THEMES:
                    return f"{root}:{_braced(column)}"
        return f"{root}:{self._project['name'].replace('{', '{{').replace('}', '}}')}"

    def _unmapped(self, column: Column) -> Table:
        if column not in self._open:
            return {"field": column.name, "reason": "internal"}
        return {"field": column.name, "reason": "not-dc"}

    def _is_of_texts(self, rules: list[Table]) -> bool:
        return any(word in rule.get("field", "") for rule in rules for word in _TEXT_TITLES)

    def _names_a_kind(self, rule: Table) -> bool:
        terms = {term for name, terms in DCMI_TYPES.items() for term in (name, *terms)}
        return self._is_full(rule) and terms.issuperset(self._column(rule).values)

    def _column(self, rule: Table) -> Column:
        return next(column for column in self._profile.columns if column.name == rule["field"])

    def _is_full(self, rule: Table) -> bool:
        if "field" not in rule:
            return True
        column = self._column(rule)
        return column.filled == self._profile.different_rows and "無" not in column.values

    def _fullest(self, columns: list[Column]) -> Column | None:
        return max(columns, key=lambda column: column.distinct, default=None)


def _braced(column: Column | None) -> str:
    return f"{{{column.name}}}" if column else ""
