"""A record's pictures, sound, film and documents, as its page shows them."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any
from urllib.parse import unquote

from django.template import Context
from django.template.defaultfilters import filesizeformat
from django.template.loader import render_to_string
from django.utils.translation import gettext as _
from django.utils.translation import ngettext, pgettext_lazy

from catalog.content import Content, is_web_url
from catalog.files.media import store
from catalog.files.media.kinds import FORMATS, file_name_of, kind_of, suffix_of
from catalog.records.items import Item

# Each description repeats the title, which may be a whole paragraph.
_TITLE_LENGTH = 120
KIND_NAMES = {
    "video": pgettext_lazy("kind of media", "Film"),
    "audio": pgettext_lazy("kind of media", "Sound"),
    "document": pgettext_lazy("kind of media", "Document"),
    "transcript": pgettext_lazy("kind of media", "Transcript"),
    "link": pgettext_lazy("kind of media", "On another site"),
}


def pictures_of(
    content: Content, image_url: Callable[[str], str], service_url: Callable[[str], str] | None
) -> Iterator[dict[str, Any]]:
    """The record's pictures. The two functions give the addresses of a delivered one, by name."""
    wording, title = _("Image %(number)s of %(title)s"), content.title[:_TITLE_LENGTH]
    for number, image in enumerate(content.images, 1):
        is_delivered = not is_web_url(image)
        url = image_url(image) if is_delivered else image
        yield {
            "description": wording % {"number": number, "title": title},
            "display": url,
            "thumbnail": f"{url}?size=thumbnail" if is_delivered else url,
            "is_delivered": is_delivered,
            # A preview has no IIIF image service.
            "service": service_url(image) if is_delivered and service_url else "",
        }


@dataclass(frozen=True, slots=True)
class Player:
    url: str
    # A key of KIND_NAMES.
    kind: str
    plays: bool
    # Such as its length, format and size.
    facts: list[str]
    is_linked: bool = False
    # The width and height of its cover, if it has one.
    cover: tuple[int, int] | None = None

    @property
    def kind_name(self) -> str:
        return str(KIND_NAMES[self.kind])


def players(context: Context, item: Item) -> list[Player]:
    """A player for each of a record's media. A preview puts its own `media_url` in the context."""
    media_url = context.get("media_url") or item.media_path
    return [
        _linked(each) if is_web_url(each) else _delivered(each, media_url)
        for each in item.properties["media"]
    ]


def _linked(address: str) -> Player:
    host = address.split("/")[2].partition("?")[0].partition("#")[0].rpartition("@")[2]
    if not (suffix := suffix_of(address)):
        return Player(address, "link", plays=False, facts=[host], is_linked=True)
    facts, known = [unquote(file_name_of(address)), host], FORMATS[suffix]
    return Player(address, known.kind, known.plays, facts, is_linked=True)


def _delivered(name: str, media_url: Callable[[str], str]) -> Player:
    known = store.facts_of(name) or store.Facts()
    pages = ngettext("%(count)d page", "%(count)d pages", known.pages) % {"count": known.pages}
    facts = [
        _length(known.seconds) if known.seconds else "",
        pages if known.pages else "",
        known.suffix.upper(),
        filesizeformat(known.size) if known.size else "",
    ]
    kind = kind_of(name) or "link"
    return Player(media_url(name), kind, known.plays, list(filter(None, facts)), cover=known.cover)


def _length(seconds: float) -> str:
    minutes, rest = divmod(max(1, int(seconds)), 60)
    hours, minutes = divmod(minutes, 60)
    return f"{hours}:{minutes:02}:{rest:02}" if hours else f"{minutes}:{rest:02}"


@cache
def viewer(language: str, dead: str, several: str) -> str:
    """The picture viewer's markup. It is cached, as it would take 5% of a record page's time."""
    return render_to_string("catalog/parts/viewer.html", {"dead": dead, "several": several})
