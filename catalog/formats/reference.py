"""What a bibliography needs of a record: values without their labels, each on one line."""

import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from catalog.dublin_core import DCMI_TYPES
from catalog.items import Item
from catalog.text import keywords


class Kind(NamedTuple):
    dcmi: str
    ris: str
    csl: str
    schema_org: str


_KINDS = {
    kind.dcmi: kind
    for kind in (
        Kind("Collection", "GEN", "collection", "Collection"),
        Kind("Dataset", "DATA", "dataset", "Dataset"),
        Kind("Image", "ART", "graphic", "VisualArtwork"),
        Kind("StillImage", "ART", "graphic", "VisualArtwork"),
        Kind("MovingImage", "VIDEO", "motion_picture", "Movie"),
        Kind("Software", "COMP", "software", "SoftwareApplication"),
        Kind("Sound", "SOUND", "song", "AudioObject"),
    )
}
_TERMS = {term.lower(): name for name, terms in DCMI_TYPES.items() for term in (name, *terms)}
_ISO_DAY = re.compile(r"(?<![0-9])[0-9]{4}-[0-9]{2}-[0-9]{2}(?![0-9])")


@dataclass(frozen=True, slots=True)
class Reference:
    number: int
    kind: Kind
    title: str
    creators: list[str]
    contributors: list[str]
    keywords: list[str]
    # The first and last year, and the day if the record names one.
    years: tuple[int, int] | None
    day: date | None
    publisher: str
    identifier: str
    language: str
    abstract: str
    institution: str
    project: str
    site: str
    url: str
    accessed: date

    @property
    def issued(self) -> str:
        """In ISO 8601, or empty for a span of years."""
        if self.day:
            return self.day.isoformat()
        first, last = self.years or (0, 0)
        return f"{first:04}" if first == last > 0 else ""


def reference(item: Item, site: str, url: str, accessed: date) -> Reference:
    content = item.content

    def first(element: str) -> str:
        return _one_line(next(iter(content.values_of(element)), ""))

    def names(element: str) -> list[str]:
        found = (keywords("creator", value) or [value] for value in content.values_of(element))
        return list(dict.fromkeys(_one_line(name) for each in found for name in each))

    def words(element: str) -> list[str]:
        found = (word for value in content.values_of(element) for word in keywords(element, value))
        return list(dict.fromkeys(map(_one_line, found)))

    return Reference(
        number=item.number,
        kind=_kind(words("type")),
        title=first("title"),
        creators=names("creator"),
        contributors=names("contributor"),
        keywords=words("subject"),
        years=content.years,
        day=_day(first("date"), content.years),
        publisher=first("publisher"),
        identifier=first("identifier"),
        language=first("language"),
        abstract=_one_line(max(content.values_of("description"), key=len, default="")),
        institution=_one_line(item.project.institution),
        project=_one_line(item.project.name),
        site=site,
        url=url,
        accessed=accessed,
    )


def _one_line(text: str) -> str:
    return " ".join(filter(None, map(str.strip, text.splitlines())))


def _kind(types: list[str]) -> Kind:
    terms = (_TERMS.get(word.lower().replace(" ", "")) for word in types)
    dcmi = next(filter(None, terms), "")
    return _KINDS.get(dcmi) or Kind(dcmi, "GEN", "document", "CreativeWork")


def _day(text: str, years: tuple[int, int] | None) -> date | None:
    with suppress(ValueError, IndexError):
        day = date.fromisoformat(_ISO_DAY.findall(text)[0])
        return day if years == (day.year, day.year) else None
    return None
