"""Cuts what a request asks for out of a picture's pyramid."""

from typing import IO, Any

from catalog.files.decoding import vips
from catalog.files.headers import Dimensions
from catalog.files.iiif import cache, pyramids
from catalog.files.iiif.parameters import ImageRequest, Region


def answer(name: str, whole: Dimensions, wanted: ImageRequest) -> bytes:
    """May raise KeptWaiting, or an OSError."""
    try:
        return _attempt(name, whole, wanted)
    # The cache was cleared in the middle of the work, or its file is spoilt.
    except (FileNotFoundError, vips().Error):
        cache.discard(pyramids.file_name(name, whole))
    try:
        return _attempt(name, whole, wanted)
    except vips().Error as error:
        raise OSError(str(error)) from error


def _attempt(name: str, whole: Dimensions, wanted: ImageRequest) -> bytes:
    with pyramids.opened(name, whole) as pyramid:
        picture = _scaled(pyramid, wanted.region, wanted.size)
        if wanted.degrees:
            # Turning reads across the rows, which would be scaled again and again.
            picture = picture.copy_memory()
        if wanted.is_mirrored:
            picture = picture.fliphor()
        if wanted.degrees:
            picture = picture.rot(f"d{wanted.degrees}")
        if wanted.quality in ("gray", "bitonal"):
            picture = picture.colourspace("b-w")
        if wanted.quality == "bitonal":
            picture = picture >= 128
        if wanted.format == "png":
            return bytes(picture.pngsave_buffer(compression=3, keep="none"))
        return bytes(picture.jpegsave_buffer(Q=85, keep="none"))


def _scaled(pyramid: IO[bytes], region: Region, size: Dimensions) -> Any:
    source = vips().Source.new_from_descriptor(pyramid.fileno())
    level = vips().Image.tiffload_source(source, fail_on="error")
    page, pages = 0, level.get_n_pages()
    while page + 1 < pages and _is_enough(region, 2 ** (page + 1), size):
        page += 1
    if page:
        level = vips().Image.tiffload_source(source, page=page, fail_on="error")
    left, width = _span(region.left, region.width, 2**page, level.width)
    top, height = _span(region.top, region.height, 2**page, level.height)
    part = level.crop(left, top, width, height)
    if (width, height) == size:
        return part
    return part.resize(size[0] / width, vscale=size[1] / height)


def _is_enough(region: Region, factor: int, size: Dimensions) -> bool:
    # A region that starts within one of the level's pixels needs a finer level to be cut true.
    if region.left % factor or region.top % factor:
        factor *= 2
    return -(-region.width // factor) >= size[0] and -(-region.height // factor) >= size[1]


def _span(start: int, length: int, factor: int, limit: int) -> tuple[int, int]:
    """The whole pixels within it, on a level that is smaller by the factor."""
    first = min(-(-start // factor), limit - 1)
    return first, max(1, min((start + length) // factor, limit) - first)
