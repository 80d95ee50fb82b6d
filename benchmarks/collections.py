"""Adds a whole with very many parts to a site, and times the pages of its tree."""

import csv
import json
import random
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.corpus import SEED
from benchmarks.measuring import Client, report, timings
from benchmarks.site import Site

SIBLINGS = 20_000
_PAGES, _WARMING = 200, 20
_TARGET = "target: p95 under 100 ms at 1 million"
_MAPPING = """\
format = 1
project = { slug = "tree", name = "卷宗", institution = "示範館" }
record = { key = "{編號}", parent = "{上層}", within = ["{全宗}"] }
rule = [
    { element = "title", field = "題名" },
    { element = "identifier", field = "編號" },
    { element = "type", default = "文字" },
    { element = "subject", default = "公文" },
    { element = "format", default = "紙" },
    { element = "publisher", default = "示範館" },
    { element = "rights", default = "示範館" },
]
"""


def measure_tree(site: Site, siblings: int = SIBLINGS) -> None:
    """Leaves the site as it found it, but for its withdrawn records. Run it after the harvest."""
    with TemporaryDirectory() as folder:
        mapping, records = Path(folder, "tree.toml"), Path(folder, "tree.csv")
        mapping.write_text(_MAPPING, encoding="utf-8")
        with records.open("w", encoding="utf-8", newline="") as file:
            rows = ((f"p{n}", f"第{n}號公文", "whole", "") for n in range(siblings))
            csv.writer(file).writerows(
                [("編號", "題名", "上層", "全宗"), ("whole", "公文類纂", "", "總務"), *rows]
            )
        site.run("load_mapping", mapping)
        start = time.perf_counter()
        site.run("import_records", "tree", records, "--publish", "--strict")
        report(f"Import of {siblings:,} siblings", f"{time.perf_counter() - start:.1f} s")
    with site.serving() as port:
        _measure_pages(Client(port), siblings)
    site.run("undo_batch", site.last_batch())


def _measure_pages(client: Client, siblings: int) -> None:
    (whole,) = json.loads(client.get("/api/records?project=tree&sort=order&per_page=1"))["results"]
    if whole["parts"] != siblings:
        raise RuntimeError(f"The whole has {whole['parts']} parts of {siblings}.")
    number = whole["number"]
    parts = random.Random(SEED).choices(range(number + 1, number + siblings), k=_PAGES + _WARMING)
    for name, paths in {
        f"Page among {siblings:,} siblings": [f"/item/{each}/" for each in parts],
        "  their whole's page": [f"/item/{number}/"] * len(parts),
        "  further siblings": [f"/projects/tree/tree?after={each}" for each in parts],
        "  all of them, in order": [
            f"/search?part_of={number}&sort=order&page={1 + each % 50}" for each in parts
        ],
    }.items():
        timings(client.get, paths[:_WARMING])
        report(name, f"{timings(client.get, paths[_WARMING:])}; {_TARGET}")
