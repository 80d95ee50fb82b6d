"""A report as plain parts, and as one HTML page. `word.py` writes the same parts for Word."""

from base64 import b64encode
from hashlib import sha256
from importlib.resources import files
from typing import NamedTuple

from django.template.loader import render_to_string
from django.utils.safestring import SafeString

# Inside the page, so that the one file can be sent on.
_STYLE = files(__package__).joinpath("report.css").read_text("utf-8")
STYLE_SOURCE = f"'sha256-{b64encode(sha256(_STYLE.encode()).digest()).decode()}'"


class Cell(NamedTuple):
    text: str
    shaded: bool = False
    # The footnote's number, from 1.
    note: int = 0
    rows_spanned: int = 1


class Table(NamedTuple):
    caption: str
    # Relative widths.
    widths: list[int]
    header: list[str]
    # None stands where a cell from above spans down.
    rows: list[list[Cell | None]]

    @property
    def percents(self) -> list[int]:
        return [100 * width // sum(self.widths) for width in self.widths]


class Section(NamedTuple):
    heading: str
    introduction: str
    tables: list[Table]
    # The footnotes that its tables call, by number.
    notes: dict[int, str] = {}


class Report(NamedTuple):
    title: str
    project: str
    byline: list[str]
    sections: list[Section]


def as_html(report: Report) -> bytes:
    context = {"report": report, "style": SafeString(_STYLE)}
    return render_to_string("staff/report.html", context).encode()
