"""Times an import from files to searchable, beside Catmandu's mapping and Solr's load."""

import hashlib
from collections.abc import Collection, Sequence
from contextlib import suppress
from pathlib import Path
from shutil import rmtree

from benchmarks.corpus import Corpus
from benchmarks.measuring import Run, report
from benchmarks.peers import catmandu, solr
from benchmarks.site import Site
from catalog.search.engines.configured import engine
from catalog.search.errors import Unavailable
from catalog.search.index import sync

_SMALLEST_TENTH = 20_000
_TARGET_MEGABYTES = 500


def measure(
    site: Site, corpus: Corpus, scratch: Path, parts: Collection[str], people: Sequence[Path] = ()
) -> Run:
    files = corpus.write(scratch / "records")
    ours = site.fill(scratch / "records", people=people)
    report("Import", f"{ours.seconds:.1f} s, {corpus.size / ours.seconds:,.0f} rows/s")
    report("  memory of all its processes", f"{ours.megabytes} MB; target: {_TARGET_MEGABYTES}")
    _report_disk(site, sum(path.stat().st_size for path in files))
    if "again" in parts:
        again = site.import_records(scratch / "records")
        share = f"{again.seconds / ours.seconds:.2f}× the first; target: under 0.5"
        report("The unchanged file again", f"{again.seconds:.1f} s, {again.megabytes} MB, {share}")
    if "catmandu" in parts:
        _compare(ours, files, scratch)
    if "tenth" in parts and corpus.size // 10 >= _SMALLEST_TENTH:
        Corpus(corpus.originals, corpus.size // 10).write(scratch / "tenth")
        tenth = Site(scratch / "small-site").fill(scratch / "tenth")
        ratio = ours.seconds / tenth.seconds
        report("Import of a tenth", f"{tenth.seconds:.1f} s; the whole takes {ratio:.1f}× that")
    return ours


def compare_with_checkout(ours: Run, checkout: Path, scratch: Path) -> None:
    """Imports the same files with another commit's code, which runs on this one's libraries."""
    theirs = Site(scratch / "other-site", checkout.resolve()).fill(scratch / "records")
    rmtree(scratch / "other-site")
    ratio = f"ours takes {ours.seconds / theirs.seconds:.2f}× that"
    report(
        "Import by the other checkout", f"{theirs.seconds:.1f} s, {theirs.megabytes} MB; {ratio}"
    )


def _report_disk(site: Site, upload_bytes: int) -> None:
    database, index = site.megabytes("catalogue.sqlite3*"), site.megabytes("index/*/*")
    upload = upload_bytes / 2**20
    report("Disk", f"database {database:,} MB, index {index:,} MB, upload {upload:,.0f} MB")
    report("  database against the upload", f"{database / upload:.1f}×")


def _compare(ours: Run, files: list[Path], scratch: Path) -> None:
    output = scratch / "catmandu.jsonl"
    if (mapping := catmandu.convert(files, output)) is None:
        return
    target = "target: 0.65 at 1 million, 0.5 at 150,000"
    speed = f"we are {mapping / ours.seconds:.2f}× as fast"
    report("Catmandu, mapping only", f"{mapping:.1f} s; {speed}; {target}")
    if not solr.is_installed():
        report("  and Solr's load", "not measured: install a JDK and Maven")
        return
    for senders, load in solr.time_loads(catmandu.documents(output), scratch).items():
        speed = f"we are {(mapping + load) / ours.seconds:.2f}× as fast; target: over 1"
        report(
            f"  and Solr's load, {senders} at a time",
            f"{load:.1f} s more, {mapping + load:.1f} s in all; {speed}",
        )
    output.unlink()


def prepare(
    site: Site,
    corpus: Corpus,
    scratch: Path,
    parts: Collection[str] = (),
    people: Sequence[Path] = (),
) -> Run | None:
    """Fills a kept site on its first run. Later, migrates it and rebuilds an outdated index."""
    digest = hashlib.sha256(repr(corpus.originals).encode()).hexdigest()
    holds = f"{corpus.size} records from {digest}\n"
    if not site.label.exists():
        imported = measure(site, corpus, scratch, parts, people)
        site.label.write_text(holds)
        return imported
    if site.label.read_text() != holds:
        raise SystemExit(
            f"{site.folder} holds other records. "
            "Give the --records and --size that made it, or another --site."
        )
    report("Import", f"not measured: reusing {site.folder}")
    site.run("migrate")
    if not index_is_current():
        report("Index rebuilt", f"{site.run('rebuild_index').seconds:.1f} s")
    return None


def index_is_current() -> bool:
    with suppress(Unavailable):
        return engine().snapshot().position == sync.latest_position()
    return False
