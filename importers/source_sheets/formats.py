"""The sheets that `export_records` and the workbench offer beside the public formats."""

from collections.abc import Callable
from functools import partial
from typing import IO, NamedTuple

from django.utils.functional import Promise
from django.utils.translation import gettext_lazy as _

from catalog.models import Project
from catalog.support.progress import Progress
from importers.source_sheets.corrections import write_corrections
from importers.source_sheets.source import Remarks, write_csv, write_source, write_xlsx


class SourceSheet(NamedTuple):
    label: str | Promise
    use: str | Promise
    # What follows the project's slug in the file's name.
    ending: str
    write: Callable[[Project, IO[bytes], Remarks, Progress], None]


SOURCE_SHEETS = {
    "source": SourceSheet(
        _("The corrected source (Excel)"),
        _("Every row with its corrections, to go on editing and upload again."),
        "-source.xlsx",
        partial(write_source, write_xlsx),
    ),
    "source-csv": SourceSheet(
        _("The corrected source (CSV)"),
        _("The same, when it is too large for Excel. Excel drops a CSV file's leading zeros."),
        "-source.csv",
        partial(write_source, write_csv),
    ),
    "corrections": SourceSheet(
        _("The list of corrections (Excel)"),
        _("What was changed, where and by whom, to send to the contributor."),
        "-corrections.xlsx",
        lambda project, file, remarks, progress: write_corrections(project, file, progress),
    ),
}
