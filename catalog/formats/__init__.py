"""The formats that records leave in. See docs/exchange.md.

`EXPORTS` below names the writer of each.
"""

from collections.abc import Callable, Iterable
from typing import IO, NamedTuple

from catalog.citations import bibliography
from catalog.citations.reference import Reference
from catalog.formats import record_table
from catalog.formats.dacatalog import write_dacatalog
from catalog.formats.export import Export
from catalog.formats.json_record import write_jsonl
from catalog.formats.oai_dc import dublin_core, write_oai_dc
from catalog.formats.xml_text import DECLARATION
from catalog.records.items import Item

__all__ = ["EXPORTS", "RECORD_FORMATS", "XLSX", "Export"]

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_RIS = "application/x-research-info-systems"


class ExportFormat(NamedTuple):
    label: str
    suffix: str
    media_type: str
    write: Callable[[Iterable[Item], IO[bytes], Export], None]


class RecordFormat(NamedTuple):
    label: str
    media_type: str
    write: Callable[[Item, Reference], str]


# For many records, by name.
EXPORTS = {
    "dacatalog": ExportFormat("DACatalog", "zip", "application/zip", write_dacatalog),
    "oai_dc": ExportFormat("oai_dc", "xml", "application/xml", write_oai_dc),
    "xlsx": ExportFormat("Excel", "xlsx", XLSX, record_table.write_xlsx),
    "csv": ExportFormat("CSV", "csv", "text/csv; charset=utf-8", record_table.write_csv),
    "jsonl": ExportFormat("JSON Lines", "jsonl", "application/jsonl", write_jsonl),
    "ris": ExportFormat("RIS", "ris", f"{_RIS}; charset=utf-8", bibliography.write_ris),
}

# For one record, by suffix.
RECORD_FORMATS = {
    "ris": RecordFormat("RIS", _RIS, lambda item, cited: bibliography.ris(cited)),
    "bib": RecordFormat(
        "BibTeX", "application/x-bibtex", lambda item, cited: bibliography.bibtex(cited)
    ),
    "csl.json": RecordFormat(
        "CSL-JSON",
        "application/vnd.citationstyles.csl+json",
        lambda item, cited: bibliography.csl_json(cited),
    ),
    "xml": RecordFormat(
        "XML", "application/xml", lambda item, cited: DECLARATION + dublin_core(item, cited.url)
    ),
}
