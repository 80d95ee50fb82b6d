"""Writes `oai_dc` records, and the OAI-PMH envelope around them."""

from datetime import datetime

from catalog.formats.json_record import utc_stamp
from catalog.formats.xml_text import DECLARATION, escaped, tag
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
    """Writes the record's lines, then its link and its permalink as further identifiers."""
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
