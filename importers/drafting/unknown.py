"""Keeps private the fields whose names have a word that the vocabulary lacks."""

from catalog.dublin_core import ELEMENTS
from importers.drafting import values
from importers.drafting.guesses import CHIEF, UNKNOWN, Guess, Guesses
from importers.drafting.words import is_known
from importers.readers.dialect import Table

# For [[unmapped]]. The mapping report prints it, so it is in Chinese.
NOTE = "草稿無法辨識這個欄位，暫不公開。"


def hide_unknown_fields(guesses: Guesses) -> None:
    has_a_number = any(each.heading.is_known for each in guesses.of("identifier"))
    needs_codes = is_cryptic(guesses)
    # The steps above the title wrap the whole record, and say nothing of any one field.
    wrappers = {step for each in guesses if each.rank == CHIEF for step in each.heading.steps[:-1]}
    for guess in guesses:
        *parents, own = guess.heading.steps
        steps = [*(step for step in parents if step not in wrappers), own]
        is_named = bool(guess.heading.words) or guess.role != "description"
        if guess.role and ((is_named and all(map(is_known, steps))) or _stays(guess)):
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
    """The fields that a mapping still lists as its draft did, for want of recognising them."""
    return [each["field"] for each in document.get("unmapped", []) if each.get("note") == NOTE]


def is_cryptic(guesses: Guesses) -> bool:
    """Whether most headings are codes or missing, so that only values can tell a title or key."""
    codes = [e for e in guesses if e.name.isascii() and not e.heading.kinds - {""}]
    return len(codes) * 2 > len(guesses)


def _stays(guess: Guess) -> bool:
    """Whether something other than its unknown words has settled what it is."""
    if guess.is_settled or guess.rank == CHIEF:
        return True
    if guess.role == "date":
        return guess.heading.has("年代", "時代", "朝代")
    if guess.role in ("image", "link"):
        is_on_the_web = values.holds_addresses(guess.column)
        return is_on_the_web and (guess.role == "image" or "link" in guess.heading.kinds)
    # To hide a rights line would make a record look freer than it is.
    hidden = {*ELEMENTS, "spare", "not-dc", "other-subject"} - {"rights"}
    return guess.role not in hidden
