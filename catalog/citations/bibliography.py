"""Writes a reference as RIS, BibTeX or CSL-JSON."""

import json
import re
from typing import Any

from catalog.citations.reference import Reference
from catalog.derived.years.chronology import PRESENT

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
# Zotero knows a contributor's tag for only these types. It takes A4 for a translator or a maker.
_RIS_CONTRIBUTORS = {"SOUND": "A2", "VIDEO": "A3"}


def ris(cited: Reference) -> str:
    role = _RIS_CONTRIBUTORS.get(cited.kind.ris)
    fields = [
        ("TY", cited.kind.ris),
        ("TI", cited.title),
        *(("AU", name) for name in cited.creators),
        *((role or "A2", name) for name in cited.contributors),
        # M2 is Zotero's Extra field, from which its citations take a contributor.
        *(("M2", f"Contributor: {name}") for name in cited.contributors if not role),
        ("PY", cited.issued[:4] or cited.date_text),
        ("DA", _ris_date(cited)),
        ("PB", cited.publisher),
        *(("KW", word) for word in cited.keywords),
        ("AB", cited.abstract),
        ("LA", cited.language),
        ("SN", cited.standard_numbers.get("ISBN")),
        ("SN", cited.standard_numbers.get("ISSN")),
        ("DO", cited.standard_numbers.get("DOI")),
        ("AN", cited.identifier),
        ("DB", cited.institution),
        ("DP", cited.site),
        ("N1", cited.project),
        ("UR", cited.url),
        ("Y2", f"{cited.accessed:%Y/%m/%d}/"),
    ]
    return "".join(f"{tag}  - {value}\r\n" for tag, value in fields if value) + "ER  - \r\n"


def _ris_date(cited: Reference) -> str:
    if cited.issued:
        return f"{cited.day:%Y/%m/%d}/" if cited.day else ""
    text = cited.date_text
    # Zotero takes a Latin word for a month, and drops the rest, unless it finds four digits.
    if cited.years and re.search("[A-Za-z]", text) and not re.search(r"\b\d{4}\b", text, re.ASCII):
        years = [f"{-year:04} BCE" if year < 0 else f"{year:04}" for year in cited.years]
        if cited.is_vague and cited.years[1] == PRESENT:
            years[1] = ""
        return f"{text} ({'–'.join(dict.fromkeys(years))})"
    return text


def bibtex(cited: Reference) -> str:
    fields = {
        "title": cited.title.translate(_TEX),
        # In braces, a name is not split into a surname and a given name.
        "author": " and ".join(f"{{{name.translate(_TEX)}}}" for name in cited.creators),
        "year": cited.issued[:4] or cited.date_text.translate(_TEX),
        # BibTeX reads only `year`, and Zotero keeps words only in `date`.
        "date": cited.issued or cited.date_text.translate(_TEX),
        "publisher": cited.publisher.translate(_TEX),
        "organization": cited.institution.translate(_TEX),
        "howpublished": cited.site.translate(_TEX),
        "keywords": ", ".join(cited.keywords).translate(_TEX),
        "note": cited.identifier.translate(_TEX),
        # Like `url`, these are read verbatim. None can hold a brace.
        **{name.lower(): number for name, number in cited.standard_numbers.items()},
        "url": cited.url,
        "urldate": cited.accessed.isoformat(),
    }
    body = ",\n".join(f"  {name} = {{{value}}}" for name, value in fields.items() if value)
    return f"@{cited.kind.bibtex}{{unioncat{cited.number},\n{body}\n}}\n"


def _csl_date(cited: Reference) -> dict[str, Any]:
    if cited.literal_date:
        return {"literal": cited.literal_date}
    years = [[year] for year in dict.fromkeys(cited.years or ())]
    return {"date-parts": [cited.day.timetuple()[:3]] if cited.day else years} if years else {}


def csl_json(cited: Reference) -> str:
    fields: dict[str, Any] = {
        "id": cited.url,
        "type": cited.kind.csl,
        "title": cited.title,
        "author": [{"literal": name} for name in cited.creators],
        "contributor": [{"literal": name} for name in cited.contributors],
        "issued": _csl_date(cited),
        "publisher": cited.publisher,
        "archive": cited.institution,
        "archive_location": cited.identifier,
        "source": cited.site,
        "keyword": ", ".join(cited.keywords),
        "abstract": cited.abstract,
        "language": next(iter(cited.language_tags), cited.language),
        **cited.standard_numbers,
        "URL": cited.url,
        "accessed": {"date-parts": [cited.accessed.timetuple()[:3]]},
    }
    filled = {name: value for name, value in fields.items() if value}
    return json.dumps([filled], ensure_ascii=False, indent=2) + "\n"
