"""Prepares a scan of 100 megapixels, and times its tiles, on a site of its own."""

import json
import random
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from urllib.parse import urlsplit

from benchmarks import measuring
from benchmarks.measuring import Client, Timings, report
from benchmarks.site import Site
from catalog.files.decoding import vips
from catalog.files.iiif import service_path
from catalog.files.iiif.parameters import TILE

_WIDTH, _HEIGHT = 12_500, 8_000
_MAPPING = """
format = 1
project = { slug = "scans", name = "掃描", institution = "示範博物館", image_size = "full" }
record = { key = "{file}", image = "{file}" }
rule = [
    { element = "title", field = "file" },
    { element = "identifier", field = "file" },
    { element = "subject", default = "地圖" },
    { element = "type", label = "型式", default = "靜態圖像" },
    { element = "format", default = "1" },
    { element = "publisher", default = "示範博物館" },
    { element = "rights", default = "示範博物館" },
]
"""


def measure(scratch: Path) -> None:
    for suffix in ("tif", "jpg"):
        delivery, site = scratch / f"scan-{suffix}", Site(scratch / f"site-{suffix}")
        _deliver(delivery, f"scan.{suffix}")
        (mapping := scratch / "scans.toml").write_text(_MAPPING, encoding="utf-8")
        site.run("migrate")
        site.run("load_mapping", mapping)
        kept = site.run("import_records", "scans", delivery, "--publish")
        report(f"100-megapixel {suffix}: import", f"{kept.seconds:.1f} s, {kept.megabytes} MB")
        with site.serving_alone() as (port, worker):
            _measure_service(port, worker)


def _deliver(folder: Path, name: str) -> None:
    """Clouds with grain, since a flat picture would be too easy to compress."""
    image = vips().Image
    clouds = [image.perlin(500, 320, cell_size=20, uchar=True, seed=seed) for seed in range(3)]
    grain = image.gaussnoise(499, 499, mean=0, sigma=8, seed=1).copy_memory()
    scan = clouds[0].bandjoin(clouds[1:]).copy_memory().resize(_WIDTH / 500, kernel="linear")
    scan += grain.embed(0, 0, _WIDTH, _HEIGHT, extend="repeat")
    folder.mkdir()
    scan.cast("uchar").copy(interpretation="srgb").write_to_file(str(folder / name))
    (folder / "records.csv").write_text(f"file,note\n{name},\n")


def _measure_service(port: int, worker: int) -> None:
    client = Client(port)
    (image,) = json.loads(client.get("/api/records/1"))["images"]
    service = service_path(1, Path(urlsplit(image).path).name)
    factors = json.loads(client.get(f"{service}/info.json"))["tiles"][0]["scaleFactors"]
    tiles = [
        f"{service}/{left},{top},{step},{step}/{TILE},{TILE}/0/default.jpg"
        for step in (TILE * factor for factor in factors)
        for left in range(0, _WIDTH - step, step)
        for top in range(0, _HEIGHT - step, step)
    ]
    pages = []
    with ThreadPoolExecutor() as pool:
        first = pool.submit(measuring.milliseconds, Client(port).get, tiles[:1])
        while not first.done():
            pages += measuring.milliseconds(client.get, ["/item/1/"])
            time.sleep(0.05)
    seconds = first.result()[0] / 1000
    report("  Pyramid", f"{seconds:.1f} s, {measuring.peak_megabytes(worker)} MB for the worker")
    report("  Record page meanwhile", str(Timings.of(pages)))
    report("  Warm tile", str(measuring.timings(client.get, random.Random(1).sample(tiles, 300))))
    (largest,) = measuring.milliseconds(client.get, [f"{service}/full/max/90/default.jpg"])
    peak = measuring.peak_megabytes(worker)
    report("  Largest answer", f"{largest / 1000:.1f} s, {peak} MB for the worker")
