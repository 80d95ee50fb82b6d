"""How many pixels of a delivered picture a visitor may get."""

import math
from functools import lru_cache
from pathlib import Path

from PIL import Image

from catalog.files import images
from catalog.files.headers import Dimensions, within
from catalog.models import Project

# Of one answer, however large the picture is. JPEG cannot hold a much longer side.
MAX_AREA = 25_000_000
MAX_SIDE = 65_000
TILE = 512


def public_size(project: Project, name: str) -> Dimensions:
    """Upright, and within the project's `image_size`. An OSError if the picture's file is lost."""
    return size_within(name, project.image_size)


def size_within(name: str, limit: int | None) -> Dimensions:
    whole = _whole_size(images.path_of(name, "original"), name)
    size = whole if limit is None else within(whole, limit)
    if limit == images.LONGEST_SIDE["display"]:
        # The display copy may have its shorter side rounded the other way.
        display = _size_of(images.path_of(name, "display"))
        return display if math.dist(display, size) <= 1 else size
    return size


def largest_answer(size: Dimensions) -> Dimensions:
    """What IIIF's size `max` gives for a picture or region of this size."""
    scale = min(1, math.sqrt(MAX_AREA / math.prod(size)), MAX_SIDE / max(size))
    return max(1, int(size[0] * scale)), max(1, int(size[1] * scale))


def levels(size: Dimensions) -> list[Dimensions]:
    """The size, and each half of the one before, down to the first that fits one tile."""
    found = [size]
    while max(found[-1]) > TILE:
        width, height = found[-1]
        found.append((-(-width // 2), -(-height // 2)))
    return found


@lru_cache(maxsize=4096)
def _whole_size(path: Path, name: str) -> Dimensions:
    """The path is for the cache, since the name says nothing of the data folder."""
    return images.scan_of(name).upright_size


@lru_cache(maxsize=4096)
def _size_of(copy: Path) -> Dimensions:
    with Image.open(copy, formats=["JPEG"]) as image:
        return image.size
