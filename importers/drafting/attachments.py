"""Finds the fields that name each record's pictures and media, or that files are named after."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import filterfalse
from pathlib import PurePosixPath
from typing import NamedTuple

from catalog.content import is_web_url
from catalog.files.media.kinds import is_media_name, is_timed
from catalog.records.references import is_picture_name, references_in
from importers.drafting import values
from importers.drafting.columns import is_blank
from importers.drafting.guesses import Guess, Guesses
from importers.drafting.profile import Profile, Table
from importers.drafting.signals import UNKNOWN

_SMALL = re.compile(r"(?i)thumb|small|icon|縮圖|サムネイル|[_-]s$").search
# What tells one view of a thing from the next, in a heading and in a file's name.
_VIEW_IN_A_HEADING = re.compile("(?i)[0-9]+|[正背反側]面|front|back|recto|verso|obverse|reverse")
_VIEW_IN_A_NAME = re.compile(r"(.+)([_-])[^_-]{1,6}").fullmatch
_LANGUAGE_IN_A_NAME = re.compile(r"\.[A-Za-z]{2,3}(?:[-_][A-Za-z]{2,4})?(?=\.\w+$)")
_MAY_NAME_FILES = ("identifier", "image", "not-dc", "title", "description", UNKNOWN)
_WITHOUT_MEDIA = ("internal", "other-subject", "duplicate", "rights", "relation", UNKNOWN)
_VIDEO_SITE = re.compile(r"(?i)https?://(?:\w+\.)?(?:youtu\.be|youtube\.com|vimeo\.com)/.").match
# `references_in` knows the bar, the semicolon and the line break.
_SEPARATORS = (" / ", "、", "，", ", ", ",", "／", " ")
_SAYS_NO_PICTURE = re.compile(
    r"(?i)id=(?:0|-1|null)?(?:&|$)|\bno[-_]?(?:image|img|pic|photo)|placeholder"
).search


class SharedPicture(NamedTuple):
    """An address that so many rows have that it is likely to mean "no picture"."""

    guess: Guess
    address: str
    rows: int


class Attachments:
    def __init__(self, guesses: Guesses, profile: Profile, link: Guess | None) -> None:
        self._guesses = Guesses(each for each in guesses if each.field.fits_a_template)
        self._pictures, self._link = profile.pictures, link
        self._media = {PurePosixPath(each).name for each in profile.media}
        self._media_paths, self._captions = profile.media, set(filter(is_timed, self._media))
        self._fields, self._spare, self._pattern = self._picture_fields()
        self.shared = next(filter(None, map(_shared_picture, self._fields)), None)

    def images(self, *, with_shared: bool) -> list[str | Table]:
        """The sources for [record] `image`."""
        sources: list[Table] = [_source(each) for each in self._fields]
        if self.shared and not with_shared:
            test = {"field": self.shared.guess.name, "is_not": [self.shared.address]}
            sources[self._fields.index(self.shared.guess)]["only_if"] = test
        if self._spare:
            lacking = {"field": self._fields[0].name, "filled": False}
            sources.append(_source(self._spare) | {"only_if": lacking})
        found = [f"{{{each['field']}}}" if len(each) == 1 else each for each in sources]
        return self._with_shared_fields([self._pattern] if self._pattern else found)

    def media(self) -> list[str]:
        own = [each for each in self._guesses if each.role not in _WITHOUT_MEDIA]
        named = [each for each in own if self._names_media(each)]
        is_found = any(map(self._names_delivered_media, named))
        files = list(filterfalse(is_timed, self._media_paths))
        patterns = [] if is_found else [self._pattern_for(files)]
        if self._captions and all(self._captions.isdisjoint(_names_in(each)) for each in named):
            patterns += self._captions_patterns()
        return [*filter(None, patterns), *(each.field.placeholder for each in named)]

    def _captions_patterns(self) -> Iterator[str]:
        """Such as `{編號}.srt`, or `{編號}.*vtt` if their names may end in a language."""
        for ending in (".vtt", ".srt"):
            own = sorted(each for each in self._captions if each.lower().endswith(ending))
            plain = [_LANGUAGE_IN_A_NAME.sub("", each) for each in own]
            if (pattern := self._pattern_for(sorted(set(plain)))).endswith(ending):
                yield pattern if plain == own else f"{pattern[:-3]}*{ending[1:]}"

    def _picture_fields(self) -> tuple[list[Guess], Guess | None, str]:
        """The fields of the pictures, one for rows that lack those, or else a files' pattern."""
        named = self._guesses.of("image")
        delivered = {PurePosixPath(name).name for name in self._pictures}
        found = [each for each in named if not delivered.isdisjoint(_names_in(each))]
        if not found and (pattern := self._pattern_for(self._pictures)):
            return [], None, pattern
        if not (found or named):
            return [], None, ""
        best, *others = sorted(found or named, key=_preference)
        series = _VIEW_IN_A_HEADING.sub("", best.name)
        views = [e for e in named if _VIEW_IN_A_HEADING.sub("", e.name) == series]
        fuller = (e for e in others if e not in views and e.column.given > best.column.given)
        spare = next((e for e in fuller if values.holds_urls(e.column)), None)
        return (
            list(dict.fromkeys(views)),
            spare if spare and not _shared_picture(spare) else None,
            "",
        )

    def _pattern_for(self, paths: list[str]) -> str:
        """The template, such as `{編號}_*.jpg` or `{編號}/*.jpg`, that finds most of the files."""
        named_after: dict[str, list[tuple[str, PurePosixPath]]] = {}
        for path in map(PurePosixPath, paths):
            named_after.setdefault(path.stem, []).append(("", path))
            named_after.setdefault(path.parent.name, []).append(("/*", path))
            if view := _VIEW_IN_A_NAME(path.stem):
                named_after.setdefault(view[1], []).append((f"{view[2]}*", path))
        found: dict[str, list[PurePosixPath]] = {}
        for guess in self._guesses.of(*_MAY_NAME_FILES):
            is_own = guess.column.distinct * 2 >= guess.column.given
            for value in guess.column.real_values if is_own else ():
                for middle, path in named_after.get(value, ()):
                    found.setdefault(guess.field.placeholder + middle, []).append(path)
        start = max(found, key=lambda each: len(found[each]), default="")
        return start and start + _ending_of(found[start])

    def _with_shared_fields(self, pictures: list[str | Table]) -> list[str | Table]:
        """Adds any field of media that also names pictures, so that its files are divided."""
        media = self.media()
        for guess in self._guesses:
            placeholder = guess.field.placeholder
            if placeholder in media and placeholder not in pictures:
                share = values.share(guess.column, values.names_a_picture)
                if share:
                    pictures = [placeholder] if share > 0.5 else [*pictures, placeholder]
        return pictures

    def _names_media(self, guess: Guess) -> bool:
        column = guess.column
        if self._names_delivered_media(guess):
            return True
        # A file that many records share is a guide or a licence.
        if column.distinct * 2 < column.filled:
            return False
        if guess is not self._link and values.share(column, _VIDEO_SITE) > 0.7:
            return True
        # A title or a number may be a file's name, with no file to come.
        is_a_name = guess.role in ("title", "identifier") and not values.holds_urls(column)
        return not is_a_name and values.holds_media_names(column)

    def _names_delivered_media(self, guess: Guess) -> bool:
        names = _names_in(guess) if self._media else ()
        return any(is_media_name(each) and each in self._media for each in names)


def _ending_of(paths: list[PurePosixPath]) -> str:
    """The files' one ending, or `.*`. A TIFF beside a JPEG of the same name is only its master."""
    ((ending, count),) = Counter(each.suffix.lower() for each in paths).most_common(1)
    return ending if count == len({each.with_suffix("") for each in paths}) else ".*"


def _preference(guess: Guess) -> tuple[bool, bool, int]:
    column = guess.column
    return not values.holds_urls(column), bool(_SMALL(guess.name)), -column.distinct


def _source(guess: Guess) -> Table:
    marks = _separators_in(guess)
    return {"field": guess.name, **({"split": marks} if marks else {})}


def _separators_in(guess: Guess) -> list[str]:
    """The marks that stand between whole pictures, and never within one's name."""

    def is_whole(piece: str) -> bool:
        return is_web_url(piece) if is_online else is_picture_name(piece)

    given, is_online = guess.column.real_values, values.holds_urls(guess.column)
    found: list[str] = []
    for mark in _SEPARATORS:
        pieces = [each.strip() for value in given if mark in value for each in value.split(mark)]
        if pieces and sum(map(is_whole, filter(None, pieces))) >= len([*filter(None, pieces)]):
            found.append(mark)
            given = pieces + [value for value in given if mark not in value]
    return found


def _names_in(guess: Guess) -> list[str]:
    """The names of the files, without their folders, that the field refers to."""
    references = [each for value in guess.column.real_values for each in references_in(value)]
    for mark in _separators_in(guess):
        references = [piece.strip() for each in references for piece in each.split(mark)]
    return [re.split(r"[/\\]", each)[-1] for each in references if not is_web_url(each)]


def _shared_picture(guess: Guess) -> SharedPicture | None:
    column = guess.column
    counted = sorted(zip(column.counts, column.values, strict=True), reverse=True)
    for rows, address in counted:
        is_common = rows > 1 and (rows == column.given or rows >= max(5, column.given * 0.2))
        # A longer one was cut when it was sampled.
        is_whole = len(address) < 300 and not is_blank(address)
        if rows and is_whole and (is_common or _SAYS_NO_PICTURE(address)):
            return SharedPicture(guess, address, rows)
    return None
