"""Prepares a picture for cutting: a tiled TIFF of the allowed size and of each half below it.

A pyramid holds no more pixels than were allowed, so no request can draw more out of it.
"""

import math
import warnings
from pathlib import Path
from typing import IO, Any

from PIL import Image

from catalog.iiif import cache
from catalog.records import images, pixels, strips
from catalog.records.pixels import Dimensions
from catalog.support.locks import lock, waiting_at_most
from catalog.support.vips import vips

PATIENCE_SECONDS = 60
# Change it when pyramids come to be made differently.
_EDITION = 1
# libvips will not read a small picture that has larger tiles.
_TILE = 256
_MAX_LOSSLESS_PIXELS = 1600 * 1600
_Turn = Image.Transpose
# Whether to mirror, and then how far to turn clockwise.
_TURNS = {
    None: (False, 0),
    _Turn.FLIP_LEFT_RIGHT: (True, 0),
    _Turn.ROTATE_180: (False, 180),
    _Turn.FLIP_TOP_BOTTOM: (True, 180),
    _Turn.TRANSPOSE: (True, 270),
    _Turn.ROTATE_270: (False, 90),
    _Turn.TRANSVERSE: (True, 90),
    _Turn.ROTATE_90: (False, 270),
}


def file_name(name: str, size: Dimensions) -> str:
    return f"{name}.{size[0]}x{size[1]}.{_EDITION}.tif"


def opened(name: str, size: Dimensions) -> IO[bytes]:
    """Prepares it if need be. May raise KeptWaiting, or an OSError."""
    cached, original = file_name(name, size), images.path_of(name, "original")
    if pyramid := cache.opened(cached):
        return pyramid
    with (
        original.open("rb") as file,
        warnings.catch_warnings(action="ignore"),
        Image.open(file, formats=list(images.SUFFIXES)) as image,
    ):
        # Two queues, so that a photograph does not wait for a map.
        queue = "large" if strips.is_large(image, max(size)) else "small"
        with waiting_at_most(PATIENCE_SECONDS), lock(f"{queue}-picture"):
            if pyramid := cache.opened(cached):
                return pyramid
            # Named for the lock, so that the next holder clears what a killed one left.
            raw, draft = (cache.folder() / f".{queue}.{suffix}" for suffix in ("raw", "tif"))
            try:
                cache.make_room(2 * 3 * math.prod(size))
                with raw.open("wb") as rows:
                    turn = strips.write_rgb(original, image, size, rows)
                _save(raw, pixels.turned(size, turn), turn, draft)
                return cache.add(draft, cached)
            finally:
                raw.unlink(missing_ok=True)
                draft.unlink(missing_ok=True)


def turned(picture: Any, is_mirrored: bool, degrees: int) -> Any:
    picture = picture.fliphor() if is_mirrored else picture
    return picture.rot(f"d{degrees}") if degrees else picture


def _save(raw: Path, stored: Dimensions, turn: Image.Transpose | None, draft: Path) -> None:
    picture = vips().Image.rawload(str(raw), *stored, 3, interpretation="srgb")
    packing = (
        {"compression": "deflate", "level": 1}
        if math.prod(stored) <= _MAX_LOSSLESS_PIXELS
        else {"compression": "jpeg", "Q": 92}
    )
    tiles = {"tile": True, "tile_width": _TILE, "tile_height": _TILE, "pyramid": True}
    turned(picture, *_TURNS[turn]).tiffsave(str(draft), keep="none", **tiles, **packing)
