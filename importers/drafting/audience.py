"""Finds the flags that say which rows, or which parts of a row, are for the public."""

import re
from typing import Any

from importers.drafting import values
from importers.drafting.affixes import wrapping_groups
from importers.drafting.columns import Column
from importers.drafting.headings import Heading
from importers.drafting.profile import Profile, Table
from importers.rows.values import field_key

_OPEN = re.compile(
    "(?i)public|published?|open|external|visible|(?:已|可|完全|對外)?(?:公開|開放|發布|上架)"
)
_CLOSED = re.compile(
    "(?i)private|internal|restricted|confidential|hidden|draft|unpublished|deleted|suppressed|closed"
    "|staff.*|.?[不非未][予可]?(?:對外)?(?:公開|開放|發布|上架)|內部.*|.?機?密|限閱|草稿|下架|隱藏"
)
_FOR_STAFF = re.compile("(?i)private|internal|confidential|staff|內部|不公開")
_FLAG_WORDS = {"open", "closed", "status", "neutral", "intake"}
_PARTS = {"image", "creator", "coverage", "description", "source", "point"}
_GOES_WITH = {"image": ("media",), "coverage": ("point",)}
_VISITING = re.compile(
    "(?i)參觀|参観|拝観|入內|入場|參拜|遊客|(?:開放|開館)時|visit|open.*(?:hour|time)"
)
_BUILDING = re.compile("(?:寺廟|寺院|宮廟|廟宇|宗祠|教堂|古蹟|建築|建物|景點|場館|館舍)名")


def conditions(profile: Profile) -> list[Table]:
    """The tests for [record] `only_if`. If a flag has a public value, only that value passes."""
    wrappers = _wrappers(profile)
    flags = (c for c in profile.columns if c.heading.rpartition("/")[0] in wrappers)
    if profile.samples and profile.samples[0].format not in ("xml", "json"):
        # A table's hidden rows are held back, whatever the mapping.
        flags = (c for c in flags if c.name != "@hidden")
    if any(_BUILDING.search(c.heading) or _VISITING.search(c.heading) for c in profile.columns):
        # In a list of places, 開放 says whether visitors may enter.
        flags = (c for c in flags if not _says_only_open(c))
    tests = ((column, _test_by_heading(column) or _test_by_values(column)) for column in flags)
    return [{"field": column.name, **test} for column, test in tests if test]


def marked_parts(profile: Profile) -> list[str]:
    """The paths of parts that are flagged as private, such as `說明[@audience="internal"]`."""
    found, wrappers = [], _wrappers(profile)
    for column in profile.columns:
        parent, _slash, flag = column.name.rpartition("/")
        if parent and flag.startswith("@") and column.heading.rpartition("/")[0] not in wrappers:
            found += [f'{parent}[{flag}="{e}"]' for e in column.values if _FOR_STAFF.fullmatch(e)]
        if column.heading.rpartition("/")[0] in wrappers or not (test := _test_by_heading(column)):
            continue
        closed = test.get("is_not") or [each for each in column.values if each not in test["is"]]
        found += [f'{parent}[{flag}="{value}"]' for value in closed if '"' not in value]
    return list(dict.fromkeys(found))


def part_conditions(profile: Profile) -> dict[str, list[Table]]:
    """The conditions that flags such as 圖片是否公開 set, by element or key of [record]."""
    found: dict[str, list[Table]] = {}
    for column in profile.columns:
        kinds = Heading(column.heading.rpartition("/")[2]).kinds
        if kinds & {"open", "closed"} and not _VISITING.search(column.heading):
            parts = kinds & _PARTS
        else:
            parts = kinds & {"image"} if _speaks_of_access(column) else set()
        parts |= {other for part in parts for other in _GOES_WITH.get(part, ())}
        for part in parts:
            test = _flag_test(column, means_closed="closed" in kinds)
            found.setdefault(part, []).append({"field": column.name, **test})
    return found


def guarded(tables: Table, profile: Profile) -> Table:
    """Adds to the tables the conditions of each part that has a flag of its own."""
    tests = part_conditions(profile)
    rules = [with_conditions(rule, tests.get(rule["element"], [])) for rule in tables["rule"]]
    record = {key: with_conditions(v, tests.get(key, [])) for key, v in tables["record"].items()}
    return tables | {"record": record, "rule": rules}


def with_conditions(source: Any, tests: list[Table]) -> Any:
    """Adds tests to a rule or a value of [record], except on fields that it already tests."""
    if not tests:
        return source
    if isinstance(source, list):
        return [with_conditions(each, tests) for each in source]
    table: Table = {"template": source} if isinstance(source, str) else source
    written = table.get("only_if", [])
    own = [written] if isinstance(written, dict) else written
    tested = {field_key(each["field"]) for each in own}
    if not (added := [each for each in tests if field_key(each["field"]) not in tested]):
        return source
    return table | {"only_if": [*own, *added] if len(own) + len(added) > 1 else added[0]}


def _flag_test(column: Column, *, means_closed: bool) -> Table:
    """A test that lists the public values, so that a new value in a later file is not public."""
    words = values.NO if means_closed else values.YES
    opening = [each for each in column.values if each.lower() in words or _OPEN.fullmatch(each)]
    if opening and not means_closed:
        return {"is": opening}
    usual = ["否", "0", "false", "no"] if means_closed else ["是", "1", "true", "yes", "公開"]
    return {"is": list(dict.fromkeys(["", *usual, *opening]))}


def _wrappers(profile: Profile) -> set[str]:
    """The parent paths that describe nothing themselves, so their flags cover the whole record."""
    parents = {column.heading.rpartition("/")[0] for column in profile.columns}
    repeating = {column.heading.rpartition("/")[0] for column in profile.columns if column.repeated}
    general = _FLAG_WORDS | {"private"}
    return {"", *wrapping_groups(profile.columns)} | {
        parent
        for parent in parents - repeating - {column.name for column in profile.columns}
        if Heading(parent).kinds <= general
    }


def _test_by_heading(column: Column) -> Table | None:
    """The test for a column whose heading names a flag, or None if it is no flag."""
    heading = Heading(column.heading.rpartition("/")[2])
    kinds = {word.kind for word in heading.words if word.label not in ("資料庫", "連結")}
    if re.search("(?i:public[^a-z]domain)|PublicDomain", column.heading):
        return None
    if re.fullmatch("(?i)(?:is_?)?internal|內部(?:使用)?", heading.steps[-1]):
        kinds = {"closed"}
    elif re.fullmatch("(?i)(?:is_?)?published|(?:是否)?發[布佈]", heading.steps[-1]):
        kinds = {"open"}
    if not kinds <= _FLAG_WORDS or not kinds & {"open", "closed", "status"}:
        return None
    yes, no = ([v for v in column.values if v.lower() in each] for each in (values.YES, values.NO))
    opening = [*filter(_OPEN.fullmatch, column.values), *(yes if "open" in kinds else ())]
    closing = [*filter(_CLOSED.fullmatch, column.values)]
    if "closed" in kinds:
        is_a_flag = yes or no or closing or not column.filled
        return _flag_test(column, means_closed=True) if is_a_flag else None
    closing += no if "open" in kinds else []
    if opening and (closing or "open" in kinds or _speaks_of_access(column)):
        return {"is": opening}
    if "open" in kinds and (closing or not column.filled):
        return _flag_test(column, means_closed=False)
    return {"is_not": closing} if closing else None


def _test_by_values(column: Column) -> Table | None:
    """The test for a column whose values show it to be a flag, though its heading does not."""
    heading = Heading(column.heading)
    is_of_a_part = (
        heading.kinds & {"image", "creator", "contributor", "coverage", "party", "person"}
        or heading.has("聯絡方式", "個人資料", "價格", "內文")
        or (heading.kinds & _PARTS and heading.kinds & {"open", "closed"})
    )
    if is_of_a_part or _VISITING.search(column.heading):
        return None
    opening, closing = ([*filter(each.fullmatch, column.values)] for each in (_OPEN, _CLOSED))
    # Alone, "draft" or 草稿 may be a kind of manuscript.
    refusals = [value for value in closing if re.search("公開|開放", value)]
    if opening and closing and _speaks_of_access(column):
        return {"is": opening}
    is_telling = _speaks_of_access(column) or heading.kinds & {"rights", "note", "open"}
    return {"is_not": closing} if refusals and is_telling else None


def _speaks_of_access(column: Column) -> bool:
    return values.share(column, lambda v: _OPEN.fullmatch(v) or _CLOSED.fullmatch(v)) > 0.6


def _says_only_open(column: Column) -> bool:
    """Whether the column says 開放 (open), with no word about publishing, data or secrecy."""
    said = " ".join([column.heading, *column.values])
    return "開放" in said and not re.search("公開|資料|密", said)


def names_a_flag(field: str) -> bool:
    """Whether a heading alone suggests that it says what may be public."""
    kinds = Heading(field.rpartition("/")[2]).kinds
    return not kinds.isdisjoint({"open", "closed"}) and not _VISITING.search(field)
