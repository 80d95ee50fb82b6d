"""The results page, the facets' "more" lists, the advanced form and downloads."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import replace
from functools import cache, wraps
from tempfile import TemporaryFile
from typing import Any

from django.core.paginator import Paginator
from django.http import FileResponse, Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from catalog import search
from catalog.content import THEME_MARK
from catalog.formats.exports import EXPORTS, Export
from catalog.models import Project
from catalog.pages.collections import place_searched
from catalog.pages.lists import card
from catalog.pages.maps import search_map
from catalog.pages.offers import offers_for
from catalog.records.items import Item, base_url, items_numbered
from catalog.search import FACETS, FILTERS, OverLimit, Results, SearchState, Unavailable
from catalog.search.facets.keyword import LEVELS, TreeFacet
from catalog.search.limits import MAX_DEPTH, MAX_DOWNLOAD, MAX_DOWNLOAD_CHARACTERS, MAX_FACET_VALUES
from catalog.search.results import FacetList, FacetValue, Note
from catalog.search.service import group_chip, search_in_rows
from catalog.search.state import ADVANCED, ADVANCED_PREFIX, SORTS, VIEWS
from catalog.support import bulk
from catalog.text.folding import key_of

DOWNLOADS = ("xlsx", "csv", "jsonl", "ris")
_RECORDS_READ_AT_ONCE = 200
_PAGES_EACH_SIDE = 2

View = Callable[..., HttpResponseBase]
_MOST_REMARKS = 5
_MOST_TERMS = 3
# In characters, of each line.
_TEXT_READ = 200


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
def results(request: HttpRequest, state: SearchState, view: str = "") -> HttpResponse:
    state = state.with_view(view) if view else state
    found = search_in_rows(state)
    others = found.rows.others if found.rows else {}
    is_opened = not state.is_in_rows
    query = state.query_string or "page=1"
    meant = found.reading.did_you_mean
    phrases_for = cache(found.phrases_for)
    context = {
        "results": found,
        "state": state,
        "typed": state.q,
        "collection": place_searched(state),
        "offers": offers_for(found),
        "kept_parameters": state.with_query("").parameters,
        "year_parameters": state.without_years().parameters,
        "cards": [
            card(
                item,
                phrases_for,
                query,
                others.get(item.number),
                identified=is_opened,
                passages=found.passages.get(item.number),
            )
            for item in found.items
        ],
        "facets": worth_showing(found),
        "reading_line": _reading_line(found),
        "dropped_words": _(", ").join(found.reading.dropped),
        "meant_url": meant and state.with_query(meant).url,
        "other_match_url": state.with_match("exact" if state.is_broad else "broad").url,
        "sorts": [
            (label, state.with_sort(name), label == SORTS[state.sort])
            for name, label in SORTS.items()
            if name != "title"  # It is another name for "strokes".
            and (name != "order" or state.is_in_a_collection or state.sort == name)
        ],
        "views": [
            (label, state.with_view(name), name == state.view) for name, label in VIEWS.items()
        ],
        "pages": _pages(found),
        "downloads": [(name, EXPORTS[name].label) for name in DOWNLOADS],
        "map": search_map(state) if state.view == "map" and found.count else None,
        "max_depth": MAX_DEPTH,
        "max_download": MAX_DOWNLOAD,
    }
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
        (ADVANCED_PREFIX + name, heading, typed.get(name, "")) for name, heading in ADVANCED.items()
    ]
    projects = Project.objects.in_bulk()
    filters = [
        (name, value, FILTERS[name].label, FILTERS[name].chip_label(value, projects))
        for name, value in state.filters
    ]
    if state.group is not None:
        chip = group_chip(state, state.group)
        filters.append(("group", str(state.group), chip.heading, chip.label))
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
    """The pager's numbers, each with its search. None stands for pages that are left out."""
    current = min(found.state.page, found.pages)
    # The last of the pages known so far is not offered as if it were the end.
    is_open_ended = bool(found.rows and found.goes_on and found.next_page)
    last = min(found.pages, current + _PAGES_EACH_SIDE) if is_open_ended else found.pages
    numbers = Paginator(range(last), 1).get_elided_page_range(
        current, on_each_side=_PAGES_EACH_SIDE, on_ends=1
    )
    pages = [(n, found.state.with_page(n)) if isinstance(n, int) else None for n in numbers]
    return [*pages, None] if is_open_ended else pages


def worth_showing(found: Results) -> list[FacetList]:
    """The facets that can narrow the results, or that have a chosen value to remove."""
    lists = (_down_to_a_choice(facet, found) for facet in found.facets.values())
    return [facet for facet in lists if _offers_a_choice(facet.values, found.count)]


def _offers_a_choice(values: Sequence[FacetValue], total: int) -> bool:
    return len(values) > 1 or any(
        each.selected or each.count < total or _offers_a_choice(each.children, total)
        for each in values
    )


def _down_to_a_choice(listed: FacetList, found: Results) -> FacetList:
    """Counts a tree's deeper levels too, in the rare case that its first ones offer no choice."""
    facet = FACETS[listed.name]
    if not isinstance(facet, TreeFacet):
        return listed
    values, last = listed.values, None
    while len(values) == 1:
        last, values = values[0], values[0].children
    if values or not last:
        return listed
    # The page's own records tell, at no cost, whether there is anything further down.
    below = facet.key(last.value) + THEME_MARK
    paths = (path for item in found.items for path in facet.paths(item.content))
    if not any(facet.key(path).startswith(below) for path in paths):
        return listed
    whole = replace(facet, levels_counted=LEVELS)
    return search.overview(found.state.with_page(1), [whole]).facets[facet.name]


def _reading_line(found: Results) -> str:
    """Tells a visitor how a broad search read the query. Empty if it inferred nothing."""
    if not found.reading.notes:
        return ""
    lines = (line for item in found.items for line in item.content.lines)
    shown = key_of("/".join(dict.fromkeys(line.value[:_TEXT_READ] for line in lines)))
    notes = found.reading.notes
    if turns := [note for note in notes if note.kind in ("either", "without")]:
        # A list of the parts would say that all of them are needed.
        notes = (*turns, *(note for note in notes if note not in turns and note.kind != "parts"))
    remarks = [remark for note in notes for remark in _remarks(note, shown)]
    return _("; ").join(remarks[:_MOST_REMARKS])


def _remarks(note: Note, shown: str) -> Iterator[str]:
    """Puts a broad search's note in words, preferring the terms that are on the page."""
    terms = list(note.terms)
    if note.kind in ("also", "spelling"):
        seen = [term for term in terms if all(key_of(each) in shown for each in term.split("+"))]
        terms = seen if seen or note.kind == "spelling" else terms
        terms = [*terms[:_MOST_TERMS], *["…"] * (len(terms) > _MOST_TERMS)]
    wording = {
        "parts": _("“%(typed)s” as %(terms)s"),
        "period": _("“%(typed)s” as a period (%(terms)s)"),
        "either": _("any of %(terms)s"),
        "without": _("without “%(terms)s”"),
        "place": _("“%(typed)s” as a place"),
    }.get(note.kind) or _("“%(typed)s” also as %(terms)s")
    if terms or note.kind == "place":
        joint = " + " if note.kind == "parts" else _(", ")
        yield wording % {"typed": note.typed, "terms": joint.join(terms)}
