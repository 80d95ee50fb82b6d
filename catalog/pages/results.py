"""The results page, the facets' "more" lists, the advanced form and downloads."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack
from functools import cache, wraps
from tempfile import TemporaryFile
from typing import Any

from django.core.paginator import Paginator
from django.http import FileResponse, Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from catalog import search
from catalog.dublin_core import ELEMENTS
from catalog.formats.exports import EXPORTS, Export
from catalog.models import Project
from catalog.pages.cards import card
from catalog.pages.facet_lists import worth_showing
from catalog.pages.maps import search_map
from catalog.pages.sorting import sort_choices
from catalog.records.addresses import base_url
from catalog.records.items import Item, items_numbered
from catalog.search import FACETS, OverLimit, Results, SearchState, Unavailable
from catalog.search.filters import ADVANCED_PREFIX, VIEWS
from catalog.search.limits import MAX_DEPTH, MAX_DOWNLOAD, MAX_DOWNLOAD_CHARACTERS, MAX_FACET_VALUES
from catalog.search.service import group_title, search_in_rows
from catalog.support import bulk

DOWNLOADS = ("xlsx", "csv", "jsonl", "ris")
_RECORDS_READ_AT_ONCE = 200
_PAGES_EACH_SIDE = 2

View = Callable[..., HttpResponseBase]


def searching(view: View) -> View:
    """Gives the view the search state, and answers for it when there can be no results."""

    @require_safe
    @wraps(view)
    def guarded(request: HttpRequest, **arguments: Any) -> HttpResponseBase:
        try:
            return view(request, SearchState.from_query(request.GET, "broad"), **arguments)
        except OverLimit as refusal:
            return render(request, "catalog/over_limit.html", {"cause": refusal}, status=400)
        except Unavailable:
            response = render(request, "catalog/unavailable.html", status=503)
            response["Retry-After"] = "10"
            return response

    return guarded


@searching
def results(request: HttpRequest, state: SearchState) -> HttpResponse:
    return _results_page(request, state)


@searching
def on_the_map(request: HttpRequest, state: SearchState) -> HttpResponse:
    return _results_page(request, state.with_view("map"))


def _results_page(request: HttpRequest, state: SearchState) -> HttpResponse:
    found = search_in_rows(state)
    others = found.rows.others if found.rows else {}
    is_opened = state.group is not None
    query = state.query_string or "page=1"
    phrases_for = cache(found.phrases_for)
    context = {
        "results": found,
        "state": state,
        "typed": state.q,
        "kept_parameters": state.with_query("").parameters,
        "year_parameters": state.without_years().parameters,
        "cards": [
            card(item, phrases_for, query, others.get(item.number), identified=is_opened)
            for item in found.items
        ],
        "facets": worth_showing(found),
        "sorts": sort_choices(state),
        "views": [
            (label, state.with_view(name), name == state.view) for name, label in VIEWS.items()
        ],
        "pages": _pages(found),
        "downloads": [(name, EXPORTS[name].label) for name in DOWNLOADS],
        "max_depth": MAX_DEPTH,
        "max_download": MAX_DOWNLOAD,
    }
    if state.view == "map" and found.count:
        context["map"] = search_map(state)
    return render(request, "catalog/results.html", context)


@searching
def facet(request: HttpRequest, state: SearchState, name: str) -> HttpResponse:
    if name not in FACETS:
        raise Http404
    context = {"facet": search.facet_values(state, name), "state": state, "limit": MAX_FACET_VALUES}
    return render(request, "catalog/facet.html", context)


@searching
def advanced(request: HttpRequest, state: SearchState) -> HttpResponse:
    typed = dict(state.advanced)
    fields = [
        (ADVANCED_PREFIX + name, element.heading, typed.get(name, ""))
        for name, element in ELEMENTS.items()
    ]
    projects = Project.objects.in_bulk()
    filters = [
        (name, value, FACETS[name].label, FACETS[name].chip_label(value, projects))
        for name, value in state.filters
    ]
    if state.group is not None:
        filters.append(("group", str(state.group), _("Same title"), group_title(state.group)))
    carried = [each for each in state.parameters if each[0] in ("sort", "view", "per_page")]
    context = {"state": state, "fields": fields, "filters": filters, "carried": carried}
    return render(request, "catalog/advanced.html", context)


@searching
def download(request: HttpRequest, state: SearchState, name: str) -> FileResponse:
    if name not in DOWNLOADS:
        raise Http404
    items, wanted = _downloaded(search.matching_numbers(state, MAX_DOWNLOAD)), EXPORTS[name]
    with ExitStack() as unless_sent:
        file = unless_sent.enter_context(TemporaryFile())
        wanted.write(items, file, Export(base_url(request)))
        unless_sent.pop_all()
    file.seek(0)
    filename = f"results.{wanted.suffix}"
    return FileResponse(file, as_attachment=True, filename=filename, content_type=wanted.media_type)


def _downloaded(numbers: list[int]) -> Iterator[Item]:
    characters = 0
    for some in bulk.chunks(numbers, _RECORDS_READ_AT_ONCE):
        items = items_numbered(some)
        characters += sum(len(line.value) for item in items for line in item.content.lines)
        if characters > MAX_DOWNLOAD_CHARACTERS:
            limit = _("A download can have at most %(limit)s characters.")
            raise OverLimit(limit % {"limit": f"{MAX_DOWNLOAD_CHARACTERS:,}"})
        yield from items


def _pages(found: Results) -> list[tuple[int, SearchState] | None]:
    """None stands for the pages that are passed over."""
    current = min(found.state.page, found.pages)
    # The last of the pages known so far is not offered as if it were the end.
    is_open_ended = bool(found.rows and found.goes_on and found.next_page)
    last = min(found.pages, current + _PAGES_EACH_SIDE) if is_open_ended else found.pages
    numbers = Paginator(range(last), 1).get_elided_page_range(
        current, on_each_side=_PAGES_EACH_SIDE, on_ends=1
    )
    pages = [(n, found.state.with_page(n)) if isinstance(n, int) else None for n in numbers]
    return [*pages, None] if is_open_ended else pages
