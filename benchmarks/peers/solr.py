"""One Solr node with CJK bigrams: its load, and the top 20, the count and our facets."""

import io
import json
import os
import runpy
import shutil
import time
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from urllib.parse import urlencode
from zipfile import ZipFile

from benchmarks import measuring
from benchmarks.corpus import Corpus, Row, Truth
from benchmarks.measuring import Client, Timings, report
from benchmarks.site import HERE
from catalog.support.bulk import chunks

_FACETS = ("project", "root", "theme", "type", "subject", "has_image", "year_first", "year_last")
WARMING = 1000
_BATCH = 5000
_WARMING_BATCHES = 10


def is_installed() -> bool:
    return bool(shutil.which("mvn") and shutil.which("javac"))


def cloud(folder: Path, nodes: int) -> Any:
    """Nodes with Solr's own choice of garbage collector, and a 2 GB heap each."""
    folder.mkdir()
    cloud_class = runpy.run_path(str(HERE.parent / "scripts/solr/cloud.py"))["Cloud"]
    return cloud_class(folder, nodes, java_options=["-Xms2g", "-Xmx2g", "-XX:+UseG1GC"])


def measure(corpus: Corpus, queries: list[str], truth: Truth, ours: Timings, scratch: Path) -> None:
    with cloud(scratch / "solr", nodes=1) as running:
        client = Client(port := running.ports[0])
        _create(port, "peer")
        for batch in _batches(document(*each) for each in enumerate(corpus, 1)):
            _send(port, "peer", batch)
        _commit(port, "peer")

        def ask(query: str, **more: object) -> Any:
            wanted = {"q": f'"{query}"' if query else "*:*", "defType": "edismax", "rows": 20}
            wanted |= {"qf": "title^4 text", **more}
            return json.loads(client.get(f"/solr/peer/select?{urlencode(wanted, doseq=True)}"))

        def search(query: str) -> None:
            ask(query, facet="true", **{"facet.field": [f"{name}_facet" for name in _FACETS]})

        def find(query: str, numbers: Sequence[int]) -> int:
            among = "{!terms f=id}" + ",".join(map(str, numbers))
            return int(ask(query, fq=among, rows=0)["response"]["numFound"])

        # Other queries than those timed, until the JVM has compiled its hot code.
        measuring.timings(search, corpus.queries(len(queries) + WARMING)[len(queries) :])
        theirs = measuring.timings(search, queries)
        ratios = f"{theirs.median / ours.median:.2f}× and {theirs.p95 / ours.p95:.2f}×"
        report(
            "Solr's search, CJK bigrams", f"{theirs}, {truth.recall(find)}; we are {ratios} as fast"
        )


def time_loads(documents: Iterable[dict[str, str]], scratch: Path) -> dict[int, float]:
    """The seconds until all is searchable, by how many batches are sent at a time.

    The batches are written beforehand, so that only Solr's own work is timed.
    """
    taken = {}
    with TemporaryDirectory(dir=scratch) as folder:
        batches: list[Path] = []
        for body in _batches(documents):
            batches.append(Path(folder, f"{len(batches)}.json"))
            batches[-1].write_bytes(body)
        with cloud(Path(folder, "solr"), nodes=1) as running:
            port = running.ports[0]
            # A library's Solr has been running, so its hot code is compiled.
            _create(port, "warming")
            for path in batches[:_WARMING_BATCHES]:
                _send_file(port, "warming", path)
            _commit(port, "warming")
            for senders in sorted({1, os.cpu_count() or 1}):
                _create(port, name := f"load{senders}")
                start = time.perf_counter()
                with ThreadPoolExecutor(senders) as pool:
                    list(pool.map(partial(_send_file, port, name), batches))
                _commit(port, name)
                taken[senders] = time.perf_counter() - start
                Client(port).get(f"/solr/admin/collections?action=DELETE&name={name}")
    return taken


def _create(port: int, name: str) -> None:
    with ZipFile(packed := io.BytesIO(), "w") as config:
        config.write(HERE / "peers/solr-config.xml", "solrconfig.xml")
        config.write(HERE / "peers/solr-schema.xml", "schema.xml")
    client, upload = Client(port), f"/solr/admin/configs?action=UPLOAD&name={name}"
    client.get(upload, packed.getvalue(), "application/octet-stream")
    wanted = {"action": "CREATE", "name": name, "numShards": 1, "collection.configName": name}
    client.get(f"/solr/admin/collections?{urlencode(wanted)}")


def _batches(documents: Iterable[dict[str, str]]) -> Iterator[bytes]:
    return (json.dumps(some, ensure_ascii=False).encode() for some in chunks(documents, _BATCH))


def _send_file(port: int, name: str, path: Path) -> None:
    _send(port, name, path.read_bytes())


def _send(port: int, name: str, batch: bytes) -> None:
    Client(port).get(f"/solr/{name}/update", batch, "application/json")


def _commit(port: int, name: str) -> None:
    Client(port).get(f"/solr/{name}/update?commit=true")


def document(number: int, row: Row) -> dict[str, str]:
    values = ("效能量測", "器物", f"器物:{row.subject}", "實體物件", row.subject, bool(row.image))
    pairs = zip(_FACETS, (*values, *row.years), strict=True)
    facets = {f"{name}_facet": str(value) for name, value in pairs if value is not None}
    return {"id": str(number), "title": row.title, "text": row.text, **facets}
