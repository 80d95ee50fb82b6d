from django.utils.translation import gettext as _


def span_text(first: int | None, last: int | None) -> str:
    """Such as 1736–1795. Either end may be open."""
    if first is None or last is None:
        if first is not None:
            return _("%(year)s or later") % {"year": _year_text(first)}
        return "" if last is None else _("%(year)s or earlier") % {"year": _year_text(last)}
    return _year_text(first) if first == last else f"{_year_text(first)}–{_year_text(last)}"


def _year_text(year: int) -> str:
    # There is no year 0, but a histogram's round numbers include it.
    return _("%(year)d BCE") % {"year": -year} if year < 0 else str(year or 1)
