"""Catmandu, mapping the same rows from CSV to JSON."""

import shlex
import shutil
import subprocess
from pathlib import Path

from benchmarks import measuring
from benchmarks.corpus import Corpus
from benchmarks.measuring import report
from benchmarks.site import HERE

# Catmandu keeps nothing from row to row, so its rate does not depend on the size.
_MOST_ROWS = 200_000
_FAST_PARSER = "Text::CSV_XS"


def measure(corpus: Corpus, our_rate: float, scratch: Path) -> None:
    if not (program := shutil.which("catmandu")):
        report("Catmandu", "not measured: install libcatmandu-perl and libtext-csv-xs-perl")
        return
    # Without it Catmandu silently falls back on a parser in pure Perl, several times slower.
    if (parser := _csv_parser(program)) != _FAST_PARSER:
        cause = f"it reads CSV with {parser}, not {_FAST_PARSER}"
        report("Catmandu", f"refused: {cause}. Install libtext-csv-xs-perl")
        return
    some = Corpus(corpus.originals, min(corpus.size, _MOST_ROWS))
    with some.write(scratch / "catmandu")[0].open("rb") as file:
        fix = ["--fix", HERE / "peers/catmandu.fix", "--line_delimited", 1]
        theirs = measuring.run([program, "convert", "CSV", "to", "JSON", *fix], stdin=file)
    rate = some.size / theirs.seconds
    report("Catmandu, mapping only", f"{rate:,.0f} rows/s; we are {our_rate / rate:.2f}×")


def _csv_parser(program: str) -> str:
    """Asks the Perl that runs Catmandu, which need not be the first on the PATH."""
    with Path(program).open(errors="replace") as script:
        first_line = script.readline()
    perl = shlex.split(first_line[2:]) if "perl" in first_line else ["perl"]
    question = [*perl, "-MText::CSV", "-e", "print Text::CSV->backend"]
    return subprocess.run(question, capture_output=True, text=True).stdout or "an unknown parser"
