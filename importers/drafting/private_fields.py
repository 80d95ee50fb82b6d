"""Keeps private the fields whose names are not recognised, and people's home addresses."""

from catalog.dublin_core import ELEMENTS
from importers.drafting import values
from importers.drafting.guesses import MAIN_TITLE, UNKNOWN, UNKNOWN_NOTE, Guess, Guesses
from importers.drafting.headings import PEOPLE
from importers.drafting.profile import Table
from importers.drafting.words import is_known


def hide_unknown_fields(guesses: Guesses) -> None:
    """Gives the role UNKNOWN to each field whose name has a word that the vocabulary lacks.

    A field that may be the records' only key is spared.
    """
    has_a_number = any(each.heading.is_known for each in guesses.of("identifier"))
    needs_codes = has_cryptic_headings(guesses)
    # The steps above the title wrap the whole record, and say nothing of any one field.
    wrappers = {
        step for each in guesses if each.rank == MAIN_TITLE for step in each.heading.steps[:-1]
    }
    for guess in guesses:
        *parents, own = guess.heading.steps
        steps = [*(step for step in parents if step not in wrappers), own]
        is_named = bool(guess.heading.words) or guess.role != "description"
        if guess.role and ((is_named and all(map(is_known, steps))) or _keeps_its_role(guess)):
            continue
        is_first = guess is guesses[0]
        if guess.role == "identifier" and not has_a_number:
            is_the_key = is_first or not guess.heading.is_chinese
        else:
            is_a_code = values.holds_codes(guess.column) and not guess.role
            says_nothing = guess.name.isascii() or guess.heading.is_known
            is_the_key = is_a_code and says_nothing and (is_first or needs_codes)
        if not is_the_key:
            guess.likely_role, guess.role = guess.role, UNKNOWN


def unknown_fields(document: Table) -> list[str]:
    """The fields that a mapping still keeps private because its draft did not recognise them."""
    return [
        each["field"] for each in document.get("unmapped", []) if each.get("note") == UNKNOWN_NOTE
    ]


def has_cryptic_headings(guesses: Guesses) -> bool:
    """Whether most headings are codes or missing, so that only values can tell a title or key."""
    codes = [e for e in guesses if e.name.isascii() and not e.heading.kinds - {""}]
    return len(codes) * 2 > len(guesses)


def _keeps_its_role(guess: Guess) -> bool:
    """Whether the field keeps its role although its name has an unknown word."""
    if guess.is_confirmed or guess.rank == MAIN_TITLE:
        return True
    if guess.role == "date":
        return guess.heading.has("年代", "時代", "朝代")
    if guess.role in ("image", "link"):
        is_on_the_web = values.holds_urls(guess.column)
        return is_on_the_web and (guess.role == "image" or "link" in guess.heading.kinds)
    # To hide a rights line would make a record look freer than it is.
    hidden = {*ELEMENTS, "spare", "not-dc", "other-subject"} - {"rights"}
    return guess.role not in hidden


def hide_addresses_of_people(guesses: Guesses) -> None:
    """Hides a bare address that follows a donor or an owner, unless the records are places."""
    follows_a_party = False
    for guess in guesses if not guesses.of("latitude", "point") else ():
        if follows_a_party and guess.role == "coverage" and guess.heading.has("地址"):
            guess.assume("internal")
        follows_a_party = guess.role == "internal" and (
            follows_a_party or "party" in guess.heading.kinds
        )


def hide_homes(guesses: Guesses) -> None:
    """Hides every street address in a list about people, since it may be someone's home."""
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
            guess.assume("internal")
