"""The formats that records can be downloaded in, and the writer of each. See docs/exchange.md."""

import json
import shutil
import zipfile
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import IO, NamedTuple

from django.utils import timezone
from django.utils.translation import gettext as _

from catalog.citations.bibliography import bibtex, csl_json, ris
from catalog.citations.reference import Reference
from catalog.dublin_core import ELEMENTS
from catalog.errors import Refused
from catalog.formats import dacatalog, oai_dc, sheets
from catalog.formats.json_record import json_records, utc_stamp
from catalog.formats.xml_text import DECLARATION, tag
from catalog.models import SiteSettings
from catalog.records.items import Item
from catalog.records.properties import PROPERTIES
from catalog.records.property_kinds import BUILT_IN
from catalog.support import bulk

# A zip's directory stays in memory until the end, at up to 540 bytes for each file.
MAX_ZIPPED_FILES = 2_000_000
_LINKED_AT_ONCE = 200
XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_RIS = "application/x-research-info-systems"
# JSON allows these characters unescaped, but many programs take them for the end of a line.
_LINE_BREAKS = {code: f"\\u{code:04x}" for code in (0x85, 0x2028, 0x2029)}
# Later properties follow `updated`, so that no released column moves.
_FIRST = [PROPERTIES[name] for name in BUILT_IN]
_LATER = [each for each in PROPERTIES.values() if each not in _FIRST]
_HEADER = (
    *("number", "key", *ELEMENTS, "url", "project"),
    *(column for each in _FIRST for column in each.columns),
    "updated",
    *(column for each in _LATER for column in each.columns),
)


def _refuse(item: Item, cause: str) -> None:
    raise Refused(f"{item.key}: {cause}")


@dataclass(frozen=True, slots=True)
class Export:
    """The options that every writer of many records takes."""

    # The site's address, with no trailing slash.
    base: str
    encoding: str = "utf-8"
    # Called with each record that the format cannot take, and the reason.
    leave_out: Callable[[Item, str], None] = _refuse
    # Whether a record's permalink works yet. A staged record's may not.
    is_public: Callable[[Item], bool] = lambda item: True


def write_dacatalog(items: Iterable[Item], file: IO[bytes], export: Export) -> None:
    """Writes a zip with an XML file for each record, and the record's delivered files."""
    made, written = timezone.now(), set[str]()
    modified = timezone.localtime(made).timetuple()[:6]

    def new_entry(name: str) -> zipfile.ZipInfo:
        if len(written) == MAX_ZIPPED_FILES:
            message = _("A DACatalog export can hold at most %(limit)d records and files together.")
            raise Refused(message % {"limit": MAX_ZIPPED_FILES})
        entry = zipfile.ZipInfo(name, modified)
        entry.external_attr = 0o644 << 16
        written.add(name)
        return entry

    with zipfile.ZipFile(file, "w") as archive:
        for item in items:
            needs_permalink = not item.content.link and export.is_public(item)
            permalink = export.base + item.path if needs_permalink else ""
            if causes := list(dacatalog.problems(item, permalink)):
                export.leave_out(item, " ".join(causes))
                continue
            text = dacatalog.dacatalog(item, made, export.encoding, permalink)
            encoded = dacatalog.as_big5(text) if export.encoding == "big5" else text.encode()
            archive.writestr(new_entry(f"{item.number}.xml"), encoded, zipfile.ZIP_DEFLATED)
            for name, path in dacatalog.delivered_files(item).items():
                if name not in written:
                    # Pictures and media do not compress, so they are stored as they are.
                    entry = new_entry(name)
                    entry.file_size = path.stat().st_size
                    with path.open("rb") as source, archive.open(entry, "w") as target:
                        shutil.copyfileobj(source, target)


def write_oai_dc(items: Iterable[Item], file: IO[bytes], export: Export) -> None:
    """Writes one whole ListRecords reply, since `oai_dc` has no container of its own."""
    repository = SiteSettings.current().repository_id
    request = {"verb": "ListRecords", "metadataPrefix": oai_dc.PREFIX}
    file.write(oai_dc.reply_start(export.base, timezone.now(), request).encode())
    opening = b"<ListRecords>\n"
    for item in items:
        file.write(opening + oai_dc.record(item, repository, export.base).encode())
        opening = b""
    closing = tag("error", "There are no records.", code="noRecordsMatch")
    file.write(f"{closing if opening else '</ListRecords>'}{oai_dc.REPLY_END}".encode())


def write_jsonl(items: Iterable[Item], file: IO[bytes], export: Export) -> None:
    for some in bulk.chunks(items, _LINKED_AT_ONCE):
        for record in json_records(some, export.base):
            line = json.dumps(record, ensure_ascii=False)
            file.write(f"{line.translate(_LINE_BREAKS)}\n".encode())


def write_ris(items: Iterable[Item], file: IO[bytes], export: Export) -> None:
    site, today = SiteSettings.current().name, timezone.localdate()
    for item in items:
        file.write(f"{ris(Reference(item, site, export.base + item.path, today))}\r\n".encode())


def write_csv(items: Iterable[Item], file: IO[bytes], export: Export) -> None:
    sheets.write_csv(_HEADER, (_row(item, export.base) for item in items), file)


def write_xlsx(items: Iterable[Item], file: IO[bytes], export: Export) -> None:
    sheets.write_xlsx(_HEADER, (_row(item, export.base) for item in items), file)


def _row(item: Item, base: str) -> sheets.Row:
    content, permalink = item.content, base + item.path
    texts: dict[str, list[str]] = {element: [] for element in ELEMENTS}
    for line in content.lines:
        texts[line.element].append(line.text)
    first, later = (
        [cell for each in properties for cell in each.as_cells(each.of(content), permalink)]
        for properties in (_FIRST, _LATER)
    )
    own = (*map("\n".join, texts.values()), permalink, item.project.slug)
    return (item.number, item.key, *own, *first, utc_stamp(item.updated), *later)


class ExportFormat(NamedTuple):
    label: str
    suffix: str
    media_type: str
    write: Callable[[Iterable[Item], IO[bytes], Export], None]


class RecordFormat(NamedTuple):
    label: str
    media_type: str
    write: Callable[[Item, Reference], str]


# The exports of many records, by the name that `--format` takes.
EXPORTS = {
    "dacatalog": ExportFormat("DACatalog", "zip", "application/zip", write_dacatalog),
    "oai_dc": ExportFormat("oai_dc", "xml", "application/xml", write_oai_dc),
    "xlsx": ExportFormat("Excel", "xlsx", XLSX, write_xlsx),
    "csv": ExportFormat("CSV", "csv", "text/csv; charset=utf-8", write_csv),
    "jsonl": ExportFormat("JSON Lines", "jsonl", "application/jsonl", write_jsonl),
    "ris": ExportFormat("RIS", "ris", f"{_RIS}; charset=utf-8", write_ris),
}

# The downloads of a single record, by file suffix.
RECORD_FORMATS = {
    "ris": RecordFormat("RIS", _RIS, lambda item, cited: ris(cited)),
    "bib": RecordFormat("BibTeX", "application/x-bibtex", lambda item, cited: bibtex(cited)),
    "csl.json": RecordFormat(
        "CSL-JSON",
        "application/vnd.citationstyles.csl+json",
        lambda item, cited: csl_json(cited),
    ),
    "xml": RecordFormat(
        "XML",
        "application/xml",
        lambda item, cited: DECLARATION + oai_dc.dublin_core(item, cited.url),
    ),
}
