"""Serves a record's delivered sound, film and documents, and their covers."""

import io

from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.utils.http import content_disposition_header
from django.views.decorators.http import require_safe
from PIL import Image

from catalog.errors import Refused
from catalog.files.byte_ranges import ranged_response
from catalog.files.media import names, store
from catalog.files.media.kinds import FORMATS, has_cover, suffix_of
from catalog.models import Project
from catalog.records.items import items_numbered
from catalog.support.locks import KeptWaiting, waiting_at_most

_COVERS: dict[str, store.Part] = {"cover": "cover", "thumbnail": "thumbnail"}
_PATIENCE_SECONDS = 2


@require_safe
def record_media(request: HttpRequest, number: int, name: str) -> HttpResponseBase:
    items = items_numbered([number])
    if not items or name not in items[0].properties["media"]:
        raise Http404
    return media_response(request, items[0].project, name, names.download_name(items[0], name))


def media_response(
    request: HttpRequest, project: Project, name: str, saved_as: str = ""
) -> HttpResponseBase:
    """The file without its tags, or with `?size=cover` or `?size=thumbnail` a picture of it."""
    try:
        part = _COVERS.get(request.GET.get("size", ""))
        response = _cover(project, name, part) if part else _file(request, name, saved_as or name)
    except (FileNotFoundError, Refused):
        raise Http404 from None
    except KeptWaiting:
        return HttpResponse(status=503, headers={"Retry-After": "10"})
    # Private, so that no shared cache goes on serving the file of a withdrawn record.
    response["Cache-Control"] = "private, max-age=3600"
    return response


def _file(request: HttpRequest, name: str, saved_as: str) -> HttpResponseBase:
    with waiting_at_most(_PATIENCE_SECONDS):
        path = store.served_path(name)
    # With the size, so that no browser joins a part of this copy to a part of another.
    etag = f'"{name}-{path.stat().st_size}"'
    response = ranged_response(request, path, FORMATS[suffix_of(name)].media_type, etag)
    is_download = not store.plays(name)
    response["Content-Disposition"] = content_disposition_header(is_download, saved_as) or ""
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
