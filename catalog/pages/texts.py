"""The text of a record's transcripts as its page shows it, and in a preview that of its PDFs."""

from collections.abc import Callable, Iterator
from itertools import islice
from typing import NamedTuple

from django.http import QueryDict
from django.utils.translation import gettext as _

from catalog.files.media import names, store
from catalog.files.media.captions import Captions
from catalog.files.media.kinds import has_text, kind_of
from catalog.files.media.passages import Passage
from catalog.files.media.text import Text
from catalog.records.items import Item

_AT_A_TIME = {"pages": 100, "cues": 1000, "paragraphs": 200}
# Any further text is shown when it is asked for.
_TEXTS_SHOWN = 3


class Opened(NamedTuple):
    """The passage that the address asks for."""

    text: Text
    number: int
    passage: Passage

    @property
    def label(self) -> str:
        return self.text.label(self.passage)

    @property
    def anchor(self) -> str:
        return self.text.anchor(self.passage)


class ShownPassage(NamedTuple):
    passage: Passage
    label: str
    url: str
    is_opened: bool


class ShownText(NamedTuple):
    text: Text
    url: str
    # Its language, or else the name of its file.
    title: str
    language: str
    # The kept name or the address of the recording that it is of.
    recording: str
    passages: list[ShownPassage]
    is_opened: bool
    # The words and the address of each link to more of it.
    steps: list[tuple[str, str]]


def texts_in(item: Item, *, is_preview: bool) -> list[Text]:
    kept = filter(has_text, item.properties["media"])
    return [Text.of(name) for name in kept if is_preview or kind_of(name) == "transcript"]


def opened_by(query: QueryDict, texts: list[Text]) -> Opened | None:
    text = next((each for each in texts if each.name == query.get("text")), None)
    asked = query.get("passage", "")
    number = int(asked) if asked.isdecimal() and len(asked) < 10 else 0
    return Opened(text, number, passage) if text and (passage := text.passage(number)) else None


def shown_texts(
    item: Item,
    texts: list[Text],
    captions: list[Captions],
    opened: Opened | None,
    media_url: Callable[[str], str],
) -> Iterator[ShownText]:
    paired = {each.name: each for each in captions}
    for place, text in enumerate(texts):
        if not (count := (store.facts_of(text.name) or store.Facts()).passages):
            continue
        url, size = media_url(text.name), _AT_A_TIME[text.kind]
        at = opened.number if opened and opened.text == text else None
        start, passages, steps = (at or 0) // size * size, [], [(_("Show the text"), 0)]
        if at is not None or place < _TEXTS_SHOWN:
            for number, each in enumerate(islice(text.passages(start), size), start):
                page = f"{url}#page={each.place:.0f}"
                link = page if text.kind == "pages" else text.address("", number, each)
                passages.append(ShownPassage(each, text.label(each), link, number == at))
            steps = [(_("Earlier text"), start - size), (_("Later text"), start + size)]
        query = f"?text={text.name}&passage="
        links = [(words, f"{query}{to}#text") for words, to in steps if 0 <= to < count]
        _name, recording, language, label = paired.get(text.name) or Captions("", "", "", "")
        title = label or names.download_name(item, text.name)
        yield ShownText(text, url, title, language, recording, passages, at is not None, links)
