"""Drafts the templates that name a record's pictures, and its sound, film and documents."""

import re
from collections import Counter
from pathlib import PurePosixPath

from catalog.content import is_web_url
from catalog.files.media.kinds import is_media_name
from catalog.records.references import looks_like_picture, references_in
from importers.drafting import values
from importers.drafting.guesses import UNKNOWN, Guess, Guesses
from importers.drafting.profile import Profile

_SMALL = re.compile(r"(?i)thumb|small|icon|縮圖|サムネイル|[_-]s$").search
_VIEW = re.compile(r"(.+)([_-])[^_-]{1,6}").fullmatch
_ROLES_WITHOUT_MEDIA = ("internal", "other-subject", "duplicate", "rights", "relation", UNKNOWN)
_VIDEO_SITE = re.compile(r"(?i)https?://(?:\w+\.)?(?:youtu\.be|youtube\.com|vimeo\.com)/.").match


def picture_templates(guesses: Guesses, profile: Profile) -> list[str]:
    """The fields that name pictures, or else the template that finds most of those delivered."""
    named = [each for each in guesses.of("image") if each.fits_a_template]
    delivered = {PurePosixPath(name).name for name in profile.pictures}
    found = [each for each in named if not delivered.isdisjoint(each.column.values)]
    if not found and (counts := _templates_matching(guesses, delivered)):
        return [counts.most_common(1)[0][0]]
    if not named:
        return []
    best = min(found or named, key=_preference)
    series = re.sub("[0-9]+", "", best.name)
    return [each.placeholder for each in named if re.sub("[0-9]+", "", each.name) == series]


def _preference(guess: Guess) -> tuple[bool, bool, int]:
    column = guess.column
    return not values.holds_urls(column), bool(_SMALL(guess.name)), -column.distinct


def _templates_matching(guesses: Guesses, delivered: set[str]) -> Counter[str]:
    """Counts the delivered files that each template, such as `{編號}_*.jpg`, would find."""
    endings: dict[str, list[str]] = {}
    for name in sorted(delivered):
        path = PurePosixPath(name)
        endings.setdefault(path.stem, []).append(path.suffix)
        if view := _VIEW(path.stem):
            endings.setdefault(view[1], []).append(f"{view[2]}*{path.suffix}")
    return Counter(
        guess.placeholder + ending
        for guess in guesses.of("identifier", "", "not-dc", "title", UNKNOWN)
        if guess.fits_a_template
        for value in guess.column.values
        for ending in endings.get(value, ())
    )


def media_templates(guesses: Guesses, profile: Profile, link: Guess | None) -> list[str]:
    delivered = set(profile.media)
    own = [
        each for each in guesses if each.fits_a_template and each.role not in _ROLES_WITHOUT_MEDIA
    ]
    named = [each for each in own if _names_media(each, delivered, is_link=each is link)]
    if not any(_names_a_delivered_file(each, delivered) for each in named):
        return _media_named_after_a_field(guesses, delivered) + [each.placeholder for each in named]
    return [each.placeholder for each in named]


def with_shared_fields(pictures: list[str], media: list[str], guesses: Guesses) -> list[str]:
    """The picture templates, plus any field of media that also names pictures.

    Only a field that both `image` and `media` name has its files divided between them.
    """
    for guess in guesses:
        if guess.fits_a_template and guess.placeholder in set(media).difference(pictures):
            share = values.share(guess.column, _has_a_picture)
            if share:
                pictures = [guess.placeholder] if share > 0.5 else [*pictures, guess.placeholder]
    return pictures


def _names_media(guess: Guess, delivered: set[str], *, is_link: bool) -> bool:
    column = guess.column
    if _names_a_delivered_file(guess, delivered):
        return True
    # A file that many records share is a guide or a licence.
    if column.distinct * 2 < column.filled:
        return False
    if not is_link and values.share(column, _VIDEO_SITE) > 0.7:
        return True
    # A title or a number may be a file's name, with no file to come.
    is_a_name = guess.role in ("title", "identifier") and not values.holds_urls(column)
    return not is_a_name and values.holds_media_names(column)


def _names_a_delivered_file(guess: Guess, delivered: set[str]) -> bool:
    references = (each for value in guess.column.values for each in references_in(value))
    return bool(delivered) and any(
        is_media_name(each) and not is_web_url(each) and re.split(r"[/\\]", each)[-1] in delivered
        for each in references
    )


def _has_a_picture(value: str) -> bool:
    return any(map(looks_like_picture, references_in(value)))


def _media_named_after_a_field(guesses: Guesses, delivered: set[str]) -> list[str]:
    """A template such as `{編號}.mp4`, or `{編號}.*` if the files are of several kinds."""
    counts = _templates_matching(guesses, delivered)
    stems = Counter(template.rpartition(".")[0] for template in counts.elements())
    for stem, _count in stems.most_common(1):
        suffixes = {
            PurePosixPath(each).suffix.lower() for each in counts if each.startswith(f"{stem}.")
        }
        return [stem + (suffixes.pop() if len(suffixes) == 1 else ".*")]
    return []
