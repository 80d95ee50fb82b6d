"""Reads a picture file's format, pages, size and orientation without decoding it."""

import math
import warnings
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, Any

from django.utils.translation import gettext as _
from PIL import Image
from PIL.ExifTags import Base as Tag
from PIL.PngImagePlugin import PngStream
from PIL.TiffImagePlugin import PREFIXES, ImageFileDirectory_v2
from pillow_heif import register_heif_opener

from catalog.errors import Refused

Dimensions = tuple[int, int]

# Pillow has no reader of its own for HEIC. This one gives the picture already upright.
register_heif_opener(thumbnails=False, depth_images=False, aux_images=False)

# The formats that are accepted, by Pillow's names.
SUFFIXES = {
    "JPEG": "jpg",
    "PNG": "png",
    "GIF": "gif",
    "TIFF": "tif",
    "WEBP": "webp",
    "BMP": "bmp",
    "JPEG2000": "jp2",
    "HEIF": "heic",
    "AVIF": "avif",
}
_BIG_TIFF = 43
# NewSubfileType's bits for a reduced copy and a mask, and SubfileType's value for a reduced copy.
_NO_PAGE, _REDUCED = 0b101, 2
# A page with a thumbnail and every level of a pyramid has fewer frames than this.
_MOST_FRAMES_A_PAGE = 20


@dataclass(frozen=True)
class Scan:
    """One picture in a file. Only a TIFF holds more than one."""

    path: Path
    # A key of SUFFIXES.
    format: str
    # The width and height as stored, before the orientation is applied.
    size: Dimensions
    # EXIF's number, from 1 to 8.
    orientation: int
    frame: int = 0
    # Empty unless the file is a TIFF.
    tags: Mapping[int, Any] = field(default_factory=dict)

    @property
    def upright_size(self) -> Dimensions:
        return turned(self.size, self.orientation)

    def tag(self, tag: int, default: int = 0) -> int:
        """The number in a TIFF tag, or the first number if it has one for each channel."""
        value = self.tags.get(tag)
        value = value[0] if isinstance(value, tuple) and value else value
        return value if isinstance(value, int) else default


def turned(size: Dimensions, orientation: int) -> Dimensions:
    """Swaps the sides for an orientation that lays the picture on its side."""
    return (size[1], size[0]) if orientation >= 5 else size


def within(size: Dimensions, side: int) -> Dimensions:
    """Scales a size down until neither side is longer than `side`."""
    scale = min(1, side / max(size))
    return max(1, round(size[0] * scale)), max(1, round(size[1] * scale))


def frames_in(path: Path) -> Iterator[Scan]:
    """Every picture in the file, including a TIFF's thumbnails and masks."""
    with path.open("rb") as file:
        start = file.read(16)
        if len(start) == 16 and start.startswith(tuple(PREFIXES)):
            yield from _tiff_frames(path, file, start if start[2] == _BIG_TIFF else start[:8])
            return
        # Pillow warns of odd metadata, and of sizes that we accept.
        with warnings.catch_warnings(action="ignore"):
            image = Image.open(file, formats=list(SUFFIXES))
            # Pillow calls a camera's JPEG "MPO".
            kind = image.format if image.format in SUFFIXES else "JPEG"
            orientation = _orientation(image, file)
    yield Scan(path, kind, image.size, orientation)


def pages_in(path: Path, most: int) -> list[Scan]:
    """The frames that are pages. Refuses a file that has more than `most` pages."""
    pages: list[Scan] = []
    for scan in frames_in(path):
        is_marked = scan.tag(Tag.NewSubfileType) & _NO_PAGE or scan.tag(Tag.SubfileType) == _REDUCED
        if not (is_marked or (pages and _is_pyramid_level(scan, pages[-1]))):
            pages.append(scan)
        if len(pages) > most or scan.frame > most * _MOST_FRAMES_A_PAGE:
            message = _("The file has more than %(limit)s pages. Split it into several.")
            raise Refused(message % {"limit": f"{most:,}"})
    return pages or [next(frames_in(path))]


def _is_pyramid_level(scan: Scan, page: Scan) -> bool:
    """Recognises a level that its writer did not mark: it is tiled, and has the page's shape."""
    (width, height), (page_width, page_height) = scan.upright_size, page.upright_size
    scale = width / page_width
    has_same_shape = math.isclose(height, page_height * scale, rel_tol=0.01, abs_tol=1)
    return Tag.TileWidth in scan.tags and scale < 0.6 and has_same_shape


def _tiff_frames(path: Path, file: IO[bytes], header: bytes) -> Iterator[Scan]:
    """Reads the directories itself, because `Image.open` refuses layouts that libvips decodes."""
    offset, seen = ImageFileDirectory_v2(header).next, set[int]()
    while offset and offset not in seen:
        directory = ImageFileDirectory_v2(header)
        file.seek(offset)
        with warnings.catch_warnings(action="ignore"):
            directory.load(file)
            tags = dict(directory)
        width, height = tags.get(Tag.ImageWidth), tags.get(Tag.ImageLength)
        if not (isinstance(width, int) and isinstance(height, int) and min(width, height) > 0):
            raise OSError(f"Frame {len(seen)} of {path} has no size.")
        yield Scan(path, "TIFF", (width, height), _valid(tags), len(seen), tags)
        seen.add(offset)
        offset = directory.next


def _orientation(image: Image.Image, file: IO[bytes]) -> int:
    # Broken metadata can raise any error, and must not cost the picture.
    if image.format == "PNG":
        with suppress(Exception):
            _read_late_chunks(image, file)
    with suppress(Exception):
        # A PNG's own `getexif` would decode the whole picture.
        return _valid(Image.Image.getexif(image))
    return 1


def _valid(tags: Mapping[int, Any]) -> int:
    """The orientation among these tags, or 1 if it is missing or out of range."""
    return int(stated) if (stated := tags.get(Tag.Orientation, 1)) in range(1, 9) else 1


def _read_late_chunks(png: Image.Image, file: IO[bytes]) -> None:
    """Adds the metadata that follows a PNG's pixels, where its orientation may be."""
    signature, checksum = 8, 4
    file.seek(signature)
    chunks = PngStream(file)
    while (chunk := chunks.read())[0] != b"IEND":
        kind, start, length = chunk
        if kind in (b"eXIf", b"tEXt", b"zTXt", b"iTXt"):
            chunks.call(kind, start, length)
            png.info.update(chunks.im_info)
        file.seek(start + length + checksum)
