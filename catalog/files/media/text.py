"""The text of a record's PDFs and transcripts, and the addresses that open it at a passage."""

from collections.abc import Iterator
from pathlib import Path
from typing import Literal, NamedTuple, Self

from django.utils.translation import gettext as _

from catalog.content import SEARCHED, Content
from catalog.files.media import store
from catalog.files.media.passages import Passage, read_passages

TextKind = Literal["pages", "cues", "paragraphs"]
_KINDS: dict[str, TextKind] = {"pdf": "pages", "vtt": "cues", "srt": "cues", "txt": "paragraphs"}


class Text(NamedTuple):
    """The text of one kept file. Its passages are counted from 0, and none is empty."""

    name: str
    kind: TextKind
    path: Path

    @classmethod
    def of(cls, name: str) -> Self:
        return cls(name, _KINDS[name.rpartition(".")[2]], store.path_of(name, "text"))

    def passages(self, start: int = 0) -> Iterator[Passage]:
        return read_passages(self.path, start)

    def passage(self, index: int) -> Passage | None:
        return next(self.passages(index), None)

    def label(self, passage: Passage) -> str:
        """Where the passage is, such as "Page 3" or "12:05". Empty for a paragraph."""
        if self.kind == "pages":
            return _("Page %(number)d") % {"number": passage.place}
        return clock(passage.place) if self.kind == "cues" else ""

    def address(self, record_path: str, index: int, passage: Passage) -> str:
        """Opens a PDF at the page, or the record's page at a transcript's passage and its time."""
        if self.kind == "pages":
            return f"{record_path}media/{self.name}#page={passage.place:.0f}"
        return f"{record_path}?text={self.name}&passage={index}#{self.anchor(passage)}"

    def anchor(self, passage: Passage) -> str:
        return f"t={int(passage.place)}" if self.kind == "cues" else "passage"


def searched_texts(content: Content) -> list[Text]:
    """The texts that a search may find the record by, in the order of its media."""
    return list(map(Text.of, dict(content.extras).get(SEARCHED, ()))) if content.extras else []


def clock(seconds: float) -> str:
    minutes, rest = divmod(int(seconds), 60)
    hours, minutes = divmod(minutes, 60)
    return f"{hours}:{minutes:02}:{rest:02}" if hours else f"{minutes}:{rest:02}"
