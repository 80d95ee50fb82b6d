"""Reads WebVTT, SRT and plain text into passages, and writes them out again for visitors."""

import html
import re
from collections.abc import Iterable, Iterator
from itertools import count, islice
from typing import NamedTuple

from catalog.files.media.cleaning import MOST_PASSAGES, pieces, tidy, unwrapped
from catalog.files.media.passages import Passage

_LONGEST_PARAGRAPH = 2000
# How long a cue stays if it ends before it starts.
_USUAL_SECONDS = 3
# A text whose first cue comes after more lines than this only quotes one.
_MOST_HEADINGS = 10

_TIME = r"(?:(\d{1,3}) ?[:：] ?)?(\d{1,3}) ?[:：] ?(\d{1,2})(?: ?[.,:，] ?(\d{1,3})\d*)?"
_time = re.compile(_TIME).search
_is_no_time_of_day = re.compile(r"[:：] ?\d+ ?[:：.,，] ?\d").search
# The end's time, and where the cue is to be drawn. Anything else on that line is its text.
_END = re.compile(rf"^{_TIME}|(?<!\S)(?:[XY][12]|line|position|align|size|vertical|region):\S+")
_TIMING = re.compile(
    r"^(?:\d+ +)?(-?\d{1,3} ?[:：][\d:：.,， ]{1,16})(?:[-–—]{1,3} ?[>＞]|→) *(.*)$", re.MULTILINE
)
_BLANK_LINE = re.compile(r"\n{2,}")
_is_not_spoken = re.compile(r"(?:NOTE|STYLE|REGION)(?:\s|$)").match
_language = re.compile(r"(?im)^Language: *([a-z]{2,3}(?:-[a-z0-9]{2,8}){0,2})$").search
_VOICE = re.compile(r"<v(?:\.[^\s<>]{1,99})? ([^<>\n]{1,99})>")
_BREAK = re.compile(r"(?i:<br ?/?>)|\\N")
_MARKUP = re.compile(
    r"<rt>[^<]*|</?(?:[bisucv]|font|span|lang|ruby|rt)(?:[. ][^<>\n]{0,200})?>|<[\d:.]{5,14}>"
    r"|\{\\[^{}\n]{0,200}\}",
    re.IGNORECASE,
)
_ENTITY = re.compile(r"&#?\w{1,8};")


class Transcript(NamedTuple):
    # By its content: "vtt", "srt" or "txt".
    suffix: str
    # One more than MOST_PASSAGES, if it has too many.
    passages: list[Passage]
    # What a WebVTT file's heading says.
    language: str = ""


def read_transcript(text: str) -> Transcript:
    lines = text.replace("\r\r\n", "\n").replace("\ufeff", "").splitlines()
    text = "\n".join(map(str.strip, lines)).strip()
    heading, *parts = _TIMING.split(text, MOST_PASSAGES + 1)
    is_webvtt = text[:6].upper() == "WEBVTT"
    is_srt = parts and _is_no_time_of_day(parts[0]) and tidy(heading).count("\n") < _MOST_HEADINGS
    if not (is_webvtt or is_srt):
        return Transcript("txt", list(islice(_paragraphs(text), MOST_PASSAGES + 1)))
    cues = sorted(_cues(heading, parts, is_webvtt), key=lambda cue: cue.place)
    said = _language(heading) if is_webvtt else None
    return Transcript("vtt" if is_webvtt else "srt", cues, said[1] if said else "")


def _paragraphs(text: str) -> Iterator[Passage]:
    for paragraph in _BLANK_LINE.split(text):
        yield from (_passage(each) for each in pieces(tidy(paragraph), _LONGEST_PARAGRAPH))


def _cues(heading: str, parts: list[str], is_webvtt: bool) -> Iterator[Passage]:
    """`parts` has the start, the end and all that follows of each line of times."""
    title, _break, number = heading.strip().rpartition("\n")
    is_numbered = number.isdecimal()
    if not is_webvtt:
        titles = pieces(tidy(title if is_numbered else heading))
        yield from (_passage(each, 0, _USUAL_SECONDS) for each in titles)
    for at in range(0, len(parts), 3):
        start, end, body = _seconds(parts[at]), _seconds(parts[at + 1]), parts[at + 2]
        blocks = _BLANK_LINE.split(body)
        if at + 3 < len(parts):
            # The last line may be the next cue's number or name.
            rest, _break, last = body.rstrip().rpartition("\n")
            if is_webvtt and len(blocks) > 1:
                blocks.pop()
            elif last.isdecimal() and (is_numbered or (len(blocks) > 1 and blocks[-1])):
                blocks = [rest]
        spoken = [each for each in blocks if not (is_webvtt and _is_not_spoken(each))]
        spoken.insert(0, _END.sub("", parts[at + 1]))
        for piece in pieces(tidy(_without_markup("\n".join(spoken)))):
            yield _passage(piece, start, end if end > start else start + _USUAL_SECONDS)


def _seconds(text: str) -> float:
    if text.startswith("-") or not (found := _time(text[:40])):
        return 0
    hours, minutes, seconds, fraction = found.groups("0")
    return float(f"{int(hours) * 3600 + int(minutes) * 60 + int(seconds)}.{fraction}")


def _without_markup(text: str) -> str:
    """Takes out the formats' own tags. Anything else in angle brackets is somebody's text."""
    text = _VOICE.sub(lambda found: found[1] + (": " if found[1].isascii() else "："), text)
    text = _MARKUP.sub("", _BREAK.sub("\n", text))
    return _ENTITY.sub(lambda found: html.unescape(found[0]), text)


def _passage(lines: str, start: float = 0, end: float = 0) -> Passage:
    text = unwrapped(lines)
    return Passage(start, text, end, "" if text == lines else lines)


def written(passages: Iterable[Passage], suffix: str) -> str:
    """A file in UTF-8 with only what the record's page shows: no notes, styles or tags."""
    if suffix == "txt":
        return "\n".join(f"{each.as_written}\n" for each in passages)
    mark, blocks = (".", ["WEBVTT\n"]) if suffix == "vtt" else (",", [])
    for number, cue in zip(count(1), passages):
        text = html.escape(cue.as_written, quote=False) if suffix == "vtt" else cue.as_written
        blocks.append(f"{number}\n{_stamp(cue.place, mark)} --> {_stamp(cue.end, mark)}\n{text}\n")
    return "\n".join(blocks)


def _stamp(seconds: float, mark: str) -> str:
    whole, thousandths = divmod(round(seconds * 1000), 1000)
    return f"{whole // 3600:02}:{whole // 60 % 60:02}:{whole % 60:02}{mark}{thousandths:03}"
