"""Tells a TIFF's pages from its thumbnails, masks and pyramid levels."""

import math
from itertools import count

from django.utils.translation import gettext as _
from PIL import ExifTags
from PIL.TiffImagePlugin import TiffImageFile

from catalog.errors import Refused

_Tag = ExifTags.Base
# NewSubfileType's bits for a reduced copy and a mask, and SubfileType's value for the former.
_NO_PAGE, _REDUCED = 0b101, 2
# A page with a thumbnail and every level of a pyramid has fewer.
_MOST_FRAMES_A_PAGE = 20


def frames_of(image: TiffImageFile, most: int) -> list[int]:
    """The frames that are pages. Refuses a file with more than `most`."""
    pages: list[int] = []
    page_size = (0, 0)
    for frame in count():
        try:
            image.seek(frame)
        except EOFError:
            break
        # Pillow cannot open a mask, nor every thumbnail, but has read its tags by then.
        except (SyntaxError, OSError, ValueError):
            if not _is_marked(image):
                raise
        if not (_is_marked(image) or _is_level(image, page_size)):
            pages.append(frame)
            page_size = image.size
        if len(pages) > most or frame > most * _MOST_FRAMES_A_PAGE:
            message = _("The file has more than %(limit)s pages. Split it into several.")
            raise Refused(message % {"limit": f"{most:,}"})
    return pages or [0]


def _is_marked(image: TiffImageFile) -> bool:
    kind, old_kind = (image.tag_v2.get(tag, 0) for tag in (_Tag.NewSubfileType, _Tag.SubfileType))
    return bool(kind & _NO_PAGE) or old_kind == _REDUCED


def _is_level(image: TiffImageFile, page_before: tuple[int, int]) -> bool:
    """Some programs do not mark their levels, which are in tiles and have the page's shape."""
    scale = image.width / page_before[0] if page_before[0] else 1
    has_its_shape = math.isclose(image.height, page_before[1] * scale, rel_tol=0.01, abs_tol=1)
    return _Tag.TileWidth in image.tag_v2 and scale < 0.6 and has_its_shape
