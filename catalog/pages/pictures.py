"""A record's pictures, as its page shows them."""

from collections.abc import Callable
from dataclasses import dataclass

from django.utils.translation import gettext as _

from catalog.content import Content, is_web_url

# Each description repeats the title, which may be a whole paragraph.
_TITLE_LENGTH = 120


@dataclass(frozen=True, slots=True)
class Picture:
    description: str
    display: str
    thumbnail: str
    is_delivered: bool = False
    # The address of its IIIF image service. A linked picture has none, and nor has a preview.
    service: str = ""


def pictures_of(
    content: Content,
    image_url: Callable[[str], str],
    service_url: Callable[[str], str] | None = None,
) -> list[Picture]:
    """The two functions are given the name of each delivered picture."""
    if not content.images:
        return []
    wording, title = _("Image %(number)s of %(title)s"), content.title[:_TITLE_LENGTH]
    pictures = []
    for number, image in enumerate(content.images, 1):
        description = wording % {"number": number, "title": title}
        if is_web_url(image):
            pictures.append(Picture(description, image, image))
        else:
            url, service = image_url(image), service_url(image) if service_url else ""
            pictures.append(Picture(description, url, f"{url}?size=thumbnail", True, service))
    return pictures
