"""Catmandu, mapping the same rows from CSV to JSON."""

import json
import shlex
import shutil
import subprocess
from collections.abc import Iterator
from pathlib import Path

from benchmarks import measuring
from benchmarks.corpus import Row
from benchmarks.measuring import report
from benchmarks.peers import solr
from benchmarks.site import HERE

_FAST_PARSER = "Text::CSV_XS"
_LABELLED = {"title": "品名：", "identifier": "編號：", "subject": "分類：", "description": ""}
_LABELLED |= {"date": "時代：", "format": "尺寸："}


def convert(files: list[Path], output: Path) -> float | None:
    """The seconds that it takes to write a line for each row, if it can be measured."""
    if not (program := shutil.which("catmandu")):
        report("Catmandu", "not measured: install libcatmandu-perl and libtext-csv-xs-perl")
        return None
    # Without it Catmandu silently falls back on a parser in pure Perl, several times slower.
    if (parser := _csv_parser(program)) != _FAST_PARSER:
        cause = f"it reads CSV with {parser}, not {_FAST_PARSER}"
        report("Catmandu", f"refused: {cause}. Install libtext-csv-xs-perl")
        return None
    fix = ["--fix", HERE / "peers/catmandu.fix", "--line_delimited", 1]
    command, seconds = [program, "convert", "CSV", "to", "JSON", *fix], 0.0
    with output.open("wb") as written:
        for path in files:
            with path.open("rb") as file:
                seconds += measuring.run(command, stdin=file, stdout=written).seconds
    return seconds


def documents(output: Path) -> Iterator[dict[str, str]]:
    """Catmandu's rows, as the documents that Solr's search is measured on."""
    with output.open("rb") as lines:
        for number, record in enumerate(map(json.loads, lines), 1):
            values = [
                "".join(record["dc"].get(element, ())).removeprefix(label)
                for element, label in _LABELLED.items()
            ]
            row = Row._make([*values, record["link"], record["image"], "", "", ""])
            yield solr.document(number, row)


def _csv_parser(program: str) -> str:
    """Asks the Perl that runs Catmandu, which need not be the first on the PATH."""
    with Path(program).open(errors="replace") as script:
        first_line = script.readline()
    perl = shlex.split(first_line[2:]) if "perl" in first_line else ["perl"]
    question = [*perl, "-MText::CSV", "-e", "print Text::CSV->backend"]
    return subprocess.run(question, capture_output=True, text=True).stdout or "an unknown parser"
