"""Serves a record's delivered sound, film and documents, and their covers."""

import io

from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.utils.http import content_disposition_header
from django.views.decorators.http import require_safe
from PIL import Image

from catalog.media import store
from catalog.media.kinds import FORMATS, has_cover, suffix_of
from catalog.models import Project
from catalog.records.items import items_numbered
from catalog.support.byte_ranges import ranged_response

_COVERS: dict[str, store.Part] = {"cover": "cover", "thumbnail": "thumbnail"}


@require_safe
def record_media(request: HttpRequest, number: int, name: str) -> HttpResponseBase:
    items = items_numbered([number])
    if not items or name not in items[0].properties["media"]:
        raise Http404
    return media_response(request, items[0].project, name)


def media_response(request: HttpRequest, project: Project, name: str) -> HttpResponseBase:
    """The file, or with `?size=cover` or `?size=thumbnail` a picture of it."""
    try:
        part = _COVERS.get(request.GET.get("size", ""))
        response = _cover(project, name, part) if part else _file(request, name)
    except FileNotFoundError:
        raise Http404 from None
    # Private, so that no shared cache goes on serving the file of a withdrawn record.
    response["Cache-Control"] = "private, max-age=3600"
    return response


def _file(request: HttpRequest, name: str) -> HttpResponseBase:
    media_type = FORMATS[suffix_of(name)].media_type
    response = ranged_response(request, store.path_of(name), media_type, f'"{name}"')
    response["Content-Disposition"] = content_disposition_header(not store.plays(name), name) or ""
    return response


def _cover(project: Project, name: str, part: store.Part) -> HttpResponse:
    if not has_cover(name):
        raise Http404
    path, side = store.path_of(name, part), project.image_size
    with Image.open(path) as cover:
        if not side or max(cover.size) <= side:
            return HttpResponse(path.read_bytes(), "image/jpeg")
        cover.thumbnail((side, side))
        cover.save(smaller := io.BytesIO(), "JPEG", quality=85)
    return HttpResponse(smaller.getvalue(), "image/jpeg")
