"""PostgreSQL with SolrCloud, on loopback, against the embedded default in the same run."""

import random
import subprocess
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from urllib.parse import quote

import psycopg

from benchmarks import crowd, measuring, pages
from benchmarks.broad_queries import broad_queries
from benchmarks.corpus import SEED, Corpus
from benchmarks.measuring import Client, Run, Timings, report
from benchmarks.peers import solr
from benchmarks.site import HERE, PROJECT, Site

# Until the JVM has compiled its hot code.
_WARMING = 1000
_WARMING_RECORDS = 50_000
_BROAD_PER_KIND = 25
_SMALL_BATCH = 300


@contextmanager
def filled_site(
    corpus: Corpus, scratch: Path, shards: int, replicas: int, embedded: Run | None
) -> Iterator[Site]:
    """A site with servers of its own. Two shards, or more, share two nodes."""
    nodes = max(replicas, min(shards, 2))
    report("PostgreSQL and SolrCloud", f"nodes {nodes}, shards {shards}, replicas {replicas}")
    layout = ("--shards", shards, "--replicas", replicas)
    if not (records := scratch / "records").exists():
        corpus.write(records)
    with _postgresql() as database, solr.cloud(scratch / "cloud", nodes) as cloud:
        # A library's Solr has been running, so its hot code is compiled.
        Corpus(corpus.originals, min(corpus.size, _WARMING_RECORDS)).write(scratch / "warming")
        warming = Site(scratch / "warming-site", UNIONCAT_SOLR_URL=cloud.url("warming"))
        site = Site(scratch / "cluster", DATABASE_URL=database, UNIONCAT_SOLR_URL=cloud.url("site"))
        for each in (warming, site):
            each.run("migrate")
            each.run("create_collection", *layout)
        warming.fill(scratch / "warming")
        run = site.fill(records)
        ratio = f"; {_against(run.seconds / embedded.seconds)}" if embedded else ""
        report("  import", f"{run.seconds:.1f} s, {run.megabytes} MB without the servers{ratio}")
        with psycopg.connect(database) as connection:
            ((size,),) = connection.execute("SELECT pg_database_size(current_database())")
        index = Site(scratch / "cloud").megabytes("node*/site_*/data/index*/*") // replicas
        report("  disk", f"database {size // 2**20:,} MB, index {index:,} MB for each replica")
        yield site


@contextmanager
def _postgresql() -> Iterator[str]:
    """It lasts until its command's input is closed."""
    script = str(HERE.parent / "scripts/with-postgresql")
    command = [script, "--durable", "sh", "-c", 'echo "$DATABASE_URL"; cat']
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        if not (process.stdout and (url := process.stdout.readline().strip())):
            raise SystemExit("PostgreSQL did not start.")
        yield url.decode()


def measure_small_batch(cluster: Site, embedded: Site, corpus: Corpus, scratch: Path) -> None:
    """Straight after the import, when PostgreSQL's statistics are at their least true."""
    rows = [row._replace(title=row.title[::-1]) for row in islice(corpus, _SMALL_BATCH)]
    Corpus(rows, len(rows)).write(small := scratch / "small-batch")
    ours, usual = (
        site.run("import_records", PROJECT, small).seconds for site in (cluster, embedded)
    )
    report(f"  staging {len(rows)} rows after it", f"{ours:.1f} s; {_against(ours / usual)}")


def measure(
    cluster: Site, embedded: Site, corpus: Corpus, scratch: Path, parts: Collection[str]
) -> None:
    with cluster.serving() as port, embedded.serving() as embedded_port:
        ports = port, embedded_port
        if "pages" in parts:
            queries = corpus.queries(pages.QUERIES + _WARMING)
            paths = [f"/search?match=exact&q={quote(query)}" for query in queries]
            _compare("exact results page", ports, paths[pages.QUERIES :], paths[: pages.QUERIES])
            numbers = random.Random(SEED).choices(range(1, corpus.size + 1), k=len(paths))
            paths = [f"/item/{number}/" for number in numbers]
            _compare("record page", ports, paths[pages.QUERIES :], paths[: pages.QUERIES])
        if "broad" in parts:
            broad = broad_queries(corpus, 2 * _BROAD_PER_KIND)
            paths = [f"/search?match=broad&q={quote(query.text)}" for query in broad]
            half = len(paths) // 2
            _compare("broad results page", ports, paths[:half], paths[half:])
        if "harvest" in parts:
            rate, embedded_rate = (pages.harvest(each, corpus)[0] for each in ports)
            report("  harvest", f"{rate:,.0f} records/s; {_against(embedded_rate / rate)}")
        if "crowd" in parts:
            usual = crowd.measure(embedded, embedded_port, corpus, scratch, "  embedded: ")
            ours = crowd.measure(cluster, port, corpus, scratch, "  cluster: ")
            report("  a request in the crowd", _against(usual.rate / ours.rate))
            report("  the publish in the crowd", _against(ours.publishing / usual.publishing))


def _compare(name: str, ports: Sequence[int], warming: list[str], timed: list[str]) -> None:
    """The sites take turns, so that the machine's changes of speed fall on both."""
    for port in ports:
        # Over several connections, so that each worker is warm.
        for start in range(0, len(warming), 5):
            measuring.milliseconds(Client(port).get, warming[start : start + 5])
    clients = [Client(port) for port in ports]
    taken = [[measuring.milliseconds(each.get, [path])[0] for each in clients] for path in timed]
    ours, usual = (Timings.of(column) for column in zip(*taken, strict=True))
    ratios = _against(ours.median / usual.median, ours.p95 / usual.p95)
    report(f"  {name}", f"{ours}; {ratios} ({usual})")


def _against(*ratios: float) -> str:
    return f"{' and '.join(f'{ratio:.2f}×' for ratio in ratios)} the embedded default's time"
