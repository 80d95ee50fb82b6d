"""Keeps private the addresses that may be someone's home."""

from importers.drafting import values
from importers.drafting.guesses import Guesses
from importers.drafting.headings import PEOPLE


def hide_addresses_of_people(guesses: Guesses) -> None:
    """A bare address that follows a donor or an owner is theirs, unless the things are places."""
    follows_a_party = False
    for guess in guesses if not guesses.of("latitude", "point") else ():
        if follows_a_party and guess.role == "coverage" and guess.heading.has("地址"):
            guess.doubt("internal")
        follows_a_party = guess.role == "internal" and (
            follows_a_party or "party" in guess.heading.kinds
        )


def hide_homes(guesses: Guesses) -> None:
    """In a list about people, a street address may be someone's home, whatever its heading."""
    lists_people = any(
        each.heading.has("受訪者")
        or each.name in ("姓名", "氏名")
        or (each.heading.has("生年", "性別") and each.heading.kinds.isdisjoint(PEOPLE))
        for each in guesses
        if not each.parent
    )
    for guess in guesses.of("coverage", "description", "") if lists_people else ():
        column = guess.column
        is_an_address = values.has_a_house_number(column) and not values.holds_prose(column)
        if is_an_address or guess.heading.has("地址"):
            guess.doubt("internal")
