"""Answers with a file that never changes, or with the part of it that was asked for (RFC 9110)."""

import io
import os
import re
from pathlib import Path

from django.http import FileResponse, HttpRequest, HttpResponse, HttpResponseBase
from django.utils.cache import get_conditional_response

_ONE_RANGE = re.compile(r"(?i)bytes=[ \t]*([0-9]{0,100})-([0-9]{0,100})[ \t]*").fullmatch


class FilePart(io.RawIOBase):
    """A run of a file's bytes as a file of its own, which a server sends straight from the disk."""

    def __init__(self, path: Path, span: range) -> None:
        self._file, self._span, self._at = path.open("rb", buffering=0), span, 0

    def read(self, size: int = -1) -> bytes:
        left = max(0, len(self._span) - self._at)
        self._file.seek(self._span.start + self._at)
        some = self._file.read(left if size < 0 else min(size, left))
        self._at += len(some)
        return some

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        self._at = offset + (0, self._at, len(self._span))[whence]
        return self._at

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def close(self) -> None:
        self._file.close()
        super().close()


def ranged_response(
    request: HttpRequest, path: Path, media_type: str, etag: str
) -> HttpResponseBase:
    size = path.stat().st_size
    span = _asked(request, size, etag)
    response: HttpResponseBase
    if unchanged := get_conditional_response(request, etag):
        response = unchanged
    elif span is not None and not span:
        response = HttpResponse(status=416, content_type="text/plain")
        response["Content-Range"] = f"bytes */{size}"
    else:
        response = FileResponse(FilePart(path, span or range(size)), content_type=media_type)
        response.block_size = 2**16
        if span:
            response.status_code = 206
            response["Content-Range"] = f"bytes {span.start}-{span.stop - 1}/{size}"
    response["Accept-Ranges"], response["ETag"] = "bytes", etag
    return response


def _asked(request: HttpRequest, size: int, etag: str) -> range | None:
    """The bytes asked for. None means all, as when the header is faulty or has several ranges."""
    asked = _ONE_RANGE(request.headers.get("Range", ""))
    if not asked or request.method != "GET" or request.headers.get("If-Range", etag) != etag:
        return None
    first, last = asked.groups()
    if not first:
        return range(max(0, size - int(last)), size) if last else None
    if last and int(last) < int(first):
        return None
    return range(int(first), min(int(last) + 1, size) if last else size)
