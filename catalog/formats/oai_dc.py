"""Records and replies as OAI-PMH has them."""

from collections.abc import Iterable
from datetime import datetime
from typing import IO

from django.utils import timezone

from catalog.formats.export import Export
from catalog.formats.json_record import utc_stamp
from catalog.formats.xml_text import DECLARATION, escaped, tag
from catalog.models import SiteSettings
from catalog.records.items import Item

PREFIX = "oai_dc"
NAMESPACE = "http://www.openarchives.org/OAI/2.0/oai_dc/"
SCHEMA = "http://www.openarchives.org/OAI/2.0/oai_dc.xsd"
XSI = 'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"'
REPLY_END = "</OAI-PMH>\n"

_OAI = "http://www.openarchives.org/OAI/2.0/"
_DC_START = (
    f'<oai_dc:dc xmlns:oai_dc="{NAMESPACE}" xmlns:dc="http://purl.org/dc/elements/1.1/" {XSI} '
    f'xsi:schemaLocation="{NAMESPACE} {SCHEMA}">\n'
)


def dublin_core(item: Item, permalink: str) -> str:
    """The lines, then the link to the original and the permalink as further identifiers."""
    content = item.content
    texts = [(line.element, line.text) for line in content.lines]
    addresses = [("identifier", url) for url in (content.link, permalink) if url]
    texts += [address for address in addresses if address not in texts]
    elements = "".join([f"<dc:{name}>{escaped(text)}</dc:{name}>\n" for name, text in texts])
    return f"{_DC_START}{elements}</oai_dc:dc>"


def header(
    repository: str, number: int, updated: datetime, slug: str, deleted: bool = False
) -> str:
    status = ' status="deleted"' if deleted else ""
    return (
        f"<header{status}><identifier>oai:{repository}:{number}</identifier>"
        f"<datestamp>{utc_stamp(updated)}</datestamp><setSpec>{slug}</setSpec></header>"
    )


def record(item: Item, repository: str, base: str) -> str:
    heading = header(repository, item.number, item.updated, item.project.slug)
    return f"<record>{heading}<metadata>{dublin_core(item, base + item.path)}</metadata></record>\n"


def reply_start(base: str, moment: datetime, arguments: dict[str, str]) -> str:
    return (
        f'{DECLARATION}<OAI-PMH xmlns="{_OAI}" {XSI} '
        f'xsi:schemaLocation="{_OAI} {_OAI}OAI-PMH.xsd">\n'
        f"{tag('responseDate', utc_stamp(moment))}{tag('request', base + '/oai', **arguments)}\n"
    )


def write_oai_dc(items: Iterable[Item], file: IO[bytes], export: Export) -> None:
    """One whole ListRecords reply, since `oai_dc` has no container of its own."""
    repository = SiteSettings.current().repository_id
    request = {"verb": "ListRecords", "metadataPrefix": PREFIX}
    file.write(reply_start(export.base, timezone.now(), request).encode())
    opening = b"<ListRecords>\n"
    for item in items:
        file.write(opening + record(item, repository, export.base).encode())
        opening = b""
    closing = tag("error", "There are no records.", code="noRecordsMatch")
    file.write(f"{closing if opening else '</ListRecords>'}{REPLY_END}".encode())
