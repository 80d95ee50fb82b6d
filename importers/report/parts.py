"""A report as plain parts, for the HTML and Word writers."""

from dataclasses import dataclass, field


@dataclass
class Cell:
    text: str
    shaded: bool = False
    # The footnote's number, from 1.
    note: int = 0
    rows_spanned: int = 1


@dataclass
class Table:
    caption: str
    # Relative widths.
    widths: list[int]
    header: list[str]
    # None stands where a cell from above spans down.
    rows: list[list[Cell | None]]

    @property
    def percents(self) -> list[int]:
        return [100 * width // sum(self.widths) for width in self.widths]


@dataclass
class Section:
    heading: str
    introduction: str
    tables: list[Table]
    # The footnotes that its tables call, by number.
    notes: dict[int, str] = field(default_factory=dict)


@dataclass
class Report:
    title: str
    project: str
    byline: list[str]
    sections: list[Section]
