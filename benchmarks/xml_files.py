"""Times imports of XML files with one record each, here and in an earlier release.

Run it as `python -m benchmarks.xml_files`.
"""

import os
import shutil
import subprocess
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING
from xml.sax.saxutils import escape

import django

from benchmarks.measuring import report, run
from benchmarks.site import HERE, PROJECT, Site

if TYPE_CHECKING:
    from benchmarks.corpus import Corpus, Row

_RELEASE = "89df442"
_COUNT_PUBLISHED = "from catalog.models import Record; print(Record.objects.public().count())"
_PASSTHROUGH = f"""format = 1
project = {{ slug = "{PROJECT}", name = "效能量測", institution = "示範博物館" }}
file = {{ passthrough = true }}
"""


def _arguments() -> Namespace:
    parser = ArgumentParser("python -m benchmarks.xml_files", description=__doc__)
    parser.add_argument("--records", type=Path, help="a folder of real records; default: generated")
    parser.add_argument("--mapping", type=Path, help="their mapping; default: FOLDER.toml")
    parser.add_argument("--size", type=int, default=20_000, help="how many files")
    parser.add_argument("--rounds", type=int, default=1, help="imports of each; the median counts")
    parser.add_argument(
        "--against", default=_RELEASE, help=f"a checkout or a git revision; default: {_RELEASE}"
    )
    options = parser.parse_args()
    if min(options.size, options.rounds) < 1:
        parser.error("--size and --rounds must be at least 1")
    return options


def main() -> None:
    options = _arguments()
    with TemporaryDirectory(prefix="unioncat-benchmark-") as scratch:
        # Never a real site's database or index.
        for name in ("DATABASE_URL", "UNIONCAT_SOLR_URL", "UNIONCAT_BASE_URL"):
            os.environ.pop(name, None)
        os.environ.update(UNIONCAT_DATA=scratch, DJANGO_SETTINGS_MODULE="unioncat.settings")
        django.setup()
        _measure(options, Path(scratch))


def _measure(options: Namespace, scratch: Path) -> None:
    # Django must be set up before this can be imported.
    from benchmarks.corpus import Corpus, generated_rows, real_rows

    checkouts = [HERE.parent, _checkout(options.against, scratch)]
    # An installed release has its bytecode, so neither is timed while it is compiled.
    packages = [
        each / name
        for each in checkouts
        for name in ("catalog", "importers", "workbench", "unioncat")
    ]
    run([sys.executable, "-m", "compileall", "-q", *packages])
    if folder := options.records:
        rows = real_rows(folder, options.mapping or folder.with_suffix(".toml"))
    else:
        rows = generated_rows()
    size = options.size
    # From all over the records, since a museum lists like with like.
    corpus = Corpus(rows[:: max(1, len(rows) // size)], size)
    report("Files", f"{size:,} of one record each, on {os.cpu_count()} cores")
    for name, files, mapping in _deliveries(corpus, scratch):
        rounds = [
            [_seconds(each, files, mapping, size, scratch) for each in checkouts]
            for _ in range(options.rounds)
        ]
        ours, theirs = map(median, zip(*rounds, strict=True))
        rates = f"{size / ours:,.0f} a second; {options.against}: {size / theirs:,.0f}"
        report(name, f"{ours:.1f} s, {rates}; {theirs / ours:.2f} times as fast")


def _checkout(against: str, scratch: Path) -> Path:
    if Path(against, "manage.py").is_file():
        return Path(against).resolve()
    archive = scratch / "release.zip"
    command = ["git", "-C", str(HERE.parent), "archive", "--output", str(archive), against]
    if subprocess.run(command, check=False).returncode:
        sys.exit(f"{against} is neither a checkout of unioncat nor a revision of this one.")
    shutil.unpack_archive(archive, scratch / "release")
    return scratch / "release"


def _deliveries(corpus: "Corpus", scratch: Path) -> Iterator[tuple[str, Path, Path]]:
    """Each one's name, its folder or zip, and its mapping."""
    for encoding in ("UTF-8", "Big5"):
        (folder := scratch / f"own-{encoding}").mkdir()
        for number, row in enumerate(corpus, 1):
            content = _document(row, encoding).encode(encoding, "xmlcharrefreplace")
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


def _document(row: "Row", encoding: str) -> str:
    fields = [f"  <{name}>{escape(value)}</{name}>" for name, value in row._asdict().items()]
    declaration = f'<?xml version="1.0" encoding="{encoding}"?>'
    return "\r\n".join([declaration, "<object>", *fields, "</object>", ""])


def _seconds(checkout: Path, files: Path, mapping: Path, size: int, scratch: Path) -> float:
    """Of the one command that goes from the files to published and searchable, on a new site."""
    folder = scratch / "xml-site"
    command = [sys.executable, checkout / "manage.py"]
    environment = {**os.environ, "UNIONCAT_DATA": str(folder)}
    run([*command, "migrate"], env=environment)
    run([*command, "load_mapping", mapping], env=environment)
    timed = run(
        [*command, "import_records", PROJECT, files, "--publish", "--strict"], env=environment
    )
    counting = [*map(str, command), "shell", "--no-imports", "--command", _COUNT_PUBLISHED]
    if (published := int(subprocess.check_output(counting, env=environment))) != size:
        sys.exit(f"{checkout} published {published:,} records from {size:,} files.")
    shutil.rmtree(folder)
    return timed.seconds


if __name__ == "__main__":
    main()
