"""The two kinds of delivered file that a row can name."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from catalog.files import images
from catalog.files.media import store
from catalog.files.media.kinds import is_media_name
from catalog.records.references import is_picture_name


class Attachment(NamedTuple):
    # Stores a file and gives its kept name, or refuses it.
    keep: Callable[[Path], str]
    # Whether a name with `*` in it may stand for this one.
    is_named: Callable[[str], bool]
    # Where a version lists the kept names, as a lookup from an entry.
    stored_in: str
    # The codes of its warnings.
    not_found: str
    unusable: str


PICTURE = Attachment(
    images.keep, is_picture_name, "version__images", "image-not-found", "bad-image"
)
MEDIA = Attachment(
    store.keep, is_media_name, "version__extras__media", "media-not-found", "bad-media"
)
