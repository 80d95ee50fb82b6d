"""A site that is imported once, and measured in many runs."""

import hashlib
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path

from benchmarks import importing
from benchmarks.corpus import Corpus
from benchmarks.measuring import Run, report
from benchmarks.site import Site
from catalog.search.engines.configured import engine
from catalog.search.errors import Unavailable
from catalog.search.index import sync


def prepare(site: Site, corpus: Corpus, scratch: Path, parts: Collection[str] = ()) -> Run | None:
    """Times the corpus's import, or brings the site that has it up to date with the code."""
    digest = hashlib.sha256(repr(corpus.originals).encode()).hexdigest()
    holds = f"{corpus.size} records from {digest}\n"
    if not site.label.exists():
        imported = importing.measure(site, corpus, scratch, parts)
        site.label.write_text(holds)
        return imported
    if site.label.read_text() != holds:
        raise SystemExit(
            f"{site.folder} holds other records. "
            "Give the --records and --size that made it, or another --site."
        )
    report("Import", f"not measured: reusing {site.folder}")
    site.run("migrate")
    if not _index_is_current():
        report("Index rebuilt", f"{site.run('rebuild_index').seconds:.1f} s")
    return None


def _index_is_current() -> bool:
    with suppress(Unavailable):
        return engine().snapshot().position == sync.latest_position()
    return False
