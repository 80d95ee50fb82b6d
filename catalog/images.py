"""Keeps delivered images under the hash of their bytes, with copies that browsers can show."""

import hashlib
import shutil
import uuid
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Literal, get_args

from django.conf import settings
from django.utils.translation import gettext as _
from PIL import Image, ImageOps

from catalog.errors import Refused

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


def path_of(name: str, size: Size) -> Path:
    """Where a kept image lies. The display copy and the thumbnail are JPEG, with no EXIF data."""
    original = Path(settings.DATA_DIR, "images", name[:2], name)
    return original if size == "original" else original.with_suffix(f".{size}.jpg")


def is_kept(name: str) -> bool:
    return all(path_of(name, size).exists() for size in get_args(Size))


def keep(source: Path) -> str:
    """Stores the image and gives its name. Refuses what is no image, or too large a one."""
    with source.open("rb") as file:
        digest = hashlib.file_digest(file, "sha256").hexdigest()[:32]
    with _opened(source) as image:
        # Pillow calls a camera's JPEG "MPO".
        name = f"{digest}.{SUFFIXES.get(image.format or '', 'jpg')}"
        if is_kept(name):
            return name
        picture = _flattened(image)
    for size, side in LONGEST_SIDE.items():
        picture.thumbnail((side, side))
        _write(path_of(name, size), lambda draft: picture.save(draft, "JPEG", quality=85))
    _write(path_of(name, "original"), lambda draft: shutil.copyfile(source, draft))
    return name


def _opened(source: Path) -> Image.Image:
    too_large = _("The image has more than %(limit)s pixels.") % {"limit": f"{MAX_PIXELS:,}"}
    try:
        with warnings.catch_warnings(action="ignore", category=Image.DecompressionBombWarning):
            image = Image.open(source, formats=list(SUFFIXES))
    except Image.DecompressionBombError:
        raise Refused(too_large) from None
    except (OSError, ValueError, SyntaxError):
        raise Refused(_("The file is not an image of a kind that can be read.")) from None
    if image.width * image.height > MAX_PIXELS:
        image.close()
        raise Refused(too_large)
    return image


def _flattened(image: Image.Image) -> Image.Image:
    """Upright, in RGB, on white, and no larger than the display copy."""
    side = LONGEST_SIDE["display"]
    try:
        image.draft("RGB", (side, side))
        upright = ImageOps.exif_transpose(image)
        if upright.mode.startswith("I;16"):
            # Converting a 16-bit scan directly would clip it to white.
            upright = upright.convert("I").point(lambda level: level / 256)
        picture = upright.convert("RGBA" if upright.has_transparency_data else "RGB")
    except (OSError, ValueError, SyntaxError):
        raise Refused(_("The image is damaged or cut short.")) from None
    picture.thumbnail((side, side))
    paper = Image.new("RGB", picture.size, "white")
    paper.paste(picture, mask=picture if picture.mode == "RGBA" else None)
    return paper


def _write(path: Path, write: Callable[[Path], object]) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{uuid.uuid4().hex}")
    try:
        write(draft)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
