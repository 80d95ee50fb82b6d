"""Prepares a picture for cutting: a tiled TIFF of the allowed size and of each half below it.

A pyramid holds no more pixels than were allowed, so no request can draw more out of it.
"""

import math
from functools import partial
from pathlib import Path
from typing import IO

from catalog.files import decoding, images
from catalog.files.decoding import VipsImage
from catalog.files.headers import Dimensions
from catalog.files.iiif import cache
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


def file_name(name: str, size: Dimensions) -> str:
    return f"{name}.{size[0]}x{size[1]}.{_EDITION}.tif"


def opened(name: str, size: Dimensions) -> IO[bytes]:
    """Opens the picture's pyramid, making it first if need be. Raises KeptWaiting or OSError."""
    cached = file_name(name, size)
    if pyramid := cache.opened(cached):
        return pyramid
    scan = images.scan_of(name)
    is_large = math.prod(scan.size) > _LARGE_PIXELS * decoding.jpeg_shrink(scan, size) ** 2
    queue = "large" if is_large else "small"
    with waiting_at_most(TIMEOUT_SECONDS), lock(f"{queue}-picture"):
        if pyramid := cache.opened(cached):
            return pyramid
        # Named for the lock, so that the next holder clears what a killed one left.
        tiles, draft = (cache.folder() / f".{queue}.{step}" for step in ("tiles", "pyramid"))
        try:
            cache.make_room(2 * 3 * math.prod(size))
            decoding.decode(scan, size, partial(_save, draft), spool=tiles)
            return cache.add(draft, cached)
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
