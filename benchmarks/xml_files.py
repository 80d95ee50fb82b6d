"""Times imports of XML files that hold one record each."""

import shutil
from collections.abc import Iterator
from pathlib import Path
from xml.sax.saxutils import escape

from benchmarks.corpus import Corpus, Row
from benchmarks.measuring import report
from benchmarks.site import HERE, PROJECT, Site

_MOST_FILES = 20_000
_PASSTHROUGH = f"""format = 1
project = {{ slug = "{PROJECT}", name = "效能量測", institution = "示範博物館" }}
file = {{ passthrough = true }}
"""


def measure(records: Corpus, scratch: Path) -> None:
    rows, size = records.originals, min(records.size, _MOST_FILES)
    # From all over the records, since a museum lists like with like.
    corpus = Corpus(rows[:: max(1, len(rows) // size)], size)
    for name, files, mapping in _deliveries(corpus, scratch):
        site = Site(scratch / "xml-site")
        seconds = site.fill(files, mapping).seconds
        if (published := site.published()) != size:
            raise RuntimeError(f"{published:,} records were published from {size:,} files.")
        report(name, f"{size:,} files in {seconds:.1f} s, {size / seconds:,.0f} a second")
        shutil.rmtree(site.folder)


def _deliveries(corpus: Corpus, scratch: Path) -> Iterator[tuple[str, Path, Path]]:
    """Each one's name, its folder or zip, and its mapping."""
    for encoding in ("UTF-8", "Big5"):
        (folder := scratch / f"own-{encoding}").mkdir()
        for number, row in enumerate(corpus, 1):
            content = document(row, encoding).encode(encoding, "xmlcharrefreplace")
            (folder / f"{number}.xml").write_bytes(content)
        yield f"A folder of XML, {encoding}", folder, HERE / "mapping.toml"

    (passthrough := scratch / "passthrough.toml").write_text(_PASSTHROUGH, "utf-8")
    site = Site(scratch / "exporting-site")
    corpus.write(scratch / "to-export")
    site.fill(scratch / "to-export")
    export = ("export_records", PROJECT, "--format", "dacatalog", "--strict")
    for encoding in ("UTF-8", "Big5"):
        archive = scratch / f"dacatalog-{encoding}.zip"
        site.run(*export, "--encoding", encoding, "--output", archive)
        yield f"A zip of DACatalog, {encoding}", archive, passthrough


def document(row: Row, encoding: str) -> str:
    fields = [f"  <{name}>{escape(value)}</{name}>" for name, value in row._asdict().items()]
    declaration = f'<?xml version="1.0" encoding="{encoding}"?>'
    return "\r\n".join([declaration, "<object>", *fields, "</object>", ""])
