"""Times results pages, record pages and a harvest, as whole HTTP requests, one at a time."""

import json
import random
import re
import subprocess
import sys
import time
from functools import partial
from urllib.parse import quote, urlencode

from benchmarks import measuring
from benchmarks.broad_queries import SENTENCE_KINDS, broad_queries
from benchmarks.corpus import SEED, Corpus
from benchmarks.measuring import Client, Timings, report, timings
from benchmarks.site import Site

QUERIES = 300
_RESULTS_TARGET = "target: p95 under 50 ms at 1 million, and 100 at 5 million"
_RECORD_TARGET = "target: p95 under 10 ms at 1 million"
_TOKEN = re.compile(rb"<resumptionToken[^>]*>([^<]+)<")
_PAGES_COMPARED = 5
_TIMED_PER_KIND = 25
_WARMING_PER_KIND = 2
_SLOWEST_SHOWN = 5
_TARGET_MILLISECONDS = 100
_TARGET_MEGABYTES = 100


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


def measure_broad(site: Site, corpus: Corpus) -> None:
    """Times the broad search's results page, and weighs the memory that it adds to a process."""
    queries = broad_queries(corpus, _WARMING_PER_KIND + _TIMED_PER_KIND)
    kinds = list(dict.fromkeys(query.kind for query in queries))
    warming, timed = (
        queries[: len(kinds) * _WARMING_PER_KIND],
        queries[len(kinds) * _WARMING_PER_KIND :],
    )
    # A new process, and only one, so that it has met no broad query and then meets them all.
    with site.serving_alone() as (port, worker):
        results_page(port, corpus.queries(QUERIES))
        before = measuring.memory(worker)
        ask = partial(ask_for_results, Client(port), "broad")
        loading = measuring.milliseconds(ask, (query.text for query in warming))
        first, again = (measuring.milliseconds(ask, (q.text for q in timed)) for _ in range(2))
        after = measuring.memory(worker)
        answered = {query for query in timed if _count(port, query.text)}

    target = f"target: p95 under {_TARGET_MILLISECONDS} ms at 1 million"
    report(f"Broad results page, {len(timed)} queries", f"{Timings.of(first)}; {target}")
    taken = dict(zip(timed, first, strict=True))

    def report_on(name: str, *chosen: str) -> None:
        if some := [query for query in timed if query.kind in chosen]:
            found = f"{len(answered.intersection(some))} of {len(some)} have results"
            report(name, f"{Timings.of(taken[query] for query in some)}; {found}")

    words = [kind for kind in kinds if kind not in SENTENCE_KINDS]
    for name, group in (("words", words), ("sentences", SENTENCE_KINDS)):
        report_on(f"  {name}", *group)
        for kind in group:
            report_on(f"    {kind}", kind)
    slowest = sorted(timed, key=taken.__getitem__, reverse=True)[:_SLOWEST_SHOWN]
    report("  slowest", ", ".join(f"{query.text} {taken[query]:.0f} ms" for query in slowest))
    report("  asked a second time", str(Timings.of(again)))
    report("  slowest in a new process", f"{max(loading):,.0f} ms")
    report("Dictionaries", f"{_size_of_dictionaries()} MB; target: under {_TARGET_MEGABYTES} MB")
    report("Web process", f"{before.own} MB after exact searches, {after.own} after broad")
    report("  with mapped files", f"{before.whole} MB, then {after.whole}")


def _size_of_dictionaries() -> int:
    """`serve` loads them before its first request, so they are weighed in another process."""
    script = (
        "import os, django; django.setup();"
        "from benchmarks.measuring import memory; from catalog.search.vocabulary import lexicon;"
        "before = memory(os.getpid()).own; lexicon.load(); print(memory(os.getpid()).own - before)"
    )
    return int(subprocess.check_output([sys.executable, "-c", script]))


def _count(port: int, query: str) -> int:
    asked = urlencode({"q": query, "match": "broad", "per_page": 1})
    return int(json.loads(Client(port).get(f"/api/records?{asked}"))["count"])
