"""Prepares a picture for cutting: a tiled TIFF of the allowed size and of each half below it.

A pyramid holds no more pixels than were allowed, so no request can draw more out of it.
"""

import math
from pathlib import Path
from typing import IO, Any

from PIL import ExifTags, Image, TiffTags
from PIL.TiffImagePlugin import ImageFileDirectory_v2

from catalog.files import images, pixels, strips
from catalog.files.iiif import cache
from catalog.files.pixels import Dimensions
from catalog.files.vips import vips
from catalog.support.locks import lock, waiting_at_most

PATIENCE_SECONDS = 60
# Change it when pyramids come to be made differently.
_EDITION = 1
# libvips will not read a small picture that has larger tiles.
_TILE = 256
_MAX_LOSSLESS_PIXELS = 1600 * 1600
_RGB = 2
_Tag = ExifTags.Base
_Turn = Image.Transpose
# Whether to mirror, and then how far to turn clockwise.
_TURNS = {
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
    with images.original(name) as image:
        # Two queues, so that a photograph does not wait for a map.
        queue = "large" if strips.is_large(image, max(size)) else "small"
        with waiting_at_most(PATIENCE_SECONDS), lock(f"{queue}-picture"):
            if pyramid := cache.opened(cached):
                return pyramid
            # Named for the lock, so that the next holder clears what a killed one left.
            drafts = [cache.folder() / f".{queue}.{step}" for step in ("rows", "tiles", "pyramid")]
            rows, tiles, pyramid_draft = drafts
            try:
                cache.make_room(2 * 3 * math.prod(size))
                turn = _write_rows(original, image, size, rows)
                _save(_upright(rows, turn, tiles), pyramid_draft)
                return cache.add(pyramid_draft, cached)
            finally:
                for draft in drafts:
                    draft.unlink(missing_ok=True)


def turned(picture: Any, is_mirrored: bool, degrees: int) -> Any:
    picture = picture.fliphor() if is_mirrored else picture
    return picture.rot(f"d{degrees}") if degrees else picture


def _write_rows(original: Path, image: Image.Image, size: Dimensions, rows: Path) -> _Turn | None:
    """As a plain TIFF. libvips would map a file of bare rows into memory whole."""
    with rows.open("wb") as file:
        _write_header(file, size)
        turn = strips.write_rgb(original, image, size, file)
        file.seek(0)
        _write_header(file, pixels.turned(size, turn))
    return turn


def _write_header(file: IO[bytes], size: Dimensions) -> None:
    header = ImageFileDirectory_v2()
    # Pillow counts the strip's offset from the header's end.
    longs = {_Tag.ImageWidth: size[0], _Tag.ImageLength: size[1], _Tag.StripOffsets: 0}
    longs |= {_Tag.RowsPerStrip: size[1], _Tag.StripByteCounts: 3 * math.prod(size)}
    for tag, number in longs.items():
        header.tagtype[tag], header[tag] = TiffTags.LONG, number
    header[_Tag.BitsPerSample], header[_Tag.SamplesPerPixel] = (8, 8, 8), 3
    header[_Tag.PhotometricInterpretation] = _RGB
    header.save(file)


def _upright(rows: Path, turn: _Turn | None, tiles: Path) -> Any:
    picture = vips().Image.tiffload(str(rows), access="sequential", unlimited=True)
    if turn is None:
        return picture
    # Only tiles can be read in another order than they were written.
    picture.tiffsave(str(tiles), tile=True)
    rows.write_bytes(b"")
    return turned(vips().Image.tiffload(str(tiles)), *_TURNS[turn])


def _save(picture: Any, draft: Path) -> None:
    packing = (
        {"compression": "deflate", "level": 1}
        if picture.width * picture.height <= _MAX_LOSSLESS_PIXELS
        # From 90 up, libvips stores RGB, which takes several times the room.
        else {"compression": "jpeg", "Q": 89}
    )
    tiles = {"tile": True, "tile_width": _TILE, "tile_height": _TILE, "pyramid": True}
    picture.tiffsave(str(draft), keep="none", **tiles, **packing)
