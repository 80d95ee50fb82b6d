"""Finds the templates for a record's sound, film and documents."""

import re
from collections import Counter
from pathlib import PurePosixPath

from catalog.content import is_web_url
from catalog.files.media.kinds import is_media_name
from catalog.records.references import looks_like_picture, references_in
from importers.drafting import values
from importers.drafting.guesses import UNKNOWN, Guess, Guesses
from importers.drafting.keys import braced, is_nameable
from importers.drafting.pictures import endings_after_fields
from importers.drafting.profile import Profile

_NOT_ITS_OWN = ("internal", "other-subject", "duplicate", "rights", "relation", UNKNOWN)
_VIDEO_SITE = re.compile(r"(?i)https?://(?:\w+\.)?(?:youtu\.be|youtube\.com|vimeo\.com)/.").match


def media_templates(guesses: Guesses, profile: Profile, link: Guess | None) -> list[str]:
    delivered = set(profile.media)
    own = [each for each in guesses if is_nameable(each.name) and each.role not in _NOT_ITS_OWN]
    named = [each for each in own if _names_media(each, delivered, is_link=each is link)]
    if not any(_names_any(each, delivered) for each in named):
        return _named_after_a_field(guesses, delivered) + list(map(braced, named))
    return list(map(braced, named))


def with_shared_fields(pictures: list[str], media: list[str], guesses: Guesses) -> list[str]:
    """A field that holds both is named by both keys, which is what parts its files between them."""
    for guess in guesses:
        if is_nameable(guess.name) and braced(guess) in set(media).difference(pictures):
            share = values.share(guess.column, _has_a_picture)
            if share:
                pictures = [braced(guess)] if share > 0.5 else [*pictures, braced(guess)]
    return pictures


def _names_media(guess: Guess, delivered: set[str], *, is_link: bool) -> bool:
    column = guess.column
    if _names_any(guess, delivered):
        return True
    # A file that many records share is a guide or a licence.
    if column.distinct * 2 < column.filled:
        return False
    if not is_link and values.share(column, _VIDEO_SITE) > 0.7:
        return True
    # A title or a number may be a file's name, with no file to come.
    is_a_name = guess.role in ("title", "identifier") and not values.holds_addresses(column)
    return not is_a_name and values.holds_media_names(column)


def _names_any(guess: Guess, delivered: set[str]) -> bool:
    references = (each for value in guess.column.values for each in references_in(value))
    return bool(delivered) and any(
        is_media_name(each) and not is_web_url(each) and re.split(r"[/\\]", each)[-1] in delivered
        for each in references
    )


def _has_a_picture(value: str) -> bool:
    return any(map(looks_like_picture, references_in(value)))


def _named_after_a_field(guesses: Guesses, delivered: set[str]) -> list[str]:
    """Such as `{編號}.mp4`, or `{編號}.*` if the files are of several kinds."""
    counts = endings_after_fields(guesses, delivered)
    stems = Counter(template.rpartition(".")[0] for template in counts.elements())
    for stem, _count in stems.most_common(1):
        suffixes = {
            PurePosixPath(each).suffix.lower() for each in counts if each.startswith(f"{stem}.")
        }
        return [stem + (suffixes.pop() if len(suffixes) == 1 else ".*")]
    return []
