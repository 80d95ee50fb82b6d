"""Cuts pictures out of pyramids: tiled TIFFs of the allowed size and of each half below it.

A pyramid holds no more pixels than were allowed, so no request can draw more out of it.
"""

import errno
import math
import os
import shutil
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import IO

from django.conf import settings

from catalog.files import decoding, images
from catalog.files.decoding import VipsImage, vips
from catalog.files.headers import Dimensions
from catalog.files.iiif.parameters import ImageRequest, Region
from catalog.support.locks import lock, waiting_at_most

TIMEOUT_SECONDS = 60
# Pictures with more pixels to decode have a queue of their own, so that a photograph does not
# wait for a map.
_LARGE_PIXELS = 16_000_000
# Change it when pyramids come to be made differently.
_EDITION = 1
# libvips will not read a small picture that has larger tiles.
_TILE = 256
_MAX_LOSSLESS_PIXELS = 1600 * 1600
# What the cache leaves of a disk, for the database.
_SPARE_BYTES = 32 * 2**20


def file_name(name: str, size: Dimensions) -> str:
    return f"{name}.{size[0]}x{size[1]}.{_EDITION}.tif"


def opened(name: str, size: Dimensions) -> IO[bytes]:
    """Opens the picture's pyramid, making it first if need be. Raises KeptWaiting or OSError."""
    cached = file_name(name, size)
    if pyramid := _cached(cached):
        return pyramid
    scan = images.scan_of(name)
    is_large = math.prod(scan.size) > _LARGE_PIXELS * decoding.jpeg_shrink(scan, size) ** 2
    queue = "large" if is_large else "small"
    with waiting_at_most(TIMEOUT_SECONDS), lock(f"{queue}-picture"):
        if pyramid := _cached(cached):
            return pyramid
        # Named for the lock, so that the next holder clears what a killed one left.
        tiles, draft = (cache_folder() / f".{queue}.{step}" for step in ("tiles", "pyramid"))
        try:
            _make_room(2 * 3 * math.prod(size))
            decoding.decode(scan, size, partial(_save, draft), spool=tiles)
            return _add_to_cache(draft, cached)
        finally:
            tiles.unlink(missing_ok=True)
            draft.unlink(missing_ok=True)


def _save(draft: Path, picture: VipsImage) -> None:
    packing = (
        {"compression": "deflate", "level": 1}
        if picture.width * picture.height <= _MAX_LOSSLESS_PIXELS
        # From 90 up, libvips stores RGB, which takes several times the room.
        else {"compression": "jpeg", "Q": 89}
    )
    tiles = {"tile": True, "tile_width": _TILE, "tile_height": _TILE, "pyramid": True}
    picture.tiffsave(str(draft), keep="none", **tiles, **packing)


def cut(name: str, whole: Dimensions, wanted: ImageRequest) -> bytes:
    """The JPEG or PNG that a request asks for. Raises KeptWaiting or OSError."""
    try:
        return _attempt(name, whole, wanted)
    # The cache was cleared in the middle of the work, or its file is spoilt.
    except (FileNotFoundError, vips().Error):
        (cache_folder() / file_name(name, whole)).unlink(missing_ok=True)
    try:
        return _attempt(name, whole, wanted)
    except vips().Error as error:
        raise OSError(str(error)) from error


def _attempt(name: str, whole: Dimensions, wanted: ImageRequest) -> bytes:
    with opened(name, whole) as pyramid:
        picture = _scaled(pyramid, wanted.region, wanted.size)
        if wanted.degrees:
            # Turning reads across the rows, which would be scaled again and again.
            picture = picture.copy_memory()
        if wanted.is_mirrored:
            picture = picture.fliphor()
        if wanted.degrees:
            picture = picture.rot(f"d{wanted.degrees}")
        if wanted.quality in ("gray", "bitonal"):
            picture = picture.colourspace("b-w")
        if wanted.quality == "bitonal":
            picture = picture >= 128
        if wanted.format == "png":
            return bytes(picture.pngsave_buffer(compression=3, keep="none"))
        return bytes(picture.jpegsave_buffer(Q=85, keep="none"))


def _scaled(pyramid: IO[bytes], region: Region, size: Dimensions) -> VipsImage:
    """Cuts the region from the smallest level that has enough pixels, and scales it."""
    source = vips().Source.new_from_descriptor(pyramid.fileno())
    level = vips().Image.tiffload_source(source, fail_on="error")
    page, pages = 0, level.get_n_pages()
    while page + 1 < pages and _is_enough(region, 2 ** (page + 1), size):
        page += 1
    if page:
        level = vips().Image.tiffload_source(source, page=page, fail_on="error")
    left, width = _span(region.left, region.width, 2**page, level.width)
    top, height = _span(region.top, region.height, 2**page, level.height)
    part = level.crop(left, top, width, height)
    if (width, height) == size:
        return part
    return part.resize(size[0] / width, vscale=size[1] / height)


def _is_enough(region: Region, factor: int, size: Dimensions) -> bool:
    # A region that starts within one of the level's pixels needs a finer level to be cut true.
    if region.left % factor or region.top % factor:
        factor *= 2
    return -(-region.width // factor) >= size[0] and -(-region.height // factor) >= size[1]


def _span(start: int, length: int, factor: int, limit: int) -> tuple[int, int]:
    """A span's start and length, in whole pixels of a level that is `factor` times smaller."""
    first = min(-(-start // factor), limit - 1)
    return first, max(1, min((start + length) // factor, limit) - first)


def cache_folder() -> Path:
    """Where pyramids are kept. Any may go at any moment; an open one stays readable."""
    return Path(settings.DATA_DIR, "cache", "pictures")


def _cached(name: str) -> IO[bytes] | None:
    """Opens a cached file if it is there, and marks it as recently used."""
    try:
        file = (cache_folder() / name).open("rb")
    except FileNotFoundError:
        return None
    with suppress(OSError):
        os.utime(file.fileno())
    return file


def _make_room(needed: int) -> None:
    """Frees so many bytes of the disk. Raises OSError if emptying the cache would not do."""
    cache_folder().mkdir(parents=True, exist_ok=True)
    lacking = needed + _SPARE_BYTES - shutil.disk_usage(cache_folder()).free
    if lacking > 0:
        files = _oldest_first()
        if lacking > sum(size for _path, size in files):
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC), str(cache_folder()))
        _remove(files, lacking)


def _add_to_cache(draft: Path, name: str) -> IO[bytes]:
    """Moves a draft into the cache and opens it. The newest file stays, however large it is."""
    file, path = draft.open("rb"), cache_folder() / name
    try:
        os.fsync(file.fileno())
        draft.replace(path)
        files = _oldest_first()
        excess = sum(size for _path, size in files) - settings.PICTURE_CACHE_MB * 2**20
        _remove([each for each in files if each[0] != path], excess)
    except OSError:
        file.close()
        raise
    return file


def _oldest_first() -> list[tuple[Path, int]]:
    found = []
    for path in cache_folder().glob("[!.]*"):
        with suppress(FileNotFoundError):
            status = path.stat()
            found.append((status.st_mtime_ns, path, status.st_size))
    return [(path, size) for _used, path, size in sorted(found)]


def _remove(files: list[tuple[Path, int]], wanted_bytes: int) -> None:
    for path, size in files:
        if wanted_bytes <= 0:
            return
        path.unlink(missing_ok=True)
        wanted_bytes -= size
