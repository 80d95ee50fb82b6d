"""Our results page beside Datasette's, and our search alone beside Solr's."""

from collections.abc import Collection, Sequence
from importlib.util import find_spec
from pathlib import Path

from benchmarks import measuring, pages
from benchmarks.corpus import Corpus, Truth
from benchmarks.measuring import Timings, report
from benchmarks.peers import datasette, solr
from catalog import search
from catalog.search.clauses import Terms, all_of
from catalog.search.engines.base import Request
from catalog.search.index import recovery
from catalog.search.index.recovery import Reader
from catalog.search.query.interpretation import attempts

# Datasette takes seconds a page at a million records.
_DATASETTE_QUERIES = 40
_TARGET = "target: no slower than Solr's at the median, and faster at p95"


def measure_alone(corpus: Corpus) -> tuple[list[str], Truth, Timings]:
    """Gives the queries, their truth and our times, for the peers."""
    queries = corpus.queries(pages.QUERIES)
    truth = Truth(corpus, queries[:100])
    measuring.timings(_search, corpus.queries(pages.QUERIES + solr.WARMING)[pages.QUERIES :])
    alone = measuring.timings(_search, queries)
    report("Our search alone", f"{alone}, {truth.recall(_find)}; {_TARGET}")
    return queries, truth, alone


def measure(port: int, corpus: Corpus, scratch: Path, peers: Collection[str]) -> None:
    queries, truth, alone = measure_alone(corpus)
    if "solr" in peers and solr.is_installed():
        solr.measure(corpus, queries, truth, alone, scratch)
    elif "solr" in peers:
        report("Solr", "not measured: install a JDK and Maven")
    if "datasette" in peers and find_spec("datasette"):
        few = queries[:_DATASETTE_QUERIES]
        report(f"Our page, {len(few)} queries", str(page := pages.results_page(port, few)))
        datasette.measure(corpus, few, truth, page, scratch)
    elif "datasette" in peers:
        report("Datasette", "not measured: install requirements-benchmarks.txt")


def _search(query: str) -> None:
    search.search(search.SearchState(query, match="exact"))


def _find(query: str, numbers: Sequence[int]) -> int:
    def count(index: Reader) -> int:
        exact = next(attempts(search.SearchState(query, match="exact"), {}, index))
        return index.search(Request(all_of(exact.clause, Terms("number", tuple(numbers))))).total

    return recovery.read(count)
