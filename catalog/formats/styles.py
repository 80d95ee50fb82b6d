"""A record cited in APA (7th), Chicago (bibliography) and MLA (9th), as plain text."""

from catalog.formats.reference import Reference

_MLA_MONTHS = "Jan. Feb. Mar. Apr. May June July Aug. Sept. Oct. Nov. Dec."
_MONTHS = "January February March April May June July August September October November December"
_APA_NAMES, _CHICAGO_NAMES = 20, 6


def styled_citations(cited: Reference) -> dict[str, str]:
    return {"APA": _apa(cited), "Chicago": _chicago(cited), "MLA": _mla(cited)}


def _apa(cited: Reference) -> str:
    names = cited.creators
    if len(names) > _APA_NAMES:
        authors = f"{', '.join(names[: _APA_NAMES - 1])}, . . . {names[-1]}"
    else:
        authors = f"{', '.join(names[:-1])}, & {names[-1]}" if names[1:] else "".join(names)
    when = f"({_years(cited) or 'n.d.'})"
    opening = [authors, when, cited.title] if authors else [cited.title, when]
    return f"{_sentences(*opening, cited.site)} {cited.url}"


def _chicago(cited: Reference) -> str:
    names, day = cited.creators, cited.accessed
    if len(names) > _CHICAGO_NAMES:
        authors = f"{', '.join(names[:3])}, et al"
    else:
        authors = f"{', '.join(names[:-1])}, and {names[-1]}" if names[1:] else "".join(names)
    accessed = f"Accessed {_MONTHS.split()[day.month - 1]} {day.day}, {day.year}"
    parts = (cited.title, _years(cited) or "n.d.", cited.institution, cited.site, accessed)
    return _sentences(authors, *parts, cited.url)


def _mla(cited: Reference) -> str:
    names, day = cited.creators, cited.accessed
    authors = f"{names[0]}, et al" if names[2:] else ", and ".join(names)
    held = ", ".join(filter(None, [_years(cited), cited.institution]))
    accessed = f"Accessed {day.day} {_MLA_MONTHS.split()[day.month - 1]} {day.year}"
    return _sentences(authors, cited.title, held, f"{cited.site}, {cited.url}", accessed)


def _years(cited: Reference) -> str:
    years = dict.fromkeys(cited.years or ())
    return "–".join(f"{-year} BCE" if year < 0 else str(year) for year in years)


def _sentences(*parts: str) -> str:
    ends = (*".?!", *"。？！")
    return " ".join(part if part.endswith(ends) else f"{part}." for part in parts if part)
