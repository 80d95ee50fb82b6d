"""The home page: pictures, and ways into the catalogue."""

from collections import defaultdict
from dataclasses import replace

from django.db.models import Count
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_safe

from catalog.models import Project, Record
from catalog.pages.overview import THEMES, overview_of
from catalog.pages.wall import wall_of
from catalog.search import FACETS, Results, SearchState

_EVERY_PROJECT = replace(FACETS["project"], shown=10_000)
_EVERY_PLACE = replace(FACETS["place"], shown=10_000)
# Each starts a year late where need be, or all of the dynasty before would overlap it.
_PERIODS = (
    (_("Before Qin"), None, -222),
    (_("Qin and Han"), -221, 219),
    (_("Wei to the Northern and Southern Dynasties"), 221, 580),
    (_("Sui, Tang and the Five Dynasties"), 581, 959),
    (_("Song and Yuan"), 961, 1367),
    (_("Ming"), 1369, 1643),
    (_("Qing"), 1645, 1911),
    (_("Japanese rule in Taiwan"), 1895, 1945),
    (_("After the war"), 1946, None),
)


@require_safe
def home(request: HttpRequest) -> HttpResponse:
    facets = [THEMES, FACETS["period"], _EVERY_PLACE, _EVERY_PROJECT]
    overview = overview_of(SearchState(), facets, 0)
    if overview:
        counts = {each.value: each.count for each in overview.facets["project"].values}
    else:
        counts = dict(Record.objects.public().values_list("project__slug").annotate(Count("id")))
    institutions: dict[str, list[tuple[Project, int]]] = defaultdict(list)
    for each in Project.objects.order_by("institution", "name"):
        if each.slug in counts:
            institutions[each.institution].append((each, counts[each.slug]))
    context = {
        "overview": overview,
        "wall": wall_of() if overview else None,
        "periods": _periods(overview) if overview else [],
        "records": sum(counts.values()),
        "projects": len(counts),
        "institutions": list(institutions.items()),
    }
    return render(request, "catalog/home.html", context)


def _periods(overview: Results) -> list[tuple[str, SearchState]]:
    """Spans of years serve instead where most dated records name no period."""
    named = overview.facets["period"].values
    if named and 2 * sum(each.count for each in named) >= overview.years.overlapping(None, None):
        return [(each.label, each.state) for each in named]
    return [
        (str(name), overview.state.with_years(first, last))
        for name, first, last in _PERIODS
        if overview.years.overlapping(first, last)
    ]
