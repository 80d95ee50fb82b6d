"""Puts together a name or a day that a table gives in parts."""

import re
from itertools import pairwise

from importers.drafting import values
from importers.drafting.guesses import Guess, Guesses
from importers.drafting.headings import OWN, PEOPLE, element_for


def join_names(guesses: Guesses) -> None:
    """A surname and the given name beside it are a maker's if a heading or a role says so."""
    roles = [each.column for each in guesses if each.heading.has("角色")]
    has_makers = any(values.share(role, lambda v: element_for(v) in PEOPLE) > 0.5 for role in roles)
    for pair in pairwise(guesses.of("other-subject", "description", "spare")):
        for surname, given in (pair, pair[::-1]):
            is_a_pair = surname.heading.has("姓") and (
                given.heading.has("名字") or given.name == "名"
            )
            element = min(surname.heading.kinds & {*PEOPLE}, default="creator" * has_makers)
            if is_a_pair and element and "variant" not in surname.heading.kinds:
                first, last = f"{{{given.name}}}", f"{{{surname.name}}}"
                is_asian = values.share(surname.column, str.isascii) < 0.5
                surname.template = f"{last}{first}" if is_asian else f"{first} {last}"
                surname.role, surname.label, given.role = element, "", "duplicate"


def join_days(guesses: Guesses) -> None:
    for year, month, day in zip(guesses, guesses[1:], guesses[2:], strict=False):
        names = "|".join(each.name.lower() for each in (year, month, day))
        is_in_parts = re.fullmatch(r"(.*)(?:year|年)\|\1(?:month|月)\|\1(?:day|日)", names)
        if is_in_parts and year.role == "date" and values.holds_numbers(year.column):
            year.template = "-".join(f"{{{each.name}}}" for each in (year, month, day))
            year.label, month.role, day.role = "", "duplicate", "duplicate"
            if any(_gives_whole_days(each, year) for each in guesses.of("date")):
                year.role = "duplicate"


def _gives_whole_days(guess: Guess, year: Guess) -> bool:
    """As `eventDate` does beside `year`, `month` and `day`."""
    starts = {value[:5] for value in guess.column.values}
    has_the_years = values.share(year.column, lambda value: f"{value}-" in starts) > 0.5
    return guess.rank == OWN and guess.column.filled >= year.column.filled and has_the_years
