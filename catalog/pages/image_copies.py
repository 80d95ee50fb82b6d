"""A delivered image as one JPEG: never the original, which may hold a camera's location."""

import io

from django.http import FileResponse, Http404, HttpRequest
from PIL import Image

from catalog.files import images
from catalog.files.iiif import sizes


def image_response(request: HttpRequest, name: str, limit: int | None = None) -> FileResponse:
    """The thumbnail or the display copy, with no side longer than `limit`."""
    size: images.Size = "thumbnail" if request.GET.get("size") == "thumbnail" else "display"
    try:
        if limit is None or limit >= images.LONGEST_SIDE[size]:
            response = FileResponse(
                images.path_of(name, size).open("rb"), content_type="image/jpeg"
            )
        else:
            response = FileResponse(_reduced(name, limit), content_type="image/jpeg")
    except FileNotFoundError:
        raise Http404 from None
    # The stored file's name would overrule the one that a download link gives.
    del response["Content-Disposition"]
    # Private, so that no shared cache goes on showing the image of a withdrawn record.
    response["Cache-Control"] = "private, max-age=3600"
    return response


def _reduced(name: str, limit: int) -> io.BytesIO:
    """Made anew each time, from a copy small enough for that to be quick."""
    size: images.Size = "thumbnail" if limit <= images.LONGEST_SIDE["thumbnail"] else "display"
    path, jpeg = images.path_of(name, size), io.BytesIO()
    with Image.open(path, formats=["JPEG"]) as copy:
        if max(copy.size) <= limit:
            return io.BytesIO(path.read_bytes())
        reduced = sizes.size_within(name, limit)
        copy.draft("RGB", reduced)
        copy.resize(reduced).save(jpeg, "JPEG", quality=85)
    jpeg.seek(0)
    return jpeg
