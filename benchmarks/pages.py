"""Whole HTTP requests, one at a time."""

import random
import re
import time
from functools import partial
from urllib.parse import quote

from benchmarks.corpus import SEED, Corpus
from benchmarks.measuring import Client, Timings, report, timings

QUERIES = 300
_RESULTS_TARGET = "target: p95 under 50 ms at 1 million, and 100 at 5 million"
_RECORD_TARGET = "target: p95 under 10 ms at 1 million"
_TOKEN = re.compile(rb"<resumptionToken[^>]*>([^<]+)<")
_PAGES_COMPARED = 5


def ask_for_results(client: Client, match: str, query: str) -> None:
    client.get(f"/search?match={match}&q={quote(query)}")


def results_page(port: int, queries: list[str]) -> Timings:
    return timings(partial(ask_for_results, Client(port), "exact"), queries)


def measure_pages(port: int, corpus: Corpus) -> None:
    queries = corpus.queries(QUERIES + 50)
    # Other queries than those timed, and over several connections, so that each worker is warm.
    for start in range(QUERIES, len(queries), 5):
        results_page(port, queries[start : start + 5])
    del queries[QUERIES:]
    report("Exact results page with facets", f"{results_page(port, queries)}; {_RESULTS_TARGET}")
    for name, lengths in (("no query", {0}), ("one character", {1}), ("longer", {2, 3, 4})):
        report(f"  {name}", str(results_page(port, [q for q in queries if len(q) in lengths])))
    client = Client(port)
    numbers = random.Random(SEED).choices(range(1, corpus.size + 1), k=QUERIES)
    taken = timings(lambda number: client.get(f"/item/{number}/"), numbers)
    report("Record page", f"{taken}; {_RECORD_TARGET}")


def measure_harvest(port: int, corpus: Corpus) -> None:
    rate, pages = harvest(port, corpus)
    report("OAI-PMH harvest", f"{rate:,.0f} records/s; {pages}")


def harvest(port: int, corpus: Corpus) -> tuple[float, str]:
    """Gives the records a second, and the times of its pages in words."""
    client, query, records, taken = Client(port), "metadataPrefix=oai_dc", 0, []
    while query:
        start = time.perf_counter()
        page = client.get(f"/oai?verb=ListRecords&{query}")
        taken.append(time.perf_counter() - start)
        records += page.count(b"<record>")
        token = _TOKEN.search(page, max(0, len(page) - 500))
        query = f"resumptionToken={quote(token[1])}" if token else ""
    if records != corpus.size:
        raise RuntimeError(f"The harvest gave {records} records of {corpus.size}.")
    first, last = (
        sorted(some)[len(some) // 2] * 1000
        for some in (taken[:_PAGES_COMPARED], taken[-_PAGES_COMPARED:])
    )
    return records / sum(taken), f"first pages {first:.0f} ms, last pages {last:.0f} ms"
