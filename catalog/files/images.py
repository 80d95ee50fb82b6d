"""Keeps delivered images under the hash of their bytes, with copies that browsers can show."""

import hashlib
import io
import re
import shutil
import uuid
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Literal, get_args

from django.conf import settings
from django.utils.translation import gettext as _
from PIL import Image
from PIL.TiffImagePlugin import TiffImageFile

from catalog.errors import Refused
from catalog.files import pixels, strips, tiff_pages

MAX_PIXELS = 120_000_000
MAX_PAGES = 1000
SUFFIXES = {
    "JPEG": "jpg",
    "PNG": "png",
    "GIF": "gif",
    "TIFF": "tif",
    "WEBP": "webp",
    "BMP": "bmp",
    "JPEG2000": "jp2",
}

Size = Literal["original", "display", "thumbnail"]
LONGEST_SIDE: dict[Size, int] = {"display": 1600, "thumbnail": 400}
# Each copy bears this as its JPEG comment. Change it when copies come to be made differently.
_EDITION = b"unioncat copy, edition 2."
_HEADER_LENGTH = 256
# Each picture in a TIFF after the first has its place in its name.
_TIFF_NAME = re.compile(r"([0-9a-f]{32})(?:-([0-9]+))?\.tif")


def path_of(name: str, size: Size) -> Path:
    """Where a kept image lies. The display copy and the thumbnail are JPEG, with no EXIF data."""
    folder = Path(settings.DATA_DIR, "images", name[:2])
    return (
        folder / file_of(name)
        if size == "original"
        else (folder / name).with_suffix(f".{size}.jpg")
    )


def file_of(name: str) -> str:
    """The name of the delivered file, which all pages of a TIFF share."""
    return f"{page[1]}.tif" if (page := _TIFF_NAME.fullmatch(name)) else name


def may_have_pages(name: str) -> bool:
    return _TIFF_NAME.fullmatch(name) is not None


def pages_of(name: str) -> list[str]:
    """The names of all the pictures in the same file, in order."""
    if not may_have_pages(name):
        return [name]
    with original(name) as image:
        return list(_names(name[:32], image))


@contextmanager
def original(name: str) -> Iterator[Image.Image]:
    """Opened at its page, and not yet decoded."""
    with (
        path_of(name, "original").open("rb") as file,
        warnings.catch_warnings(action="ignore"),
        Image.open(file, formats=list(SUFFIXES)) as image,
    ):
        if (page := _TIFF_NAME.fullmatch(name)) and page[2]:
            image.seek(int(page[2]) - 1)
        yield image


def is_kept(name: str) -> bool:
    return all(path_of(name, size).exists() for size in get_args(Size))


def keep(source: Path) -> str:
    """Stores the image and gives its first page's name. Refuses what is no image, or too large.

    Copies of an earlier edition are made again. A fault of the disk is an OSError, not a refusal.
    """
    # Pillow warns of odd metadata, and of sizes that MAX_PIXELS allows.
    with source.open("rb") as file, warnings.catch_warnings(action="ignore"):
        digest = hashlib.file_digest(file, "sha256").hexdigest()[:32]
        with _opened(file) as image:
            names = _names(digest, image)
            for name, frame in names.items():
                if not all(_is_current(path_of(name, size)) for size in LONGEST_SIDE):
                    _write_copies(name, _decoded(source, image, frame))
    first = next(iter(names))
    if not path_of(first, "original").exists():
        _write(path_of(first, "original"), lambda draft: shutil.copyfile(source, draft))
    return first


def _names(digest: str, image: Image.Image) -> dict[str, int]:
    """Each page's kept name, with its frame in the file."""
    if not isinstance(image, TiffImageFile):
        # Pillow calls a camera's JPEG "MPO".
        return {f"{digest}.{SUFFIXES.get(image.format or '', 'jpg')}": 0}
    with _refusing_damage():
        frames = tiff_pages.frames_of(image, MAX_PAGES)
    return {f"{digest}-{frame + 1}.tif" if frame else f"{digest}.tif": frame for frame in frames}


def _write_copies(name: str, picture: Image.Image) -> None:
    for size, side in LONGEST_SIDE.items():
        picture.thumbnail((side, side))
        _write(
            path_of(name, size),
            lambda draft: picture.save(draft, "JPEG", quality=85, comment=_EDITION),
        )


def _is_current(copy: Path) -> bool:
    if not copy.exists():
        return False
    with copy.open("rb") as file:
        return _EDITION in file.read(_HEADER_LENGTH)


def _opened(file: IO[bytes]) -> Image.Image:
    try:
        return Image.open(file, formats=list(SUFFIXES))
    except Image.DecompressionBombError:
        raise _too_large() from None
    except Exception as error:
        raise Refused(_("The file is not an image of a kind that can be read.")) from error


def _too_large() -> Refused:
    return Refused(_("The image has more than %(limit)s pixels.") % {"limit": f"{MAX_PIXELS:,}"})


def _decoded(source: Path, image: Image.Image, frame: int) -> Image.Image:
    side = LONGEST_SIDE["display"]
    with _refusing_damage():
        image.seek(frame)
        if image.width * image.height > MAX_PIXELS:
            raise _too_large()
        if not strips.is_large(image, side):
            return pixels.for_screen(image, side)
        size, raw = pixels.within(pixels.upright_size(image), side), io.BytesIO()
        turn = strips.write_rgb(source, image, size, raw)
        picture = Image.frombytes("RGB", pixels.turned(size, turn), raw.getvalue())
        return picture if turn is None else picture.transpose(turn)


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except Refused:
        raise
    # A damaged file can make a decoder raise anything at all.
    except Exception as error:
        raise Refused(_("The image is damaged or cut short.")) from error


def _write(path: Path, write: Callable[[Path], object]) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{uuid.uuid4().hex}")
    try:
        write(draft)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
