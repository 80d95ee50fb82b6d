"""Drafts the [record] table."""

import re

from importers.drafting import audience, sensitive, values
from importers.drafting.guesses import UNKNOWN, Guess, Guesses
from importers.drafting.keys import braced, is_nameable
from importers.drafting.kinds import kind_of
from importers.drafting.media import media_templates, with_shared_fields
from importers.drafting.pictures import picture_templates
from importers.drafting.profile import Profile
from importers.readers.dialect import Table

_MOST_THEMES = 60
_LONGEST_THEME = 8


def record_table(guesses: Guesses, key: list[Guess], profile: Profile, name: str) -> Table:
    """`name` is the project's."""
    nameable = Guesses(each for each in guesses if is_nameable(each.name))
    link = choose_link(nameable)
    media = media_templates(guesses, profile, link)
    pictures = with_shared_fields(picture_templates(guesses, profile), media, guesses)
    record = {
        "key": "-".join(map(braced, key)),
        "link": braced(link) if link else "",
        "image": _one_or_list(pictures),
        "media": _one_or_list(media),
        "point": _point(nameable),
        "theme": f"{kind_of(guesses).theme}:{_theme(nameable, profile, name)}",
        "calendar": "roc" if any(map(_is_in_roc_years, guesses.of("date"))) else "",
        "only_if": _one_or_list(audience.conditions(profile)),
    }
    return {key: value for key, value in record.items() if value}


def choose_link(guesses: Guesses) -> Guess | None:
    """An address that many records share is a home page, not a record's."""
    addresses = [
        each
        for each in guesses.of("link", "relation")
        if values.holds_addresses(each.column) and each.column.distinct * 2 >= each.column.filled
    ]
    return min(
        addresses, key=lambda e: (e.role != "link", e.rank, -e.column.distinct), default=None
    )


def _one_or_list(items: list[str] | list[Table]) -> object:
    return items[0] if len(items) == 1 else items


def _point(guesses: Guesses) -> str:
    def axis(role: str, letter: str, limit: int) -> list[Guess]:
        lettered = re.compile(
            rf"(?i)(?:.*[^a-z]|p|)(?:wgs\D?84\D?)?{letter}(?:[座坐]標)?"
        ).fullmatch
        found = guesses.of(role) + [
            each
            for each in guesses.of("point", "", "not-dc", "description", UNKNOWN)
            if lettered(each.name) and values.holds_fractions(each.column)
        ]
        return [each for each in found if values.holds_degrees(each.column, limit)]

    for north in axis("latitude", "y", 90):
        for east in axis("longitude", "(?:x|long)", 180):
            if north.parent == east.parent:
                return f"{braced(north)},{braced(east)}"
    pair = r"-?[0-8]?[0-9]\.[0-9]+, ?-?[0-9]{1,3}\.[0-9]+"
    whole = guesses.of("point", "latitude", "longitude")
    return next((braced(each) for each in whole if values.mostly(each.column, pair)), "")


def _theme(guesses: Guesses, profile: Profile, name: str) -> str:
    is_guarded = bool(sensitive.conditions(guesses))
    for guess in guesses.of("subject"):
        if is_guarded and sensitive.may_tell_the_place(guess, "subject"):
            continue
        column = guess.column
        is_full = column.filled == profile.different_rows and "無" not in column.values
        is_short = all(len(value) <= _LONGEST_THEME for value in column.values)
        is_single = not (column.repeated or values.separators_in(column))
        if is_full and is_short and is_single and column.distinct <= _MOST_THEMES:
            return braced(guess)
    return name.replace("{", "{{").replace("}", "}}")


def _is_in_roc_years(guess: Guess) -> bool:
    short_year = r"(?:[3-9][0-9]|1[01][0-9])[/.][01]?[0-9][/.][0-3]?[0-9]"
    is_taiwanese = guess.heading.is_chinese and values.mostly(guess.column, short_year)
    return "民國" in guess.name or is_taiwanese
