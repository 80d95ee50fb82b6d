"""Answers to requests that no view gets to see. None of them repeats the request."""

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.translation import gettext as _

from catalog.search.limits import MAX_QUERY_LENGTH
from catalog.support.request_limits import IIIF_PATH, MAX_ADDRESS_BYTES

_SECONDS_BEFORE_A_RETRY = 10


def too_long(request: HttpRequest, status: int) -> HttpResponse:
    cause = _("A request can have at most %(bytes)s bytes, and a query %(characters)s characters.")
    limits = {"bytes": f"{MAX_ADDRESS_BYTES:,}", "characters": MAX_QUERY_LENGTH}
    return _refusal(request, status, _("The request is too long"), cause % limits)


def crowded(request: HttpRequest) -> HttpResponse:
    cause = _("Many requests like this one are waiting. Please try again in a moment.")
    # OAI-PMH has its own way to ask a harvester to wait.
    status = 503 if request.path == reverse("oai") else 429
    response = _refusal(request, status, _("The site is busy"), cause)
    response["Retry-After"] = _SECONDS_BEFORE_A_RETRY
    return response


def _refusal(request: HttpRequest, status: int, heading: str, cause: str) -> HttpResponse:
    if request.path.startswith(("/api/", IIIF_PATH)):
        headers = {"Access-Control-Allow-Origin": "*"}
        return JsonResponse({"error": cause}, status=status, headers=headers)
    context = {"status": status, "heading": heading, "cause": cause}
    return HttpResponse(render_to_string("catalog/refused.html", context), status=status)
