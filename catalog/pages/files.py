"""Serves a record's delivered pictures, sound, film and documents, without their tags."""

import io
from typing import IO

from django.http import (
    FileResponse,
    Http404,
    HttpRequest,
    HttpResponse,
    HttpResponseBase,
    HttpResponseRedirect,
)
from django.utils.http import content_disposition_header
from django.views.decorators.http import require_safe
from PIL import Image

from catalog.errors import Refused
from catalog.files import images
from catalog.files.byte_ranges import ranged_response
from catalog.files.iiif import service_path
from catalog.files.media import names, store
from catalog.files.media.kinds import FORMATS, has_cover, is_timed, kind_of, suffix_of
from catalog.files.media.text import Text
from catalog.files.media.transcripts import written
from catalog.models import Project
from catalog.records.items import public_item
from catalog.support.locks import KeptWaiting, waiting_at_most

_COVERS: dict[str, store.Part] = {"cover": "cover", "thumbnail": "thumbnail"}
_TIMEOUT_SECONDS = 2
# So that no shared cache goes on serving the files of a withdrawn record.
_PRIVATE = "private, max-age=3600"


@require_safe
def record_image(request: HttpRequest, number: int, name: str) -> HttpResponseBase:
    item = public_item(number)
    if not item or name not in item.content.images:
        raise Http404
    limit = item.project.image_size
    if request.GET.get("size") == "largest" and (
        not limit or limit > images.LONGEST_SIDE["display"]
    ):
        # That is slow work, for the image service's own threads.
        return HttpResponseRedirect(f"{service_path(number, name)}/full/max/0/default.jpg")
    return image_response(request, name, limit)


def image_response(request: HttpRequest, name: str, limit: int | None = None) -> FileResponse:
    """The thumbnail or display copy, within `limit`. The original may hold a camera's location."""
    size: images.Size = "thumbnail" if request.GET.get("size") == "thumbnail" else "display"
    try:
        if limit is None or limit >= images.LONGEST_SIDE[size]:
            jpeg: IO[bytes] = images.path_of(name, size).open("rb")
        else:
            jpeg = _reduced(name, limit)
    except FileNotFoundError:
        raise Http404 from None
    response = FileResponse(jpeg, content_type="image/jpeg", headers={"Cache-Control": _PRIVATE})
    # The stored file's name would overrule the one that a download link gives.
    del response["Content-Disposition"]
    return response


def _reduced(name: str, limit: int) -> io.BytesIO:
    """Shrinks the nearest stored copy to `limit`, which is quick enough to do at each request."""
    size: images.Size = "thumbnail" if limit <= images.LONGEST_SIDE["thumbnail"] else "display"
    path, jpeg = images.path_of(name, size), io.BytesIO()
    with Image.open(path, formats=["JPEG"]) as copy:
        if max(copy.size) <= limit:
            return io.BytesIO(path.read_bytes())
        reduced = images.public_size(name, limit)
        copy.draft("RGB", reduced)
        copy.resize(reduced).save(jpeg, "JPEG", quality=85)
    jpeg.seek(0)
    return jpeg


@require_safe
def record_media(request: HttpRequest, number: int, name: str) -> HttpResponseBase:
    item = public_item(number)
    if not item or name not in item.properties["media"]:
        raise Http404
    return media_response(request, item.project, name, names.download_name(item, name))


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
    response["Cache-Control"] = _PRIVATE
    return response


def _file(request: HttpRequest, name: str, saved_as: str) -> HttpResponseBase:
    if kind_of(name) == "transcript":
        return _transcript(request, name, saved_as)
    with waiting_at_most(_TIMEOUT_SECONDS):
        path = store.served_path(name)
    # With the size, so that no browser joins a part of this copy to a part of another.
    etag = f'"{name}-{path.stat().st_size}"'
    response = ranged_response(request, path, FORMATS[suffix_of(name)].media_type, etag)
    is_download = not store.plays(name)
    response["Content-Disposition"] = content_disposition_header(is_download, saved_as) or ""
    return response


def _transcript(request: HttpRequest, name: str, saved_as: str) -> HttpResponse:
    """The transcript in UTF-8. With `?as=vtt` a timed one is WebVTT, as a player needs it."""
    if not store.is_kept(name):
        raise Http404
    suffix = "vtt" if request.GET.get("as") == "vtt" and is_timed(name) else suffix_of(name)
    response = HttpResponse(written(Text.of(name).passages(), suffix), FORMATS[suffix].media_type)
    saved_as = f"{saved_as.rpartition('.')[0]}.{suffix}"
    response["Content-Disposition"] = content_disposition_header(False, saved_as) or ""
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
