"""Hides where a sensitive or protected specimen or site is, except for its county."""

import re
from collections.abc import Collection

from catalog.dublin_core import ELEMENTS
from importers.drafting import values
from importers.drafting.audience import with_conditions
from importers.drafting.columns import is_blank
from importers.drafting.guesses import Guess, Guesses
from importers.drafting.leftovers import fields_named_in, shown_by
from importers.drafting.profile import Table
from importers.rows.values import field_key

_FLAG = re.compile(
    "敏感|保育|保[護护]|瀕危|濒危|受脅|珍稀|稀有|紅皮書|紅色名錄|模糊|[遮屏]蔽|絶滅危惧|希少|レッド"
    "|sensitiv|protect|withh[eo]ld|generali[sz]|obscur|geoprivacy|conservationstat|threat"
    "|endanger|redlist|iucn|^cites"
)
_NO_FLAG = re.compile(
    "著作|版權|個資|copyright|protective|protectunit|保[護护](?:單位|单位|機構|團體)|保護(?:區$|措施|方[式法]|[膜套盒層])|文物保[護护]|(?:影像|照片|字跡)模糊"
)
_COORDINATES = re.compile(r"[0-9]\.[0-9]{2,}\D{1,12}[0-9]+\.[0-9]{2}").search
_PLOT = re.compile("(?i)地號|地籍|地段|林班|網格|圖幅|grid|parcel")
_PLAIN = values.NO | {
    "不敏感",
    "非敏感",
    "一般",
    "一般類",
    "非保育類",
    "無危",
    "暫無危機",
    "未列入",
    "公開",
}
_PLAIN |= {"lc", "nlc", "least concern", "not sensitive", "not protected", "open", "public"}
# For an object, a "conservation status" is its condition.
_PLAIN |= {"excellent", "good", "fair", "poor", "stable", "damaged", "restored"}
_PLAIN |= {"好", "良好", "較好", "较好", "完好", "尚可", "中", "差", "較差", "较差"}
_COUNTIES = (
    "[臺台][北中南東][縣市]|(?:新北|基隆|桃園|新竹|嘉義|高雄)[縣市]"
    "|(?:宜蘭|苗栗|彰化|南投|雲林|屏東|花蓮|澎湖|金門|連江)縣"
)
_WIDE_PLACE = re.compile(rf"(?i){_COUNTIES}|..[縣県省]|[a-z]+(?: [a-z]+)? county").fullmatch
_PLACELESS = set(ELEMENTS) - {"coverage", "subject", "description", "source", "relation"}


def conditions(guesses: Guesses) -> list[Table]:
    """The tests that a row must pass to show its place. Only a plain no passes a flag's test."""
    found: list[Table] = []
    for guess in guesses:
        if is_flag(guess.column.heading):
            plain = [
                each for each in guess.column.values if each.lower() in _PLAIN or is_blank(each)
            ]
            usual = ["否", "無"] if guess.heading.is_chinese else ["no", "false"]
            found.append({"field": guess.name, "is": list(dict.fromkeys(["", *usual, *plain]))})
        elif guess.role != "title" and (marks := guess.column.marks):
            found.append({"field": guess.name, "is_not": marks})
    return found


def is_flag(field: str) -> bool:
    """Whether the heading names a flag for sensitive records, such as 保育等級."""
    name = re.sub(r"[\W_]", "", field.rpartition("/")[2].lower())
    return bool(_FLAG.search(name)) and not _NO_FLAG.search(name)


def may_tell_the_place(guess: Guess, element: str) -> bool:
    """Whether the field, shown as that element, could say more than the county."""
    heading = guess.heading
    if _PLOT.search(guess.name):
        return True
    if element == "coverage":
        kinds = [word.label for word in heading.words if word.kind == "coverage"]
        if kinds and set(kinds) <= {"國家", "省州"}:
            return False
        # Darwin Core's `county` often holds a township.
        return kinds != ["縣市"] or values.share(guess.column, _WIDE_PLACE) < 1
    if element in _PLACELESS or is_flag(guess.column.heading):
        return not heading.kinds.isdisjoint({"coverage", "latitude", "longitude", "point"})
    if element == "subject":
        return heading.has("關鍵字", "主題") or "coverage" in heading.kinds
    return not (heading.has("命名者", "性別") or heading.kinds <= {"name", "variant"})


def guarded(tables: Table, guesses: Guesses, public: Collection[Guess] = ()) -> Table:
    """Adds the conditions to the point, and to each rule that could reveal the place.

    The `public` fields, of the title and the key, show in any case.
    """
    if not (tests := conditions(guesses)):
        return tables
    named = {field_key(each.name): each for each in guesses}
    rules, counties = [], []
    for rule in tables.get("rule", []):
        source = {key: rule[key] for key in ("field", "template") if key in rule}
        shown = [named[key] for key in map(field_key, fields_named_in(source)) if key in named]
        if not any(may_tell_the_place(e, rule["element"]) for e in shown if e not in public):
            rules.append(rule)
            continue
        rules.append(with_conditions(rule, tests))
        has_a_county = any(re.match(_COUNTIES, v) for each in shown for v in each.column.values)
        if rule["element"] == "coverage" and has_a_county:
            county = {"element": "coverage", "label": "縣市", **source}
            counties.append(county | {"extract": f"^(?:{_COUNTIES})", "fallback": True})
    record = tables.get("record", {})
    # A link to a map has the point in it.
    links = (named[key].column for key in shown_by(record.get("link")) if key in named)
    has_points = any(values.share(each, _COORDINATES) for each in links)
    for key in ("point", "link") if has_points else ("point",):
        if written := record.get(key):
            record = record | {key: with_conditions(written, tests)}
    rules += [each for each in counties[:1] if each not in rules]
    return tables | {"record": record, "rule": rules}
