"""Gathers what a bibliography needs of a record: values without labels, each on one line."""

import re
import unicodedata
from contextlib import suppress
from datetime import date
from time import strptime
from urllib.parse import unquote

from catalog.citations.vocabularies import dcmi_type, item_type_of, language_tags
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


class Reference:
    def __init__(self, item: Item, site: str, url: str, accessed: date) -> None:
        content = item.content
        self.number, self.site, self.url, self.accessed = (
            item.number,
            _one_line(site),
            url,
            accessed,
        )
        self.institution = _one_line(item.project.institution)
        self.project = _one_line(item.project.name)
        types = _words(content, "type")
        self.kind, self.dcmi_type = item_type_of(types), dcmi_type(types)
        self.title = _one_line(content.title)
        self.creators = _names(content, "creator")
        self.contributors = _names(content, "contributor")
        self.keywords = _words(content, "subject")
        self.publisher = _first(content.values_of("publisher"))
        self.language = _first(content.values_of("language"))
        self.language_tags = language_tags("\n".join(content.values_of("language")))
        self.abstract = _one_line(max(content.values_of("description"), key=len, default=""))
        self.identifier, self.standard_numbers = _identifiers(content)
        dates = _dates(content.values_of("date"))
        # The date as catalogued: the first that years can be read from, or else the first.
        self.date_text = _first([*filter(years_in, dates), *dates])
        # Whether the years only stand in for an open or approximate date, and are not to be cited.
        self.is_vague = _is_vague(dates, content.years)
        self.years = None if self.is_vague and not dates else content.years
        self.day = None if self.is_vague else _day(self.date_text, content.years)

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


def _one_line(text: str) -> str:
    return " ".join(filter(None, map(str.strip, text.splitlines())))


def _first(values: list[str]) -> str:
    return _one_line(values[0]) if values else ""


def _names(content: Content, element: str) -> list[str]:
    found = (keywords("creator", value) or [value] for value in content.values_of(element))
    return list(dict.fromkeys(_one_line(name) for each in found for name in each))


def _words(content: Content, element: str) -> list[str]:
    found = (word for value in content.values_of(element) for word in keywords(element, value))
    return list(dict.fromkeys(map(_one_line, found)))


def _identifiers(content: Content) -> tuple[str, dict[str, str]]:
    """Returns the institution's own identifier, and the record's ISBN, ISSN and DOI."""
    own, numbers = "", dict[str, str]()
    for line in content.lines_of("identifier"):
        found = _standard_numbers(line)
        own, numbers = own or ("" if found else line.value), found | numbers
    if "doi.org/" in content.link:
        numbers = _standard_numbers(Line("identifier", "", content.link)) | numbers
    return _one_line(own), numbers


def _dates(values: list[str]) -> list[str]:
    dates = [value for value in values if not _UNDATED.fullmatch(value)]
    # A timestamp beside another date is when the record was deposited.
    return [value for value in dates if not _TIMESTAMP.search(value)] or dates


def _is_vague(dates: list[str], years: tuple[int, int] | None) -> bool:
    if not years:
        return False
    if not dates:
        return years[0] < years[1] == PRESENT
    vague = set(filter(is_approximate, dates))
    stated = {year for each in dates if each not in vague for year in years_in(each) or ()}
    return bool(vague) and not stated.issuperset(years)


def _day(text: str, years: tuple[int, int] | None) -> date | None:
    """The day of that one year that the text names, in the Western calendar or the Republic's."""
    if not years or years[0] != years[1]:
        return None
    days = []
    for calendar in ("", "roc"):
        with suppress(ValueError, IndexError):
            days.append(date.fromisoformat(_ISO_DAY.findall(iso_dates(text, calendar))[0]))
    if len(words := re.findall(r"[A-Za-z]+|[0-9]+", text)) == 3:
        for form in ("%d %b %Y", "%d %B %Y", "%b %d %Y", "%B %d %Y"):
            with suppress(ValueError):
                days.append(date(*strptime(" ".join(words), form)[:3]))
    return next((day for day in days if day.year == years[0]), None)


def _standard_numbers(line: Line) -> dict[str, str]:
    """Finds the standard numbers in an identifier line, keyed "ISBN", "ISSN" and "DOI"."""
    value = unquote(line.value) if is_web_url(line.value) else line.value
    value = unicodedata.normalize("NFKC", value)
    text = f"{line.label}: {value}" if line.label else value
    found = {
        name: match[1]
        for name, pattern in _NAMED.items()
        if (match := re.search(pattern, text, re.IGNORECASE | re.ASCII))
    }
    if found or not _BARE_ISBN.fullmatch(value):
        return found
    digits = [int(each) for each in value if each.isdigit()]
    return {"ISBN": value} if (sum(digits[::2]) + 3 * sum(digits[1::2])) % 10 == 0 else {}
