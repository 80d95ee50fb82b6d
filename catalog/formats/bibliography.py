"""RIS, BibTeX and CSL-JSON."""

import json
from collections.abc import Iterable
from typing import IO, Any

from django.utils import timezone

from catalog.formats.export import Export
from catalog.formats.reference import Reference, reference
from catalog.items import Item
from catalog.models import SiteSettings

_TEX = str.maketrans(
    {
        **{mark: f"\\{mark}" for mark in "&%$#_"},
        # BibTeX counts braces even after a backslash.
        "{": r"\textbraceleft{}",
        "}": r"\textbraceright{}",
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
    }
)


def ris(cited: Reference) -> str:
    fields = [
        ("TY", cited.kind.ris),
        ("TI", cited.title),
        *(("AU", name) for name in cited.creators),
        *(("A2", name) for name in cited.contributors),
        ("PY", cited.issued[:4]),
        ("DA", f"{cited.day:%Y/%m/%d}/" if cited.day else ""),
        ("PB", cited.publisher),
        *(("KW", word) for word in cited.keywords),
        ("AB", cited.abstract),
        ("LA", cited.language),
        ("AN", cited.identifier),
        ("DB", cited.project),
        ("DP", cited.site),
        ("UR", cited.url),
        ("Y2", f"{cited.accessed:%Y/%m/%d}/"),
    ]
    return "".join(f"{tag}  - {value}\r\n" for tag, value in fields if value) + "ER  - \r\n"


def write_ris(items: Iterable[Item], file: IO[bytes], export: Export) -> None:
    site, today = SiteSettings.current().name, timezone.localdate()
    for item in items:
        file.write(f"{ris(reference(item, site, export.base + item.path, today))}\r\n".encode())


def bibtex(cited: Reference) -> str:
    fields = {
        "title": cited.title.translate(_TEX),
        # In braces, a name is not split into a surname and a given name.
        "author": " and ".join(f"{{{name.translate(_TEX)}}}" for name in cited.creators),
        "year": cited.issued[:4],
        "publisher": cited.publisher.translate(_TEX),
        "howpublished": cited.site.translate(_TEX),
        "keywords": ", ".join(cited.keywords).translate(_TEX),
        "note": cited.identifier.translate(_TEX),
        "url": cited.url,
        "urldate": cited.accessed.isoformat(),
    }
    body = ",\n".join(f"  {name} = {{{value}}}" for name, value in fields.items() if value)
    return f"@misc{{unioncat{cited.number},\n{body}\n}}\n"


def csl_json(cited: Reference) -> str:
    issued = [[year] for year in dict.fromkeys(cited.years or ())]
    fields: dict[str, Any] = {
        "id": cited.url,
        "type": cited.kind.csl,
        "title": cited.title,
        "author": [{"literal": name} for name in cited.creators],
        "contributor": [{"literal": name} for name in cited.contributors],
        "issued": issued and {"date-parts": [cited.day.timetuple()[:3]] if cited.day else issued},
        "publisher": cited.publisher,
        "archive": cited.institution,
        "archive_location": cited.identifier,
        "source": cited.site,
        "keyword": ", ".join(cited.keywords),
        "abstract": cited.abstract,
        "language": cited.language,
        "URL": cited.url,
        "accessed": {"date-parts": [cited.accessed.timetuple()[:3]]},
    }
    filled = {name: value for name, value in fields.items() if value}
    return json.dumps([filled], ensure_ascii=False, indent=2) + "\n"
