"""Serves a record's IIIF manifest to viewers on any site."""

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_http_methods

from catalog.files.iiif.manifest import CONTEXT, manifest_of
from catalog.pages.record import public_item, was_withdrawn
from catalog.records.addresses import base_url

_METHODS = ["GET", "HEAD", "OPTIONS"]
_PREFLIGHT = {
    "Access-Control-Allow-Methods": ", ".join(_METHODS),
    "Access-Control-Allow-Headers": "*",
}


@csrf_exempt
@require_http_methods(_METHODS)
def manifest(request: HttpRequest, number: int) -> HttpResponse:
    if request.method == "OPTIONS":
        response = HttpResponse(status=204, headers=_PREFLIGHT)
    else:
        response = _answer(request, number)
    # On a refusal too, or another site's viewer could not tell why.
    response["Access-Control-Allow-Origin"] = "*"
    return response


def _answer(request: HttpRequest, number: int) -> HttpResponse:
    if not (item := public_item(number)):
        if was_withdrawn(number):
            return JsonResponse({"error": f"Record {number} has been withdrawn."}, status=410)
        return JsonResponse({"error": f"There is no record {number}."}, status=404)
    if not (found := manifest_of(item, base_url(request))):
        return JsonResponse({"error": f"Record {number} has no delivered pictures."}, status=404)
    return JsonResponse(
        found,
        content_type=f'application/ld+json;profile="{CONTEXT}"',
        json_dumps_params={"ensure_ascii": False},
    )
