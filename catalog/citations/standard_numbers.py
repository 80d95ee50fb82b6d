"""Finds a record's ISBN, ISSN and DOI among its identifiers."""

import re
import unicodedata
from urllib.parse import unquote

from catalog.content import Line, is_web_url

_ISBN = r"\d(?:[- ]?\d){8}(?:(?:[- ]?\d){3})?[- ]?[\dx]"
_DOI = r"10\.\d{4,9}/[^\s{}\\]*[^\s{}\\.,;]"
# A label or a prefix must name the number, since accession numbers look like them.
_NAMED = {
    "ISBN": rf"(?:isbn(?:[- ]?1[03]\b)?|國際標準書號)\D{{0,20}}({_ISBN})\b",
    "ISSN": r"(?:issn|國際標準期刊號)\D{0,20}(\d{4}[- ]?\d{3}[\dx])\b",
    # An unnamed DOI is told by a letter after its slash.
    "DOI": rf"(?:(?:doi|doi\.org|數位物件識別碼)\W{{0,20}}|(?:^|: )(?=[\d.]+/\S*[a-z]))({_DOI})",
}
_BARE_ISBN = re.compile(r"97[89](?:[- ]?\d){10}", re.ASCII)


def standard_numbers(line: Line) -> dict[str, str]:
    """The numbers in an identifier's line, by "ISBN", "ISSN" and "DOI"."""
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
