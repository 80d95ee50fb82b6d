"""Scores the makers that are read from titles against a table of labels.

Run `python -m benchmarks.makers LABELS.tsv [AUTHORITY.csv ...]`. docs/names.md has the method.
"""

import argparse
import csv
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from catalog.content import Content, Line
from catalog.derived.people.identifying import Bearer, era_of, identify
from catalog.derived.people.mentions import mentions_of, name_key

Bearers = Mapping[str, Sequence[Bearer]]


class Score(NamedTuple):
    titles: int
    # How many of them name a maker.
    naming: int
    # The titles that lack a labelled maker, and those that got another, each with what it got.
    missed: list[tuple[str, list[str]]]
    wrong: list[tuple[str, list[str]]]


def bearers_in(paths: Iterable[Path]) -> Bearers:
    """The names in BiogRef tables. A person who is in two stays two, which changes no name."""
    bearers = defaultdict(list)
    people: dict[str, tuple[int, str]] = {}
    for path in paths:
        with path.open(encoding="utf-8-sig", newline="") as file:
            for row in csv.DictReader(file):
                name = row["person_name"]
                number, heading = people.setdefault(row["person_id"], (len(people), name))
                born, died = (int(row[e]) if row[e] else None for e in ("born_year", "died_year"))
                era = era_of(row["dynasty"])
                bearer = Bearer(number, heading, name == heading, born, died, era, authorities=1)
                bearers[name_key(name)].append(bearer)
    return bearers


def makers_in(title: str, bearers: Bearers) -> list[str]:
    mentions = mentions_of(Content((Line("title", "", title),)))
    names = (identify(each, bearers)[0] for each in mentions if each.role == "maker")
    return list(filter(None, names))


def score(labels: Path, bearers: Bearers) -> Score:
    rows = [line.split("\t") for line in labels.read_text("utf-8").splitlines() if line.strip()]
    naming, missed, wrong = 0, [], []
    for title, *cells in rows:
        makers = cells[0].split("|") if cells and cells[0] else []
        wanted = [set(map(name_key, maker.split("="))) for maker in makers]
        got = makers_in(title, bearers)
        keys = set(map(name_key, got))
        naming += bool(wanted)
        if any(keys.isdisjoint(each) for each in wanted):
            missed.append((title, got))
        if keys.difference(*wanted):
            wrong.append((title, got))
    return Score(len(rows), naming, missed, wrong)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("labels", type=Path)
    parser.add_argument("authorities", type=Path, nargs="*")
    options = parser.parse_args()
    titles, naming, missed, wrong = score(options.labels, bearers_in(options.authorities))
    for fault, cases in (("missed", missed), ("wrong", wrong)):
        for title, got in cases:
            print(f"{fault}\t{title}\t{'|'.join(got)}")
    right, share = naming - len(missed), max(naming, 1)
    print(f"{naming} of {titles} titles name a maker.")
    print(f"All of its makers: {right} ({right / share:.1%}).")
    print(f"A wrong maker: {len(wrong)} ({len(wrong) / share:.1%}).")


if __name__ == "__main__":
    main()
