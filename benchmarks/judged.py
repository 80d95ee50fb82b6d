"""Scores the broad search on queries whose right answers are known, over real catalogues.

docs/broad-search.md has the method, and the form of a file of queries.
"""

import json
import re
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from http.client import HTTPException
from pathlib import Path
from typing import Any, NamedTuple, Self
from urllib.parse import urlencode

from benchmarks.measuring import Client, report
from benchmarks.site import HERE, Site
from catalog.dublin_core import ELEMENTS

QUERIES = HERE / "queries"
DATA = HERE.parent.parent / "shared/data"
# Each has a mapping named after its folder, which gives “—” for whatever is required but missing,
# so that no query finds a word of ours. Their order numbers the records, which settles ties.
_CATALOGUES = (
    "palace-museum",
    "culture-ministry",
    "monuments",
    "taigi-literature/pbk_校對.xls",
    "buddhist-canon",
)
_HEADINGS = "kind\tquery\trelevant"
_READ = 10
_TITLES_SHOWN = 3

# A record as the API and the JSON Lines export give it.
Record = dict[str, Any]
# Given a query, how many records it finds, and the first of them.
Search = Callable[[str], tuple[int, list[Record]]]


class Condition(NamedTuple):
    elements: frozenset[str]
    pattern: re.Pattern[str]

    @classmethod
    def parse(cls, text: str) -> Self:
        names, _colon, pattern = text.partition(":")
        elements = frozenset(ELEMENTS if names == "*" else names.split("|"))
        if not pattern or not elements.issubset(ELEMENTS):
            raise ValueError(f"“{text}” is not elements, a colon and a regular expression")
        return cls(elements, re.compile(pattern))

    def holds_for(self, record: Record) -> bool:
        values = (line["value"] for line in record["lines"] if line["element"] in self.elements)
        return any(map(self.pattern.search, values))


class Case(NamedTuple):
    kind: str
    query: str
    conditions: list[Condition]

    def relevant_among(self, records: Sequence[Record]) -> int:
        for condition in self.conditions:
            records = list(filter(condition.holds_for, records))
        return len(records)


class Outcome(NamedTuple):
    relevant: int
    found: int
    # How many of the first results are relevant.
    leading: int

    @property
    def is_good(self) -> bool:
        leads_well = self.leading * 10 >= min(self.relevant, _READ) * 7
        is_in_proportion = self.relevant / 2 <= self.found <= self.relevant * 10 + 100
        return self.relevant > 0 and leads_well and is_in_proportion


def read_cases(path: Path) -> list[Case]:
    """Ends the run if the file is faulty, naming the line."""
    try:
        rows = path.read_text("utf-8-sig").split("\n")
    except (OSError, UnicodeError) as error:
        raise SystemExit(f"{path} cannot be read: {error}") from error
    if rows[0] != _HEADINGS:
        raise SystemExit(f"{path} must start with kind, query and relevant, separated by tabs.")
    cases = []
    for number, row in enumerate(rows[1:], 2):
        try:
            if row.strip():
                cases.append(_case(row))
        except (ValueError, re.error) as error:
            raise SystemExit(f"{path}, line {number}: {error}") from error
    return cases


def _case(row: str) -> Case:
    if len(cells := row.split("\t")) != 3:
        raise ValueError(f"it has {len(cells)} cells, not 3")
    kind, query, relevant = cells
    return Case(kind, query, [Condition.parse(text) for text in relevant.split(" && ")])


def measure(others: Iterable[Path], scratch: Path) -> None:
    """Scores our own files of queries, and then the others."""
    files = [(path.name, read_cases(path)) for path in (*sorted(QUERIES.glob("*.tsv")), *others)]
    if absent := [name for name in _CATALOGUES if not (DATA / name).exists()]:
        report("Judged queries", f"skipped: {DATA} lacks {', '.join(absent)}")
        return
    site = Site(scratch / "judged")
    records = _publish(site, scratch / "judged.jsonl")
    report("Judged queries", f"over {len(records):,} real records")
    with site.serving() as port:
        for name, cases in files:
            score(name, cases, records, partial(_search, port))


def _publish(site: Site, export: Path) -> list[Record]:
    site.run("migrate")
    records: list[Record] = []
    for name in _CATALOGUES:
        project = Path(name).parts[0]
        site.run("load_mapping", QUERIES / f"mappings/{project}.toml")
        site.run("import_records", project, DATA / name, "--publish")
        site.run("export_records", project, "--format", "jsonl", "--output", export)
        with export.open("rb") as lines:
            records += map(json.loads, lines)
    return records


def _search(port: int, query: str) -> tuple[int, list[Record]]:
    parameters = urlencode({"match": "broad", "per_page": _READ, "q": query})
    answer = json.loads(Client(port).get(f"/api/records?{parameters}"))
    return answer["count"], answer["results"]


def score(name: str, cases: Sequence[Case], records: Sequence[Record], search: Search) -> None:
    """Reports how many are good, in all and of each kind, with what is wrong with the rest."""
    faults = [(case, _fault(case, records, search)) for case in cases]

    def share(some: list[tuple[Case, str]]) -> str:
        return f"{sum(not fault for _case, fault in some)}/{len(some)}"

    report(f"  {name}", f"{share(faults)} are good")
    for kind in dict.fromkeys(case.kind for case in cases):
        of_kind = [(case, fault) for case, fault in faults if case.kind == kind]
        report(f"    {kind}", share(of_kind))
        for case, fault in of_kind:
            if fault:
                report("      poor", f"{case.query}: {fault}")


def _fault(case: Case, records: Sequence[Record], search: Search) -> str:
    """What the search made of the query, or "" if that is good."""
    try:
        found, first = search(case.query)
    except HTTPException as refusal:
        return f"refused with {refusal}"
    outcome = Outcome(case.relevant_among(records), found, case.relevant_among(first))
    if outcome.is_good:
        return ""
    counts = f"{outcome.relevant:,} are relevant; found {found:,}"
    if not first:
        return counts
    titles = "; ".join(_title(record) for record in first[:_TITLES_SHOWN])
    return f"{counts}, with {outcome.leading} in the first {len(first)} ({titles})"


def _title(record: Record) -> str:
    title: str = next(line["value"] for line in record["lines"] if line["element"] == "title")
    return " ".join(title.split())[:20]
