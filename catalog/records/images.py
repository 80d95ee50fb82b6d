"""Keeps delivered images under the hash of their bytes, with copies that browsers can show."""

import hashlib
import io
import shutil
import uuid
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import IO, Literal, get_args

from django.conf import settings
from django.utils.translation import gettext as _
from PIL import Image

from catalog.errors import Refused
from catalog.records import pixels, strips

MAX_PIXELS = 120_000_000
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


def path_of(name: str, size: Size) -> Path:
    """Where a kept image lies. The display copy and the thumbnail are JPEG, with no EXIF data."""
    original = Path(settings.DATA_DIR, "images", name[:2], name)
    return original if size == "original" else original.with_suffix(f".{size}.jpg")


def is_kept(name: str) -> bool:
    return all(path_of(name, size).exists() for size in get_args(Size))


def keep(source: Path) -> str:
    """Stores the image and gives its name. Refuses what is no image, or too large a one.

    Copies of an earlier edition are made again. A fault of the disk is an OSError, not a refusal.
    """
    # Pillow warns of odd metadata, and of sizes that MAX_PIXELS allows.
    with source.open("rb") as file, warnings.catch_warnings(action="ignore"):
        digest = hashlib.file_digest(file, "sha256").hexdigest()[:32]
        with _opened(file) as image:
            # Pillow calls a camera's JPEG "MPO".
            name = f"{digest}.{SUFFIXES.get(image.format or '', 'jpg')}"
            if is_kept(name) and all(_is_current(path_of(name, size)) for size in LONGEST_SIDE):
                return name
            picture = _decoded(source, image)
    for size, side in LONGEST_SIDE.items():
        picture.thumbnail((side, side))
        _write(
            path_of(name, size),
            lambda draft: picture.save(draft, "JPEG", quality=85, comment=_EDITION),
        )
    if not path_of(name, "original").exists():
        _write(path_of(name, "original"), lambda draft: shutil.copyfile(source, draft))
    return name


def _is_current(copy: Path) -> bool:
    with copy.open("rb") as file:
        return _EDITION in file.read(_HEADER_LENGTH)


def _opened(file: IO[bytes]) -> Image.Image:
    too_large = _("The image has more than %(limit)s pixels.") % {"limit": f"{MAX_PIXELS:,}"}
    try:
        image = Image.open(file, formats=list(SUFFIXES))
    except Image.DecompressionBombError:
        raise Refused(too_large) from None
    except Exception as error:
        raise Refused(_("The file is not an image of a kind that can be read.")) from error
    if image.width * image.height > MAX_PIXELS:
        raise Refused(too_large)
    return image


def _decoded(source: Path, image: Image.Image) -> Image.Image:
    side = LONGEST_SIDE["display"]
    try:
        if not strips.is_large(image, side):
            return pixels.for_screen(image, side)
        size, raw = pixels.within(pixels.upright_size(image), side), io.BytesIO()
        turn = strips.write_rgb(source, image, size, raw)
        picture = Image.frombytes("RGB", pixels.turned(size, turn), raw.getvalue())
        return picture if turn is None else picture.transpose(turn)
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
