"""Gives a record's content the text of a PDF or a transcript, with no file to examine."""

import hashlib
from dataclasses import replace

import msgspec

from catalog.content import SEARCHED
from catalog.files.media import store
from catalog.files.media.passages import Passage, write_passages


def with_pages(content, *pages):
    """with_pages(content(title="報告"), "第一頁", "", "第三頁")"""
    passages = [Passage(number, text) for number, text in enumerate(pages, 1) if text]
    return _with_text(content, "pdf", passages, pages=len(pages))


def with_cues(content, cues):
    """with_cues(content(title="訪談"), {0: "大家好", 754.5: "再見"}), by starting second."""
    return _with_text(content, "vtt", [Passage(at, text, at + 2) for at, text in cues.items()])


def with_paragraphs(content, *paragraphs):
    return _with_text(content, "txt", [Passage(0, text) for text in paragraphs])


def _with_text(content, suffix, passages, **facts):
    name = f"{hashlib.sha256(msgspec.json.encode(passages)).hexdigest()[:32]}.{suffix}"
    store.path_of(name).parent.mkdir(parents=True, exist_ok=True)
    write_passages(store.path_of(name, "text"), passages)
    known = store.Facts(suffix, plays=True, passages=len(passages), **facts)
    store.path_of(name, "facts").write_bytes(msgspec.json.encode(known))
    extras = dict(content.extras)
    extras |= {key: (*extras.get(key, ()), name) for key in ("media", SEARCHED)}
    return replace(content, extras=tuple(sorted(extras.items())))
