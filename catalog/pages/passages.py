"""The page of all the passages in one record's documents and transcripts that match a search."""

from itertools import groupby

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render

from catalog.files.media.kinds import kind_of
from catalog.files.media.text import searched_texts
from catalog.pages.lists import anchor_of, quotation_list
from catalog.pages.media import KIND_NAMES
from catalog.pages.results import searching
from catalog.records.items import public_item
from catalog.search import SearchState
from catalog.search.documents.schema import TEXT
from catalog.search.passages import MOST_LISTED
from catalog.search.service import passages_in


@searching
def passages(request: HttpRequest, state: SearchState, number: int) -> HttpResponse:
    if not (item := public_item(number)) or not (texts := searched_texts(item.content)):
        raise Http404
    found, typed = passages_in(state, item), dict(state.advanced).get(TEXT, state.q)
    files = [
        (
            KIND_NAMES[kind_of(text.name) or "document"],
            texts.index(text) + 1,
            quotation_list(item, list(quotations)),
        )
        for text, quotations in groupby(found.shown, lambda each: each.text)
    ]
    context = {
        "item": item,
        "sought": typed,
        "results_url": f"{state.url}#{anchor_of(number)}",
        "found": found,
        "files": files,
        "has_several_files": len(texts) > 1,
        "limit": MOST_LISTED,
    }
    return render(request, "catalog/passages.html", context)
