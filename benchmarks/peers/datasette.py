"""Datasette over one indexed table, with our facets: by its stock full-text search, and by scan."""

import sqlite3
import subprocess
import sys
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path
from urllib.parse import urlencode

from benchmarks import measuring
from benchmarks.corpus import Corpus, Truth
from benchmarks.measuring import Client, Timings, report

FACETS = ("project", "theme", "type", "subject", "has_image", "year_first")
_SETTINGS = {"sql_time_limit_ms": 600_000, "facet_time_limit_ms": 600_000, "suggest_facets": "off"}


def measure(corpus: Corpus, queries: list[str], truth: Truth, ours: Timings, scratch: Path) -> None:
    path = scratch / "peer.db"
    with closing(sqlite3.connect(path)) as database:
        _load(database, corpus)
        settings = [each for pair in _SETTINGS.items() for each in ("--setting", *pair)]
        command = [sys.executable, "-m", "datasette", "serve", "--immutable", path, *settings]
        with measuring.server(command, "/-/versions.json", stderr=subprocess.DEVNULL) as port:
            for name, parameter, condition in (
                ("FTS5", "_search", "id IN (SELECT rowid FROM records_fts('\"' || ? || '\"'))"),
                ("contains", "text__contains", "instr(text, ?)"),
            ):
                theirs = _pages(Client(port), parameter, queries)
                recall = _recall(database, condition, truth)
                ratios = f"{theirs.median / ours.median:.1f}× and {theirs.p95 / ours.p95:.1f}×"
                report(f"Datasette's page, {name}", f"{theirs}, {recall}; we are {ratios} as fast")


def _load(database: sqlite3.Connection, corpus: Corpus) -> None:
    database.execute(f"CREATE TABLE records (id INTEGER PRIMARY KEY, text, {', '.join(FACETS)})")
    database.executemany(
        "INSERT INTO records VALUES (NULL, ?, '效能量測', ?, '實體物件', ?, ?, ?)",
        ((r.text, f"器物:{r.subject}", r.subject, bool(r.image), r.years[0]) for r in corpus),
    )
    for facet in FACETS:
        database.execute(f"CREATE INDEX by_{facet} ON records ({facet})")
    database.execute('CREATE VIRTUAL TABLE records_fts USING FTS5 (text, content="records")')
    database.execute("INSERT INTO records_fts (records_fts) VALUES ('rebuild')")
    database.execute("ANALYZE")
    database.commit()


def _pages(client: Client, parameter: str, queries: list[str]) -> Timings:
    def ask(query: str) -> None:
        wanted = {"_size": 20, "_facet": FACETS, **({parameter: query} if query else {})}
        client.get(f"/peer/records?{urlencode(wanted, doseq=True)}")

    measuring.timings(ask, queries[:3])
    return measuring.timings(ask, queries)


def _recall(database: sqlite3.Connection, condition: str, truth: Truth) -> str:
    def find(query: str, numbers: Sequence[int]) -> int:
        among = f"id IN ({', '.join(map(str, numbers))})"
        found = database.execute(f"SELECT 1 FROM records WHERE {among} AND {condition}", [query])
        return len(found.fetchall())

    return truth.recall(find)
