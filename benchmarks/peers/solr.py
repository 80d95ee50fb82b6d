"""One Solr node with CJK bigrams: the top 20, the count and our facets."""

import io
import json
import runpy
from collections.abc import Sequence
from pathlib import Path
from typing import Any
from urllib.parse import urlencode
from zipfile import ZipFile

from benchmarks import measuring
from benchmarks.corpus import Corpus, Row
from benchmarks.measuring import Client, Timings, report
from benchmarks.recall import Truth
from benchmarks.site import HERE
from catalog.support.bulk import chunks

_FACETS = ("project", "root", "theme", "type", "subject", "has_image", "year_first", "year_last")
_CONFIG = HERE.parent / "catalog/search/engines/solr/solrconfig.xml"
_WARMING = 1000


def measure(corpus: Corpus, queries: list[str], truth: Truth, ours: Timings, scratch: Path) -> None:
    (scratch / "solr").mkdir()
    cloud_class = runpy.run_path(str(HERE.parent / "scripts/solr/cloud.py"))["Cloud"]
    with cloud_class(scratch / "solr", nodes=1, java_options=["-Xmx2g"]) as cloud:
        client = Client(cloud.ports[0])
        _load(client, corpus)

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
        measuring.timings(search, corpus.queries(len(queries) + _WARMING)[len(queries) :])
        theirs = measuring.timings(search, queries)
        ratios = f"{theirs.median / ours.median:.2f}× and {theirs.p95 / ours.p95:.2f}×"
        report(
            "Solr's search, CJK bigrams", f"{theirs}, {truth.recall(find)}; we are {ratios} as fast"
        )


def _load(client: Client, corpus: Corpus) -> None:
    with ZipFile(packed := io.BytesIO(), "w") as config:
        config.write(_CONFIG, "solrconfig.xml")
        config.write(HERE / "peers/solr-schema.xml", "schema.xml")
    upload = "/solr/admin/configs?action=UPLOAD&name=peer"
    client.get(upload, packed.getvalue(), "application/octet-stream")
    client.get(
        "/solr/admin/collections?action=CREATE&name=peer&numShards=1&collection.configName=peer"
    )
    for some in chunks(enumerate(corpus, 1), 5000):
        body = json.dumps([_document(*each) for each in some], ensure_ascii=False)
        client.get("/solr/peer/update", body.encode(), "application/json")
    client.get("/solr/peer/update?commit=true")


def _document(number: int, row: Row) -> dict[str, str]:
    values = ("效能量測", "器物", f"器物:{row.subject}", "實體物件", row.subject, bool(row.image))
    pairs = zip(_FACETS, (*values, *row.years), strict=True)
    facets = {f"{name}_facet": str(value) for name, value in pairs if value is not None}
    return {"id": str(number), "title": row.title, "text": row.text, **facets}
