"""A project's page: its pictures, its first records, and ways into the rest."""

from typing import Any

from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_safe

from catalog.models import Project, ProjectPresentation, Record
from catalog.pages.cards import card
from catalog.pages.facet_lists import worth_showing
from catalog.pages.image_copies import image_response
from catalog.pages.overview import THEMES, overview_of
from catalog.pages.plain_text import paragraphs
from catalog.pages.wall import wall_of
from catalog.search import FACETS, SearchState

_RECORDS_SHOWN = 12
_WAYS_IN = ("period", "place", "type", "subject", "creator")


@require_safe
def project(request: HttpRequest, slug: str) -> HttpResponse:
    shown = get_object_or_404(Project, slug=slug)
    state = SearchState(default_match="broad").with_filter("project", slug)
    facets = [THEMES, *(FACETS[name] for name in _WAYS_IN)]
    overview = overview_of(state, facets, _RECORDS_SHOWN)
    context: dict[str, Any] = {
        "project": shown,
        "state": state,
        "overview": overview,
        "records": overview.count
        if overview
        else Record.objects.public().filter(project=shown).count(),
        "institution_url": SearchState().with_filter("institution", shown.institution).url,
    }
    if context["records"]:
        presentation = ProjectPresentation.of(shown)
        context["logo"] = presentation.logo
        context["introduction"] = paragraphs(presentation.introduction)
        context["contact"] = paragraphs(presentation.contact)
    if overview:
        context["cards"] = [card(item, query=state.query_string) for item in overview.items]
        context["map_url"] = state.with_view("map").url if overview.facets["place"].values else ""
        context["wall"] = wall_of(shown)
        context["facets"] = worth_showing(overview)
    return render(request, "catalog/project.html", context)


@require_safe
def logo(request: HttpRequest, slug: str, name: str) -> HttpResponseBase:
    shown = get_object_or_404(Project, slug=slug)
    is_public = Record.objects.public().filter(project=shown).exists()
    if not is_public or name != ProjectPresentation.of(shown).logo:
        raise Http404
    return image_response(request, name, shown.image_size)
