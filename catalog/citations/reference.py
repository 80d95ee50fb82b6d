"""Gathers what a bibliography needs of a record: values without labels, each on one line."""

import re
import unicodedata
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from time import strptime
from urllib.parse import unquote

from catalog.citations.vocabularies import ItemType, dcmi_type, item_type_of, language_tags
from catalog.content import Content, Line, is_web_url
from catalog.derived.keywords import keywords
from catalog.derived.years.chronology import PRESENT
from catalog.derived.years.reading import is_approximate, iso_dates, years_in
from catalog.records.items import Item

_UNDATED = re.compile(
    r"\W*((年代|日期|時代)?(不詳|不明|未詳|未知|待考|無)|unknown|undated|n\.?d|n/a)?\W*",
    re.IGNORECASE,
)
_TIMESTAMP = re.compile(r"[0-9]T[0-9]{2}:")
_ISO_DAY = re.compile(r"(?<![0-9])[0-9]{4}-[0-9]{2}-[0-9]{2}(?![0-9])")

_ISBN = r"\d(?:[- ]?\d){8}(?:(?:[- ]?\d){3})?[- ]?[\dx]"
_DOI = r"10\.\d{4,9}/[^\s{}\\]*[^\s{}\\.,;]"
# A label or a prefix must name the number, since accession numbers look like them.
_NAMED = {
    "ISBN": rf"(?:isbn(?:[- ]?1[03]\b)?|國際標準書號)\D{{0,20}}({_ISBN})\b",
    "ISSN": r"(?:issn|國際標準期刊號)\D{0,20}(\d{4}[- ]?\d{3}[\dx])\b",
    # A DOI with no label is recognised by a letter after its slash.
    "DOI": rf"(?:(?:doi|doi\.org|數位物件識別碼)\W{{0,20}}|(?:^|: )(?=[\d.]+/\S*[a-z]))({_DOI})",
}
_BARE_ISBN = re.compile(r"97[89](?:[- ]?\d){10}", re.ASCII)


@dataclass(frozen=True, slots=True)
class Reference:
    number: int
    kind: ItemType
    dcmi_type: str
    title: str
    creators: list[str]
    contributors: list[str]
    keywords: list[str]
    # The first and last year, and the day if the record names one.
    years: tuple[int, int] | None
    day: date | None
    # Whether the years only stand in for an open or approximate date, and so are not to be cited.
    is_vague: bool
    # The date as catalogued.
    date_text: str
    publisher: str
    # The institution's own number for the object.
    identifier: str
    # The record's first ISBN, ISSN and DOI, keyed by those names.
    standard_numbers: dict[str, str]
    language: str
    language_tags: list[str]
    abstract: str
    institution: str
    project: str
    site: str
    url: str
    accessed: date

    @property
    def issued(self) -> str:
        """The date in ISO 8601. It is empty for a span of years or a vague date."""
        if self.day:
            return self.day.isoformat()
        first, last = self.years or (0, 0)
        return f"{first:04}" if first == last > 0 and not self.is_vague else ""

    @property
    def literal_date(self) -> str:
        """The date in words, where numbers will not do, or else "". A span across the start of the
        era needs words, since citeproc makes "206–220 BC" of the Han."""
        if self.is_vague or not self.years:
            return self.date_text
        first, last = self.years
        return f"{-first} BCE–{last} CE" if first < 0 < last else ""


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

    types, dates = words("type"), _dates(content.values_of("date"))
    date_text, years = _date_text(dates), content.years
    is_vague = _is_vague(dates, years)
    identifier, numbers = _identifiers(content)
    return Reference(
        number=item.number,
        kind=item_type_of(types),
        dcmi_type=dcmi_type(types),
        title=first("title"),
        creators=names("creator"),
        contributors=names("contributor"),
        keywords=words("subject"),
        years=None if is_vague and not dates else years,
        day=None if is_vague else _day(date_text, years),
        is_vague=is_vague,
        date_text=date_text,
        publisher=first("publisher"),
        identifier=identifier,
        standard_numbers=numbers,
        language=first("language"),
        language_tags=language_tags("\n".join(content.values_of("language"))),
        abstract=_one_line(max(content.values_of("description"), key=len, default="")),
        institution=_one_line(item.project.institution),
        project=_one_line(item.project.name),
        site=_one_line(site),
        url=url,
        accessed=accessed,
    )


def _one_line(text: str) -> str:
    return " ".join(filter(None, map(str.strip, text.splitlines())))


def _identifiers(content: Content) -> tuple[str, dict[str, str]]:
    """Returns the institution's own identifier, and the record's ISBN, ISSN and DOI."""
    own, numbers = "", dict[str, str]()
    for line in content.lines_of("identifier"):
        found = standard_numbers(line)
        own, numbers = own or ("" if found else line.value), found | numbers
    if "doi.org/" in content.link:
        numbers = standard_numbers(Line("identifier", "", content.link)) | numbers
    return _one_line(own), numbers


def _dates(values: list[str]) -> list[str]:
    dates = [value for value in values if not _UNDATED.fullmatch(value)]
    # A timestamp beside another date is when the record was deposited.
    return [value for value in dates if not _TIMESTAMP.search(value)] or dates


def _date_text(dates: list[str]) -> str:
    """The first date that years can be read from, or else the first date."""
    readable = filter(years_in, dates) if dates[1:] else iter(dates)
    return _one_line(next(readable, dates[0])) if dates else ""


def _is_vague(dates: list[str], years: tuple[int, int] | None) -> bool:
    if not years:
        return False
    if not dates:
        return years[0] < years[1] == PRESENT
    vague = set(filter(is_approximate, dates))
    stated = {year for each in dates if each not in vague for year in years_in(each) or ()}
    return bool(vague) and not stated.issuperset(years)


def _day(text: str, years: tuple[int, int] | None) -> date | None:
    if not years or years[0] != years[1]:
        return None
    return next((day for day in _days(text) if day.year == years[0]), None)


def _days(text: str) -> Iterator[date]:
    """Yields each day that the text may mean, by the Western calendar and the Republic's."""
    for calendar in ("", "roc"):
        with suppress(ValueError, IndexError):
            yield date.fromisoformat(_ISO_DAY.findall(iso_dates(text, calendar))[0])
    if len(words := re.findall(r"[A-Za-z]+|[0-9]+", text)) == 3:
        for form in ("%d %b %Y", "%d %B %Y", "%b %d %Y", "%B %d %Y"):
            with suppress(ValueError):
                yield date(*strptime(" ".join(words), form)[:3])


def standard_numbers(line: Line) -> dict[str, str]:
    """Finds the standard numbers in an identifier line, keyed "ISBN", "ISSN" and "DOI"."""
    value = unquote(line.value) if is_web_url(line.value) else line.value
    value = unicodedata.normalize("NFKC", value)
    text = f"{line.label}: {value}" if line.label else value
    found = {
        name: match[1]
        for name, pattern in _NAMED.items()
        if (match := re.search(pattern, text, re.IGNORECASE | re.ASCII))
    }
    return found or ({"ISBN": value} if _is_isbn_13(value) else {})


def _is_isbn_13(text: str) -> bool:
    if not _BARE_ISBN.fullmatch(text):
        return False
    digits = [int(each) for each in text if each.isdigit()]
    return (sum(digits[::2]) + 3 * sum(digits[1::2])) % 10 == 0
