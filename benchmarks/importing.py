"""From files to published and searchable, beside Catmandu's mapping alone."""

import shutil
from pathlib import Path

from benchmarks import measuring
from benchmarks.corpus import Corpus
from benchmarks.measuring import report
from benchmarks.site import HERE, Site

_SMALLEST_TENTH = 20_000
# Catmandu keeps nothing from row to row, so its rate does not depend on the size.
_CATMANDU_ROWS = 200_000


def measure(site: Site, corpus: Corpus, scratch: Path) -> None:
    corpus.write(scratch / "records")
    ours = site.fill(scratch / "records")
    rate = corpus.size / ours.seconds
    report("Import", f"{ours.seconds:.1f} s, {rate:,.0f} rows/s, {ours.megabytes} MB resident")
    sizes = {"database": "catalogue.sqlite3*", "index": "index/*/*", "upload": "uploads/*/*/*"}
    report("Disk", ", ".join(f"{name} {site.megabytes(at):,} MB" for name, at in sizes.items()))

    if shutil.which("catmandu"):
        some = Corpus(corpus.originals, min(corpus.size, _CATMANDU_ROWS))
        with some.write(scratch / "catmandu")[0].open("rb") as file:
            fix = ["--fix", HERE / "peers/catmandu.fix", "--line_delimited", 1]
            theirs = measuring.run(["catmandu", "convert", "CSV", "to", "JSON", *fix], stdin=file)
        their_rate = some.size / theirs.seconds
        report(
            "Catmandu, mapping only", f"{their_rate:,.0f} rows/s; we are {rate / their_rate:.2f}×"
        )
    else:
        report("Catmandu", "not measured: install libcatmandu-perl")

    if corpus.size // 10 >= _SMALLEST_TENTH:
        Corpus(corpus.originals, corpus.size // 10).write(scratch / "tenth")
        tenth = Site(scratch / "small-site").fill(scratch / "tenth")
        ratio = ours.seconds / tenth.seconds
        report("Import of a tenth", f"{tenth.seconds:.1f} s; the whole takes {ratio:.1f}× that")
