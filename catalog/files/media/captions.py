"""Tells by their delivered names which film or sound a transcript is of, and in what language."""

import posixpath
import re
from typing import NamedTuple
from urllib.parse import unquote

from catalog.content import is_web_url
from catalog.files.media import names, store
from catalog.files.media.kinds import file_name_of, is_timed, kind_of
from catalog.records.items import Item

# Each one's tag, its name for itself, and what else it is called at the end of a file's name.
_LANGUAGES = (
    ("zh-Hant", "中文", "zh zh-tw zh-hk zh-hant-tw tw tc cht chi zho 繁中 繁體 繁體中文 華語 國語"),
    ("zh-Hans", "简体中文", "zh-cn sc chs 簡中 簡體 簡體中文"),
    ("nan", "臺語", "nan-tw zh-min-nan 台語 台文 閩南語"),
    ("hak", "客語", "hak-tw 客家語"),
    ("ami", "Pangcah", "阿美語"),
    ("en", "English", "en-us en-gb eng 英文 英語"),
    ("ja", "日本語", "ja-jp jp jpn 日文 日語"),
    ("ko", "한국어", "ko-kr kor 韓文 韓語"),
    ("vi", "Tiếng Việt", "vie 越南文"),
    ("fr", "Français", "fr-fr fra fre 法文"),
    ("de", "Deutsch", "de-de deu ger 德文"),
    ("es", "Español", "es-es spa 西班牙文"),
)
_BY_WORD = {
    word.casefold(): (tag, name)
    for tag, name, others in _LANGUAGES
    for word in (tag, name, *others.split())
}
_ends_in_a_language = re.compile(rf"(?:^|[-._ (（])({'|'.join(_BY_WORD)})[)）]?$").search
_ends_in_a_tag = re.compile(r"\.((?!mov|wav|avi|mkv|srt|vtt)[a-z]{2,3}(?:-[a-z]{2,4})?)$").search
# What follows a film's name in that of its transcript. A number would make it another film's.
_is_an_addition = re.compile(r"$|\.(?!\d{1,9}(?:\.|$))|[-_ (（]++[^\d\W]|字幕|逐字稿").match


class Captions(NamedTuple):
    # The kept name of a timed transcript.
    name: str
    # The one of the record's media that it is of, or empty if that is in doubt.
    recording: str
    # A language's tag and name, or empty.
    language: str
    label: str


def captions_of(item: Item) -> list[Captions]:
    media = item.properties["media"]
    if not (timed := list(filter(is_timed, media))):
        return []
    stems = {each: _stem(item, each) for each in media if kind_of(each) in ("video", "audio")}
    found = []
    for name in timed:
        stem = _stem(item, name)
        found.append(Captions(name, _recording(stem, stems), *_language(name, stem)))
    return found


def exported_names(item: Item) -> dict[str, str]:
    """Names for the timed transcripts, by which an import of kept files pairs them again."""
    exported = {}
    for name, recording, language, _label in captions_of(item):
        of = _stem(item, recording) if is_web_url(recording) else recording.partition(".")[0]
        digest, suffix = name.split(".")
        steps = (of if re.fullmatch(r"[\w-]{1,50}", of) else "", digest, language, suffix)
        exported[name] = ".".join(filter(None, steps))
    return exported


def _stem(item: Item, name: str) -> str:
    given = unquote(file_name_of(name)) if is_web_url(name) else names.delivered_name(item, name)
    return names.folded(posixpath.splitext(given or name)[0])


def _recording(stem: str, recordings: dict[str, str]) -> str:
    """The recording with the longest name that the transcript's starts with, or the only one."""
    starts = ((name, len(own)) for name, own in recordings.items() if stem.startswith(own))
    if not (named := [name for name, length in starts if _is_an_addition(stem, length)]):
        return next(iter(recordings)) if len(recordings) == 1 else ""
    # A film may come both as its master and as a copy that plays.
    return max(named, key=lambda name: (len(recordings[name]), _plays(name)))


def _plays(name: str) -> bool:
    return is_web_url(name) or store.plays(name)


def _language(name: str, stem: str) -> tuple[str, str]:
    if found := _ends_in_a_language(stem.replace("_", "-")):
        return _BY_WORD[found[1]]
    said = (store.facts_of(name) or store.Facts()).language
    tag = said or ((other := _ends_in_a_tag(stem)) and other[1]) or ""
    return _BY_WORD.get(tag.casefold(), (tag, tag))
