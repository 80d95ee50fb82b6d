"""IIIF Image API 3, at level 2, for the delivered pictures of public records."""

import logging
from collections.abc import Callable
from functools import wraps
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.urls import path, re_path
from django.utils.cache import get_conditional_response, patch_vary_headers
from django.utils.translation import gettext as _
from django.views.decorators.csrf import csrf_exempt

from catalog.files import images
from catalog.files.headers import Dimensions
from catalog.files.iiif import PREFLIGHT, parameters, pyramids, service_path
from catalog.records.items import base_url, public_item
from catalog.support.locks import KeptWaiting

_CONTEXT = "http://iiif.io/api/image/3/context.json"
_PROFILE_LINK = '<http://iiif.io/api/image/3/level2.json>;rel="profile"'
_log = logging.getLogger(__name__)

View = Callable[..., HttpResponse]


def _endpoint(view: View) -> View:
    """Opens a view to any origin, and gives its errors as plain text."""

    @csrf_exempt
    @wraps(view)
    def answer(request: HttpRequest, **arguments: Any) -> HttpResponse:
        try:
            is_reading = request.method in ("GET", "HEAD")
            response = view(request, **arguments) if is_reading else _methods(request)
        except Http404:
            response = _error(404, _("No public record has this picture."))
        except parameters.BadParameter as error:
            response = _error(error.status, str(error))
        except (KeptWaiting, OSError) as error:
            _log.warning("Could not prepare %r: %r", request.path, error)
            response = _error(503, _("The picture cannot be prepared now. Please try again later."))
            response["Retry-After"] = "10"
        response["Access-Control-Allow-Origin"] = "*"
        # Each use asks again, so a withdrawal or a new `image_size` holds at once.
        response["Cache-Control"] = "private, no-cache"
        return response

    return answer


def _methods(request: HttpRequest) -> HttpResponse:
    headers = {"Allow": PREFLIGHT["Access-Control-Allow-Methods"], **PREFLIGHT}
    return HttpResponse(status=204 if request.method == "OPTIONS" else 405, headers=headers)


def _error(status: int, cause: str) -> HttpResponse:
    return HttpResponse(f"{cause}\n", "text/plain; charset=utf-8", status)


def _allowed_size(number: int, name: str) -> Dimensions:
    """The size that visitors may get. Each request asks the database, before any cache."""
    item = public_item(number)
    if not item or name not in item.content.images:
        raise Http404
    try:
        return images.public_size(name, item.project.image_size)
    except FileNotFoundError:
        raise Http404 from None


@_endpoint
def base(request: HttpRequest, number: int, name: str) -> HttpResponse:
    _allowed_size(number, name)
    address = f"{base_url(request)}{service_path(number, name)}/info.json"
    return HttpResponse(status=303, headers={"Location": address})


@_endpoint
def information(request: HttpRequest, number: int, name: str) -> HttpResponse:
    whole = _allowed_size(number, name)
    levels = parameters.levels(whole)
    offered = [size for size in reversed(levels) if parameters.largest_answer(size) == size]
    document = {
        "@context": _CONTEXT,
        "id": base_url(request) + service_path(number, name),
        "type": "ImageService3",
        "protocol": "http://iiif.io/api/image",
        "profile": "level2",
        "width": whole[0],
        "height": whole[1],
        "maxWidth": parameters.MAX_SIDE,
        "maxHeight": parameters.MAX_SIDE,
        "maxArea": parameters.MAX_AREA,
        "sizes": [{"width": width, "height": height} for width, height in offered],
        "tiles": [{"width": parameters.TILE, "scaleFactors": [2**n for n in range(len(levels))]}],
        "extraQualities": ["color", "gray", "bitonal"],
        "extraFeatures": ["mirroring", "profileLinkHeader"],
    }
    accepted = request.headers.get("Accept", "")
    is_plain = "application/json" in accepted and "application/ld+json" not in accepted
    media_type = "application/json" if is_plain else f'application/ld+json;profile="{_CONTEXT}"'
    response = JsonResponse(document, content_type=media_type, headers={"Link": _PROFILE_LINK})
    patch_vary_headers(response, ["Accept"])
    return response


@_endpoint
def image(request: HttpRequest, number: int, name: str, **asked: str) -> HttpResponse:
    whole = _allowed_size(number, name)
    wanted = parameters.parse(whole, **asked)
    tag = f'"{pyramids.file_name(name, whole)}"'
    response = get_conditional_response(request, tag) or HttpResponse(
        pyramids.cut(name, whole, wanted), parameters.MEDIA_TYPES[wanted.format]
    )
    response["ETag"], response["Link"] = tag, _PROFILE_LINK
    return response


@_endpoint
def unknown(request: HttpRequest) -> HttpResponse:
    raise Http404


app_name = "iiif"
urlpatterns = [
    path("<number:number>/<name>", base, name="base"),
    path("<number:number>/<name>/", base),
    path("<number:number>/<name>/info.json", information, name="information"),
    path("<number:number>/<name>/<region>/<size>/<rotation>/<file>", image, name="image"),
    re_path("", unknown),
]
