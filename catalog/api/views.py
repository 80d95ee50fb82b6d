"""The views of the JSON API, which pages on any site may call."""

from collections.abc import Callable
from functools import wraps
from itertools import accumulate, pairwise
from typing import Any

import msgspec
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _
from django.views.decorators.csrf import csrf_exempt

from catalog import search
from catalog.api.openapi import openapi
from catalog.formats.json_record import json_records
from catalog.links.people.reading import root_of
from catalog.models.people import Person
from catalog.records.items import Item, base_url, public_item, was_withdrawn
from catalog.search import OverLimit, SearchState, Unavailable
from catalog.search.passages import Quotation
from catalog.search.people import page_of_people
from catalog.search.results import FacetValue

_METHODS = "GET, HEAD, OPTIONS"

Answer = tuple[int, dict[str, Any]]


def _endpoint(answer: Callable[..., Answer]) -> Callable[..., HttpResponse]:
    """Makes a read-only JSON view, with CORS, of a function that returns a status and a body."""

    @csrf_exempt
    @wraps(answer)
    def view(request: HttpRequest, **arguments: Any) -> HttpResponse:
        headers = {"Access-Control-Allow-Origin": "*", "Allow": _METHODS}
        if request.method == "OPTIONS":
            headers |= {
                "Access-Control-Allow-Methods": _METHODS,
                "Access-Control-Allow-Headers": "*",
            }
            return HttpResponse(status=204, headers=headers)
        status, body = 405, {"error": _("The API can only be read.")}
        try:
            if request.method in ("GET", "HEAD"):
                status, body = answer(request, **arguments)
        except OverLimit as refusal:
            status, body = 400, {"error": str(refusal)}
        except Unavailable as outage:
            status, body = 503, {"error": str(outage)}
            headers["Retry-After"] = "10"
        return HttpResponse(msgspec.json.encode(body), "application/json", status, headers=headers)

    return view


@_endpoint
def records(request: HttpRequest) -> Answer:
    state, base = SearchState.from_query(request.GET), base_url(request)
    found = search.search(state)
    results = json_records(found.items, base)
    for item, result in zip(found.items, results, strict=True):
        if passages := found.passages.get(item.number):
            result["passages"] = [_passage(each, item, base) for each in passages.shown]
    return 200, {
        "count": found.count,
        "loose": found.loose,
        **({"reading": found.reading.as_json()} if state.is_broad else {}),
        "results": results,
        "facets": {name: list(map(_value, each.values)) for name, each in found.facets.items()},
        "years": [
            {"from": bar.first, "to": bar.last, "count": bar.records} for bar in found.histogram
        ],
        "next": found.next_page and f"{base}{request.path}?{found.next_page.query_string}",
    }


@_endpoint
def record(request: HttpRequest, number: int) -> Answer:
    if item := public_item(number):
        return 200, json_records([item], base_url(request))[0]
    if was_withdrawn(number):
        return 410, {"error": _("This record has been withdrawn")}
    return 404, {"error": _("There is no such record.")}


@_endpoint
def people(request: HttpRequest) -> Answer:
    page, base = page_of_people(request.GET), base_url(request)
    following = request.GET.copy()
    following["page"] = str(page.number + 1)
    return 200, {
        "count": page.paginator.count,
        "results": [_person(each, base) for each in page],
        "next": f"{base}{request.path}?{following.urlencode()}" if page.has_next() else None,
    }


@_endpoint
def person(request: HttpRequest, number: int) -> Answer:
    if (found := root_of(number)) and found.records:
        return 200, _person(found, base_url(request))
    return 404, {"error": _("There is no such person.")}


@_endpoint
def suggest(request: HttpRequest) -> Answer:
    return 200, {"suggestions": search.suggest(request.GET.get("q", ""))}


@_endpoint
def description(request: HttpRequest) -> Answer:
    return 200, openapi(base_url(request))


def _passage(quotation: Quotation, item: Item, base: str) -> dict[str, Any]:
    kind, place, pieces = quotation.text.kind, quotation.passage.place, quotation.pieces
    spans = pairwise(accumulate((len(piece.text) for piece in pieces), initial=0))
    return {
        "page": int(place) if kind == "pages" else None,
        "seconds": place if kind == "cues" else None,
        "url": base + quotation.address(item),
        "text": "".join(piece.text for piece in pieces),
        "marks": [span for piece, span in zip(pieces, spans, strict=True) if piece.marked],
    }


def _person(person: Person, base: str) -> dict[str, Any]:
    return {
        "id": person.pk,
        "url": base + person.get_absolute_url(),
        "name": person.name,
        "names": [person.name, *person.other_names.splitlines()],
        "years": [person.born, person.died] if person.life else None,
        "same_as": person.addresses.split(),
        "by": person.made,
        "about": person.about,
    }


def _value(value: FacetValue) -> dict[str, Any]:
    children = {"children": list(map(_value, value.children))} if value.children else {}
    return {"value": value.value, "label": value.label, "count": value.count, **children}
