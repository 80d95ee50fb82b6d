"""The home page and a project's page: pictures, and ways into the records."""

from collections import defaultdict
from dataclasses import replace
from typing import Any

from django.db.models import Count
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_safe

from catalog import search
from catalog.content import is_web_url
from catalog.models import Project, ProjectPresentation, Record
from catalog.pages.collections import top_levels
from catalog.pages.files import image_response
from catalog.pages.lists import card
from catalog.pages.plain_text import paragraphs
from catalog.pages.results import worth_showing
from catalog.search import FACETS, Results, SearchState, Unavailable
from catalog.search.facets.base import Facet
from catalog.search.people import most_named
from catalog.search.showcase import MOST, showcase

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
_RECORDS_SHOWN = 12
_WAYS_IN = ("period", "place", "type", "subject", "creator")
_THEMES = replace(FACETS["theme"], unfolded=True)
_IN_A_ROW = 6
# The lead takes the room of four.
_WITH_A_LEAD = MOST - 3


@require_safe
def home(request: HttpRequest) -> HttpResponse:
    facets = [_THEMES, FACETS["period"], _EVERY_PLACE, _EVERY_PROJECT]
    overview = _overview(SearchState(), facets, 0)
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
        "wall": _wall() if overview else None,
        "periods": _periods(overview) if overview else [],
        "people": most_named(),
        "records": sum(counts.values()),
        "projects": len(counts),
        "institutions": list(institutions.items()),
    }
    return render(request, "catalog/home.html", context)


def _periods(overview: Results) -> list[tuple[str, SearchState]]:
    """The named periods, or spans of years if most dated records name no period."""
    named = overview.facets["period"].values
    if named and 2 * sum(each.count for each in named) >= overview.years.overlapping(None, None):
        return [(each.label, each.state) for each in named]
    return [
        (str(name), overview.state.with_years(first, last))
        for name, first, last in _PERIODS
        if overview.years.overlapping(first, last)
    ]


@require_safe
def project(request: HttpRequest, slug: str) -> HttpResponse:
    shown = get_object_or_404(Project, slug=slug)
    state = SearchState(default_match="broad").with_filter("project", slug)
    facets = [_THEMES, *(FACETS[name] for name in _WAYS_IN)]
    overview = _overview(state, facets, _RECORDS_SHOWN)
    public = Record.objects.public().filter(project=shown)
    context: dict[str, Any] = {
        "project": shown,
        "state": state,
        "overview": overview,
        "records": overview.count if overview else public.count(),
        "institution_url": SearchState().with_filter("institution", shown.institution).url,
    }
    if context["records"]:
        presentation = ProjectPresentation.of(shown)
        context["tree"] = top_levels(shown)
        context["logo"] = presentation.logo
        context["introduction"] = paragraphs(presentation.introduction)
        context["contact"] = paragraphs(presentation.contact)
    if overview:
        context["cards"] = [card(item, query=state.query_string) for item in overview.items]
        context["map_url"] = state.with_view("map").url if overview.facets["place"].values else ""
        context["wall"] = _wall(shown)
        context["facets"] = worth_showing(overview)
    return render(request, "catalog/project.html", context)


@require_safe
def logo(request: HttpRequest, slug: str, name: str) -> HttpResponseBase:
    shown = get_object_or_404(Project, slug=slug)
    is_public = Record.objects.public().filter(project=shown).exists()
    if not is_public or name != ProjectPresentation.of(shown).logo:
        raise Http404
    return image_response(request, name, shown.image_size)


def _overview(state: SearchState, facets: list[Facet], records: int) -> Results | None:
    """The facets and first records of a search, or None while search is unavailable."""
    try:
        return search.overview(state, facets, records)
    except Unavailable:
        return None


def _wall(project: Project | None = None) -> dict[str, Any]:
    """The pictures for parts/wall.html, in whole rows or one short one.

    The first is shown large only if it was delivered, since a linked one may be too small.
    """
    items = showcase(project)
    state = SearchState(default_match="broad", view="grid").with_filter("has_image", "1")
    url = (state.with_filter("project", project.slug) if project else state).url
    delivered = [item for item in items if not is_web_url(item.content.images[0])]
    if not delivered or len(items) < _WITH_A_LEAD:
        shown = items if len(items) == MOST else items[:_IN_A_ROW]
        return {"cards": [card(item) for item in shown], "url": url}
    # What an archive photographed from the most sides is likely to be worth a look.
    lead = max(delivered, key=lambda item: len(item.content.images))
    large = replace(card(lead), thumbnail=lead.image_path(lead.content.images[0]))
    others = [card(item) for item in items if item is not lead]
    return {"cards": [large, *others][:_WITH_A_LEAD], "url": url, "has_lead": True}
