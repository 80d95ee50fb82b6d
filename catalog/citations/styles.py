"""A record cited in APA (7th), Chicago (18th, bibliography) and MLA (9th), as plain text.

Each is what citeproc makes of the record's CSL-JSON, but titles keep their capitals as catalogued,
no body is named twice, and an object is not called a graphic.
citeproc-py is only the tests' oracle: it takes some 40 ms for the three, fails on a contributor,
and repeats the title of a work that has no author.
"""

from copy import copy
from datetime import date
from urllib.parse import quote

from catalog.citations.pattern import ROUND, date_for_brackets, unwrapped
from catalog.citations.reference import Reference
from catalog.text.folding import key_of

_MLA_MONTHS = "Jan. Feb. Mar. Apr. May June July Aug. Sept. Oct. Nov. Dec."
_MONTHS = "January February March April May June July August September October November December"
_APA_NAMES, _CHICAGO_NAMES = 20, 6
_DATED_TO_THE_DAY_IN_APA = ("collection", "document", "motion_picture", "song")
_DATED_TO_THE_YEAR = ("book", "motion_picture")
_QUOTED_TITLES = ("dataset", "document", "manuscript")


def styled_citations(cited: Reference) -> dict[str, str]:
    authored = copy(cited)
    if cited.kind.csl == "software" and cited.publisher and not cited.creators:
        authored.creators, authored.publisher = [cited.publisher], ""
    authored = _named_once(authored)
    return {"APA": _apa(authored), "Chicago": _chicago(authored), "MLA": _mla(cited)}


def _apa(cited: Reference) -> str:
    authors, form = _apa_names(cited.creators), cited.kind.medium and f"[{cited.kind.medium}]"
    if authors and cited.contributors and cited.kind.csl == "book":
        authors += f" (with {_apa_names(cited.contributors)})"
    when = _years(cited, "B.C.E.", "C.E.")
    if cited.day and cited.kind.csl in _DATED_TO_THE_DAY_IN_APA:
        when += f", {_MONTHS.split()[cited.day.month - 1]} {cited.day.day}"
    dated = f"({date_for_brackets(when, ROUND, ', ') or 'n.d.'})"
    if authors:
        opening = [authors, dated, _joined(" ", cited.title, form)]
    else:
        opening = [cited.title, dated, form]
    number = cited.identifier and f"({unwrapped(cited.identifier, ROUND)})"
    retrieved = "" if when or _doi(cited) else f"Retrieved {_month_first(cited.accessed)}, from"
    source = _sentences(*opening, cited.publisher, _joined(" ", cited.institution, number))
    return _joined(" ", source, retrieved, _doi(cited) or cited.url)


def _apa_names(names: list[str]) -> str:
    if len(names) > _APA_NAMES:
        return f"{', '.join(names[: _APA_NAMES - 1])}, … {names[-1]}"
    return _listed(names, "&")


def _chicago(cited: Reference) -> str:
    when = _years(cited, "BC", "AD")
    if cited.day and cited.kind.csl not in _DATED_TO_THE_YEAR:
        when = _month_first(cited.day)
    if cited.kind.csl == "graphic":
        held = [_joined(", ", cited.institution, cited.identifier)]
    else:
        held = [cited.identifier, cited.institution]
    if when and cited.kind.csl == "software":
        published = f"{cited.publisher}, released {when}" if cited.publisher else f"Released {when}"
    else:
        undated = "" if cited.kind.csl == "collection" else "n.d."
        published = _joined(", ", cited.publisher, when or undated)
    return _sentences(
        _chicago_names(cited.creators),
        _title(cited),
        f"With {_chicago_names(cited.contributors)}" if cited.contributors else "",
        published,
        *held,
        "" if when or _doi(cited) else f"Accessed {_month_first(cited.accessed)}",
        _doi(cited) or cited.url,
    )


def _chicago_names(names: list[str]) -> str:
    return f"{', '.join(names[:3])}, et al." if names[_CHICAGO_NAMES:] else _listed(names, "and")


def _mla(cited: Reference) -> str:
    is_own_site = key_of(cited.site) in map(key_of, (cited.institution, cited.publisher))
    cited = _named_once(cited)
    when = _years(cited, "BC", "AD")
    if cited.day and cited.kind.csl not in _DATED_TO_THE_YEAR:
        when = _day_first(cited.day)
    others = f"With {_mla_names(cited.contributors, ' et al.')}" if cited.contributors else ""
    return _sentences(
        _mla_names(cited.creators, ", et al."),
        _title(cited),
        _joined(", ", others, cited.publisher, when, cited.institution, cited.identifier),
        _joined(", ", "" if is_own_site else cited.site, _doi(cited) or cited.url),
        "" if when else f"Accessed {_day_first(cited.accessed)}",
    )


def _mla_names(names: list[str], and_others: str) -> str:
    return names[0] + and_others if names[2:] else _listed(names, "and")


def _named_once(cited: Reference) -> Reference:
    """Leaves a body only one role, if it is more than one of author, publisher and holder."""
    cited, authors = copy(cited), set(map(key_of, cited.creators))
    publisher, holder = key_of(cited.publisher), key_of(cited.institution)
    # A book is known by its publisher, and anything else by where it is kept.
    if publisher in authors or (publisher == holder and cited.kind.csl != "book"):
        cited.publisher = publisher = ""
    if holder in authors or holder in publisher:
        cited.institution = ""
    return cited


def _doi(cited: Reference) -> str:
    doi = cited.standard_numbers.get("DOI")
    return f"https://doi.org/{quote(doi, safe='/():;')}" if doi else ""


def _listed(names: list[str], conjunction: str) -> str:
    if names[2:]:
        return f"{', '.join(names[:-1])}, {conjunction} {names[-1]}"
    return f" {conjunction} ".join(names)


def _title(cited: Reference) -> str:
    if cited.kind.csl not in _QUOTED_TITLES:
        return cited.title
    return "“" + _sentences(unwrapped(cited.title, '“"')) + "”"


def _years(cited: Reference, before: str, after: str) -> str:
    if cited.literal_date or not cited.years:
        return cited.literal_date
    span = "–".join(str(abs(year)) for year in dict.fromkeys(cited.years))
    first = cited.years[0]
    return _joined(" ", span, before if first < 0 else after if first < 500 else "")


def _month_first(day: date) -> str:
    return f"{_MONTHS.split()[day.month - 1]} {day.day}, {day.year}"


def _day_first(day: date) -> str:
    return f"{day.day} {_MLA_MONTHS.split()[day.month - 1]} {day.year}"


def _joined(separator: str, *parts: str) -> str:
    return separator.join(filter(None, parts))


def _sentences(*parts: str) -> str:
    ends = tuple(".?!。？！")
    return " ".join(
        part if part.rstrip("”").endswith(ends) else f"{part}." for part in parts if part
    )
