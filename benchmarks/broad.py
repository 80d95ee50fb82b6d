"""The broad search's results page, and the memory that it adds to a web process."""

import json
import subprocess
import sys
from functools import partial
from urllib.parse import urlencode

from benchmarks import measuring, pages
from benchmarks.broad_queries import broad_queries
from benchmarks.corpus import Corpus
from benchmarks.measuring import Client, Timings, report
from benchmarks.site import Site

_TIMED_PER_KIND = 25
_WARMING_PER_KIND = 2
_SLOWEST_SHOWN = 5
_TARGET_MILLISECONDS = 75
_TARGET_MEGABYTES = 100


def measure(site: Site, corpus: Corpus) -> None:
    queries = broad_queries(corpus, _WARMING_PER_KIND + _TIMED_PER_KIND)
    kinds = list(dict.fromkeys(query.kind for query in queries))
    warming, timed = (
        queries[: len(kinds) * _WARMING_PER_KIND],
        queries[len(kinds) * _WARMING_PER_KIND :],
    )
    # A new process, and only one, so that it has met no broad query and then meets them all.
    with site.serving_alone() as (port, worker):
        pages.results_page(port, corpus.queries(pages.QUERIES))
        before = measuring.memory(worker)
        ask = partial(pages.ask_for_results, Client(port), "broad")
        loading = measuring.milliseconds(ask, (query.text for query in warming))
        first, again = (measuring.milliseconds(ask, (q.text for q in timed)) for _ in range(2))
        after = measuring.memory(worker)
        answered = {query for query in timed if _count(port, query.text)}

    target = f"target: p95 under {_TARGET_MILLISECONDS} ms at 1 million"
    report(f"Broad results page, {len(timed)} queries", f"{Timings.of(first)}; {target}")
    taken = dict(zip(timed, first, strict=True))
    for kind in kinds:
        if some := [query for query in timed if query.kind == kind]:
            found = f"{len(answered.intersection(some))} of {len(some)} have results"
            report(f"  {kind}", f"{Timings.of(taken[query] for query in some)}; {found}")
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
