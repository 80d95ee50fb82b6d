"""From files to published and searchable, beside Catmandu's mapping alone."""

from pathlib import Path

from benchmarks.corpus import Corpus
from benchmarks.measuring import Run, report
from benchmarks.peers import catmandu
from benchmarks.site import Site

_SMALLEST_TENTH = 20_000


def measure_alone(site: Site, corpus: Corpus, scratch: Path) -> Run:
    corpus.write(scratch / "records")
    ours = site.fill(scratch / "records")
    rate = corpus.size / ours.seconds
    report("Import", f"{ours.seconds:.1f} s, {rate:,.0f} rows/s, {ours.megabytes} MB resident")
    sizes = {"database": "catalogue.sqlite3*", "index": "index/*/*", "upload": "uploads/*/*/*"}
    report("Disk", ", ".join(f"{name} {site.megabytes(at):,} MB" for name, at in sizes.items()))
    return ours


def measure(site: Site, corpus: Corpus, scratch: Path) -> None:
    ours = measure_alone(site, corpus, scratch)
    catmandu.measure(corpus, corpus.size / ours.seconds, scratch)

    if corpus.size // 10 >= _SMALLEST_TENTH:
        Corpus(corpus.originals, corpus.size // 10).write(scratch / "tenth")
        tenth = Site(scratch / "small-site").fill(scratch / "tenth")
        ratio = ours.seconds / tenth.seconds
        report("Import of a tenth", f"{tenth.seconds:.1f} s; the whole takes {ratio:.1f}× that")
