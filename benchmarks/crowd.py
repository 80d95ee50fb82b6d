"""Many clients at once, while a batch is published."""

import csv
import http.client
import json
import random
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from itertools import islice
from pathlib import Path
from threading import Event
from typing import NamedTuple
from urllib.parse import quote

from benchmarks.corpus import Corpus, Row
from benchmarks.measuring import Client, report
from benchmarks.site import Site

_CLIENTS = 32
_SECONDS = 60
_CHANGED = 20_000
_MARK = "revisedzq"


class Crowded(NamedTuple):
    # Requests a second.
    rate: float
    # The seconds that the publish took.
    publishing: float


def measure(site: Site, port: int, corpus: Corpus, scratch: Path, label: str = "") -> Crowded:
    changed = min(_CHANGED, corpus.size)
    with (scratch / "revised.csv").open("w", encoding="utf-8", newline="") as file:
        rows = (row._replace(title=f"{row.title} {_MARK}") for row in islice(corpus, changed))
        csv.writer(file).writerows([Row._fields, *rows])
    batch = site.stage(scratch / "revised.csv")
    ended = Event()
    with ThreadPoolExecutor(_CLIENTS) as pool:
        clients = [pool.submit(_visit, port, corpus, changed, n, ended) for n in range(_CLIENTS)]
        start = time.monotonic()
        try:
            publishing = site.run("publish_batch", batch).seconds
            time.sleep(max(5, _SECONDS - (time.monotonic() - start)))
        finally:
            ended.set()
        seen = sum((client.result() for client in clients), Counter[str]())
    seconds = time.monotonic() - start
    answered = f"{seen['requests']:,} requests in {seconds:.0f} s; it took {publishing:.1f} s"
    report(f"{label}{_CLIENTS} clients, a publish", answered)
    states = ", ".join(f"{name} {seen[name]:,}" for name in ("before", "after", "half-published"))
    report(f"  of {changed:,} changed records", f"errors {seen['errors']}; states seen: {states}")
    return Crowded(seen["requests"] / seconds, publishing)


def _visit(port: int, corpus: Corpus, changed: int, seed: int, ended: Event) -> Counter[str]:
    client, chance, seen = Client(port), random.Random(seed), Counter[str]()
    queries = corpus.queries(100)
    while not ended.is_set():
        try:
            client.get(f"/search?match=exact&q={quote(chance.choice(queries))}")
            client.get(f"/item/{chance.randint(1, changed)}/")
            marked, everything = (
                json.loads(client.get(f"/api/records?q={query}"))
                for query in (f"%22{_MARK}%22", "")
            )
        except (OSError, http.client.HTTPException):
            seen["errors"] += 1
            client = Client(port)
            continue
        revised = {_MARK in each["lines"][0]["value"] for each in everything["results"]}
        is_whole = everything["count"] == corpus.size and len(revised) == 1
        state = {0: "before", changed: "after"}.get(marked["count"]) if is_whole else None
        seen.update({"requests": 4, state or "half-published": 1})
    return seen
