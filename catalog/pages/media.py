"""A record's pictures, sound, film and documents, as its page shows them."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, NamedTuple
from urllib.parse import unquote

from django.template import Context
from django.template.defaultfilters import filesizeformat
from django.template.loader import render_to_string
from django.utils.translation import get_language, ngettext, pgettext_lazy
from django.utils.translation import gettext as _

from catalog.content import Content, is_web_url
from catalog.files.media import store
from catalog.files.media.captions import Captions, captions_of
from catalog.files.media.kinds import FORMATS, file_name_of, kind_of, suffix_of
from catalog.files.media.text import clock, searched_texts
from catalog.pages.texts import Opened, ShownText, opened_by, shown_texts, texts_in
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
    # As the record's media have it.
    name: str = ""
    # The address, language and label of each set of captions. The first is shown.
    tracks: tuple[tuple[str, str, str], ...] = ()
    # Such as #t=75, if the page's address opens it there.
    start: str = ""

    @property
    def kind_name(self) -> str:
        return str(KIND_NAMES[self.kind])


class ShownMedia(NamedTuple):
    players: list[Player]
    texts: list[ShownText]
    opened: Opened | None
    is_preview: bool
    is_searched: bool

    @property
    def passage_id(self) -> str:
        """The opened passage takes the address's anchor, unless its player has that."""
        is_cued = any(each.start for each in self.players)
        return self.opened.anchor if self.opened and not is_cued else "heard"


def shown_media(context: Context, item: Item) -> ShownMedia:
    """A record's players and texts. A preview puts its own `media_url` in the context."""
    is_preview, request = "media_url" in context, context.get("request")
    media_url = context.get("media_url") or item.media_path
    texts, captions = texts_in(item, is_preview=is_preview), captions_of(item)
    opened = opened_by(request.GET, texts) if request else None
    # The opened text leads, or else one in the reader's language.
    asked, reader = opened.text.name if opened else "", (get_language() or "")[:2]
    captions.sort(key=lambda each: (each.name != asked, each.language[:2] != reader))
    first = [asked, *(each.name for each in captions if each.language[:2] == reader)]
    texts.sort(key=lambda each: first.index(each.name) if each.name in first else len(first))
    players = []
    for name in item.properties["media"]:
        if kind_of(name) != "transcript":
            player = _linked(name) if is_web_url(name) else _delivered(name, media_url)
            own = [each for each in captions if each.recording == name and player.plays]
            players.append(_captioned(replace(player, name=name), own, opened, media_url))
    shown = list(shown_texts(item, texts, captions, opened, media_url))
    is_searched = bool(searched_texts(item.content)) and not is_preview
    return ShownMedia(players, shown, opened, is_preview, is_searched)


def _captioned(
    player: Player, own: list[Captions], opened: Opened | None, media_url: Callable[[str], str]
) -> Player:
    tracks = tuple(
        (f"{media_url(each.name)}?as=vtt", each.language, each.label or _("Captions"))
        for each in own
    )
    is_cued = opened and own and own[0].name == opened.text.name
    start = f"#t={opened.passage.place:.3f}".rstrip("0").rstrip(".") if opened and is_cued else ""
    return replace(player, tracks=tracks, start=start)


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
        clock(max(1, known.seconds)) if known.seconds else "",
        pages if known.pages else "",
        known.suffix.upper(),
        filesizeformat(known.size) if known.size else "",
    ]
    kind = kind_of(name) or "link"
    return Player(media_url(name), kind, known.plays, list(filter(None, facts)), cover=known.cover)


@cache
def viewer(language: str, dead: str, several: str) -> str:
    """The picture viewer's markup. It is cached, as it would take 5% of a record page's time."""
    return render_to_string("catalog/parts/viewer.html", {"dead": dead, "several": several})
