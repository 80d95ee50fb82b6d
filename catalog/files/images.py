"""Stores delivered images under the hash of their bytes, with JPEG copies for browsers."""

import hashlib
import math
import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from itertools import islice
from pathlib import Path
from typing import Literal, get_args

from django.conf import settings
from django.utils.translation import gettext as _
from PIL import Image, UnidentifiedImageError

from catalog.errors import Refused
from catalog.files import decoding, headers
from catalog.files.headers import Dimensions
from catalog.support.atomic_files import whole_file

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
    return folder / (file_of(name) if size == "original" else f"{Path(name).stem}.{size}.jpg")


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


def public_size(name: str, limit: int | None) -> Dimensions:
    """The picture's upright size within a project's `image_size`. Raises OSError if it is lost."""
    return _public_size(name, limit, settings.DATA_DIR)


@lru_cache(maxsize=4096)
def _public_size(name: str, limit: int | None, data_folder: Path) -> Dimensions:
    whole = scan_of(name).upright_size
    size = whole if limit is None else headers.within(whole, limit)
    if limit != LONGEST_SIDE["display"]:
        return size
    # The display copy may have its shorter side rounded the other way.
    with Image.open(path_of(name, "display"), formats=["JPEG"]) as display:
        return display.size if math.dist(display.size, size) <= 1 else size


def is_kept(name: str) -> bool:
    return all(path_of(name, size).exists() for size in get_args(Size))


def keep(source: Path) -> str:
    """Stores the image and gives its first page's name. Refuses what is no image, or too large.

    Copies of an earlier edition are made again. A fault of the disk is an OSError, not a refusal.
    """
    digest = digest_of(source)
    with _refusing(is_picture=False):
        next(headers.frames_in(source))
    with _refusing():
        pages = {_name_of(digest, page): page for page in headers.pages_in(source, MAX_PAGES)}
    for name, page in pages.items():
        if not all(_is_current(path_of(name, size)) for size in LONGEST_SIDE):
            _write_copies(name, _decoded(page))
    first = next(iter(pages))
    if not path_of(first, "original").exists():
        with source.open("rb") as delivered, whole_file(path_of(first, "original")) as file:
            shutil.copyfileobj(delivered, file)
    return first


def digest_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()[:32]


def _name_of(digest: str, page: headers.Scan) -> str:
    number = f"-{page.frame + 1}" if page.frame else ""
    return f"{digest}{number}.{headers.SUFFIXES[page.format]}"


def _write_copies(name: str, picture: Image.Image) -> None:
    path_of(name, "original").parent.mkdir(parents=True, exist_ok=True)
    for size, side in LONGEST_SIDE.items():
        picture.thumbnail((side, side))
        with whole_file(path_of(name, size)) as file:
            picture.save(file, "JPEG", quality=85, comment=_EDITION)


def _is_current(copy: Path) -> bool:
    if not copy.exists():
        return False
    with copy.open("rb") as file:
        return _EDITION in file.read(_HEADER_LENGTH)


def _decoded(page: headers.Scan) -> Image.Image:
    size = headers.within(page.upright_size, LONGEST_SIDE["display"])
    with _refusing():
        if math.prod(page.size) > MAX_PIXELS:
            raise Image.DecompressionBombError
        samples = decoding.decode(page, size, lambda picture: picture.write_to_memory())
        return Image.frombytes("RGB", size, samples)


@contextmanager
def _refusing(*, is_picture: bool = True) -> Iterator[None]:
    """Turns an error in reading a picture into a refusal. A damaged file can raise any error."""
    try:
        yield
    except Refused:
        raise
    except Exception as error:
        if isinstance(error, Image.DecompressionBombError):
            cause = _("The image has more than %(limit)s pixels.") % {"limit": f"{MAX_PIXELS:,}"}
        elif is_picture and not isinstance(error, UnidentifiedImageError):
            cause = _("The image is damaged or cut short.")
        else:
            cause = _("The file is not an image of a kind that can be read.")
        raise Refused(cause) from error
