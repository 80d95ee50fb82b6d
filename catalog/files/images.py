"""Stores delivered images under the hash of their bytes, with JPEG copies for browsers."""

import hashlib
import re
import shutil
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import Literal, get_args

from django.conf import settings
from django.utils.translation import gettext as _
from PIL import Image, UnidentifiedImageError

from catalog.errors import Refused
from catalog.files import decoding, headers

MAX_PIXELS = 120_000_000
MAX_PAGES = 1000

Size = Literal["original", "display", "thumbnail"]
LONGEST_SIDE: dict[Size, int] = {"display": 1600, "thumbnail": 400}
# Each copy bears this as its JPEG comment. Change it when copies come to be made differently.
_EDITION = b"unioncat copy, edition 2."
_HEADER_LENGTH = 256
# The name of each picture in a TIFF but the first ends in its frame's number.
_TIFF_NAME = re.compile(r"([0-9a-f]{32})(?:-([0-9]+))?\.tif")


def path_of(name: str, size: Size) -> Path:
    """The path of a stored image or a copy of it. The copies are JPEG, with no EXIF data."""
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
    pages = headers.pages_in(path_of(name, "original"), MAX_PAGES)
    return [_name_of(name[:32], page) for page in pages]


def scan_of(name: str) -> headers.Scan:
    """The header of a stored picture. Raises OSError if its file is lost or damaged."""
    page = _TIFF_NAME.fullmatch(name)
    frame = int(page[2]) - 1 if page and page[2] else 0
    for scan in islice(headers.frames_in(path_of(name, "original")), frame, None):
        return scan
    raise OSError(f"The file of {name} has no such page.")


def is_kept(name: str) -> bool:
    return all(path_of(name, size).exists() for size in get_args(Size))


def keep(source: Path) -> str:
    """Stores the image and gives its first page's name. Refuses what is no image, or too large.

    Copies of an earlier edition are made again. A fault of the disk is an OSError, not a refusal.
    """
    with source.open("rb") as file:
        digest = hashlib.file_digest(file, "sha256").hexdigest()[:32]
    with _refusing(_unknown_kind()):
        next(headers.frames_in(source))
    with _refusing(_damaged()):
        pages = {_name_of(digest, page): page for page in headers.pages_in(source, MAX_PAGES)}
    for name, page in pages.items():
        if not all(_is_current(path_of(name, size)) for size in LONGEST_SIDE):
            _write_copies(name, _decoded(page))
    first = next(iter(pages))
    if not path_of(first, "original").exists():
        _write(path_of(first, "original"), lambda draft: shutil.copyfile(source, draft))
    return first


def _name_of(digest: str, page: headers.Scan) -> str:
    number = f"-{page.frame + 1}" if page.frame else ""
    return f"{digest}{number}.{headers.SUFFIXES[page.format]}"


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


def _decoded(page: headers.Scan) -> Image.Image:
    if page.size[0] * page.size[1] > MAX_PIXELS:
        raise _too_large()
    size = headers.within(page.upright_size, LONGEST_SIDE["display"])
    with _refusing(_damaged()):
        samples = decoding.decode(page, size, lambda picture: picture.write_to_memory())
        return Image.frombytes("RGB", size, samples)


@contextmanager
def _refusing(otherwise: Refused) -> Iterator[None]:
    """Turns an error in reading a picture into a refusal. A damaged file can raise any error."""
    try:
        yield
    except Refused:
        raise
    except Image.DecompressionBombError:
        raise _too_large() from None
    except UnidentifiedImageError as error:
        raise _unknown_kind() from error
    except Exception as error:
        raise otherwise from error


def _unknown_kind() -> Refused:
    return Refused(_("The file is not an image of a kind that can be read."))


def _damaged() -> Refused:
    return Refused(_("The image is damaged or cut short."))


def _too_large() -> Refused:
    return Refused(_("The image has more than %(limit)s pixels.") % {"limit": f"{MAX_PIXELS:,}"})


def _write(path: Path, write: Callable[[Path], object]) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{uuid.uuid4().hex}")
    try:
        write(draft)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
