"""The record page, and the record as a file in other formats."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

from django.conf import settings
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.utils.cache import add_never_cache_headers
from django.utils.module_loading import import_string
from django.views.decorators.http import require_safe

from catalog import search
from catalog.citations.pattern import citation
from catalog.citations.reference import Reference
from catalog.citations.styles import styled_citations
from catalog.files.iiif import service_path
from catalog.formats.exports import RECORD_FORMATS
from catalog.models import SiteSettings
from catalog.pages import head_metadata
from catalog.pages.collections import first_parts, place_of
from catalog.pages.lines import lines_context
from catalog.pages.lists import anchor_of, card
from catalog.pages.media import pictures_of
from catalog.pages.same_object import also_listed
from catalog.records.items import Item, base_url, public_item, was_withdrawn
from catalog.search import OverLimit, SearchState
from catalog.search.service import neighbouring_rows


@require_safe
def record(request: HttpRequest, number: int) -> HttpResponse:
    if not (item := public_item(number)):
        return _gone(request, number)
    services = partial(service_path, number)
    context = record_context(request, item, item.image_path, services, is_public=True)
    context["also_listed"] = also_listed(item)
    context["collection"] = place = place_of(item)
    context["parts"] = first_parts(item) if place and place.parts else []
    context["related"] = [card(other) for other in search.related(item)]
    context["steps"] = _steps(request, item)
    context["head_metadata"] = head_metadata.head(item, context["reference"])
    context["formats"] = RECORD_FORMATS
    context["staff_url"] = import_string(settings.RECORD_STAFF_URL)(request, item)
    response = render(request, "catalog/record.html", context)
    if context["staff_url"]:
        add_never_cache_headers(response)
    return response


def record_context(
    request: HttpRequest,
    item: Item,
    image_url: Callable[[str], str],
    service_url: Callable[[str], str] | None = None,
    *,
    is_public: bool = False,
) -> dict[str, Any]:
    """All that record.html needs. A preview shows a staged item through the same template."""
    site, permalink = SiteSettings.current(), base_url(request) + item.path
    cited = Reference(item, site.name, permalink, timezone.localdate())
    return {
        "item": item,
        "site_settings": site,
        "permalink": permalink,
        **lines_context(item, is_public=is_public),
        "link": item.content.link,
        "pictures": list(pictures_of(item.content, image_url, service_url)),
        "citation": citation(item, site, permalink, cited.accessed),
        "reference": cited,
        "styled_citations": styled_citations(cited),
        "institution_url": SearchState().with_filter("institution", item.project.institution).url,
    }


@require_safe
def record_file(request: HttpRequest, number: int, suffix: str) -> HttpResponse:
    if suffix not in RECORD_FORMATS:
        raise Http404
    if not (item := public_item(number)):
        return _gone(request, number)
    wanted, base = RECORD_FORMATS[suffix], base_url(request)
    cited = Reference(item, SiteSettings.current().name, base + item.path, timezone.localdate())
    response = HttpResponse(wanted.write(item, cited), f"{wanted.media_type}; charset=utf-8")
    response["Content-Disposition"] = f'attachment; filename="record-{number}.{suffix}"'
    return response


def _gone(request: HttpRequest, number: int) -> HttpResponse:
    if not was_withdrawn(number):
        raise Http404
    return render(request, "410.html", status=410)


def _steps(request: HttpRequest, item: Item) -> dict[str, str | None]:
    """Links to the results and the neighbouring records, if the reader came from a search."""
    with suppress(OverLimit):
        state = SearchState.from_query(request.GET, "broad") if request.GET else SearchState()
        if state.parameters or "page" in request.GET:
            if not (place := neighbouring_rows(state, item)):
                return {"results": state.url}
            return {
                "previous": place.previous.url if place.previous else None,
                "results": f"{place.state.url}#{anchor_of(place.listed)}",
                "next": place.next.url if place.next else None,
            }
    return {}
