"""Keeps transcripts, and says which of a row's texts are searched and what is wrong with them."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

from django.utils.translation import gettext as _

from catalog.content import SEARCHED, is_web_url
from catalog.errors import Refused
from catalog.files.media import store
from catalog.files.media.kinds import container_of, has_text, is_transcript_name, kind_of
from catalog.files.media.text import Text
from importers.checks.inside import garbled_text_of, is_a_scan, numbers_in
from importers.mapping.mapper import Mapped, Mapper
from importers.problems import InText, Problem
from importers.readers import ReadOptions, signatures
from importers.readers.decoding import CHUNK, text_of

# All of a record's text is one document of the index, which is made in memory.
MOST_CHARACTERS_SEARCHED = 10_000_000
WAITS = "text-waits"


def keep_media(path: Path) -> str:
    if is_transcript_name(path.name) and not container_of(path):
        return store.keep_transcript(path, _decoded)
    return store.keep(path)


def _decoded(path: Path) -> str:
    unreadable = Refused(_("The file is not text, or is damaged. Save it as plain text in UTF-8."))
    with path.open("rb") as file:
        if signatures.kind_of(head := file.read(CHUNK)) is not signatures.Kind.TEXT:
            raise unreadable
        try:
            text = "".join(text_of(file, head, ReadOptions()).chunks())
        except Refused:
            raise unreadable from None
    # A failed download leaves a web page under the file's name.
    if signatures.is_html(text[:1000]):
        raise unreadable
    return text


class TextReader:
    """Serves one batch, in which a file that many rows name is checked once."""

    def __init__(self) -> None:
        self._numbers = lru_cache(maxsize=1000)(numbers_in)
        self._garbled = lru_cache(maxsize=1000)(garbled_text_of)
        self._is_a_scan = lru_cache(maxsize=1000)(is_a_scan)

    def add_texts(
        self,
        mapped: Mapped,
        mapper: Mapper,
        delivered: dict[str, str],
        waiting: set[str],
        only: set[str] | None,
    ) -> None:
        """`delivered` has each kept file's own name. The `waiting` PDFs stay as they are.

        With `only`, no other file becomes searched.
        """
        extras, searched = dict(mapped.content.extras), []
        field, searches = mapper.field_behind("media"), mapper.mapping.project.search_documents
        room = MOST_CHARACTERS_SEARCHED
        for name in extras.get("media", ()):
            if is_web_url(name) or not has_text(name):
                continue
            file, known = delivered[name], store.facts_of(name) or store.Facts()
            if name in waiting and known.passages != 0 and known.characters <= room:
                if searches:
                    mapped.problems.append(Problem(WAITS, field, file))
                continue
            is_searched = searches and (only is None or name in only)
            facts = store.with_text(name)
            if is_searched and facts.characters > room:
                is_searched = False
                mapped.problems.append(Problem("too-much-text", field, file))
            if facts.passages and is_searched:
                searched.append(name)
                room -= facts.characters
            mapped.problems.extend(self._faults(name, file, field, searches, is_searched))
        if searched:
            extras[SEARCHED] = tuple(searched)
            mapped.content = replace(mapped.content, extras=tuple(sorted(extras.items())))

    def _faults(
        self, name: str, file: str, field: str, searches: bool, is_searched: bool
    ) -> Iterator[Problem]:
        facts, text = store.with_text(name), Text.of(name)
        if facts.read_to is not None:
            yield Problem("text-cut-short", field, f"{file} ({facts.read_to:,} / {facts.pages:,})")
        elif searches and facts.pages and self._is_a_scan(text, facts.pages):
            yield Problem("no-text", field, file)
        for number, place in self._numbers(text).items():
            yield Problem("personal-data", field, InText(number, place, is_searched, file).detail)
        if kind_of(name) == "transcript" and (excerpt := self._garbled(text)):
            yield Problem("garbled-text", field, f"{file}: {excerpt}")
