"""A guess at what one field is, made from that field's name and values alone."""

import re
from collections.abc import Iterable

from catalog.dublin_core import ELEMENTS
from importers.drafting import values
from importers.drafting.headings import QUALIFIED, Heading
from importers.drafting.profile import Column, Profile
from importers.mapping import Mapping, Rule
from importers.rows.values import field_key

# The rank of the field that is chosen as the title. The other ranks are in `headings.py`.
MAIN_TITLE = -1
# The role of a field that is private because its name is not recognised.
UNKNOWN = "unknown"
# The note on such a field in [[unmapped]]. The mapping report prints it, so it is in Chinese.
UNKNOWN_NOTE = "草稿無法辨識這個欄位，暫不公開。"
_SHORT_DATE = "(?=.*[0-9年代]).{1,25}"


class Guess:
    def __init__(self, column: Column, prefix: str) -> None:
        self.column, self.name, self.parent = column, column.name, column.name.rpartition("/")[0]
        self.heading = Heading("" if is_unnamed(column.name) else column.name, prefix)
        # The role is one of `Meaning`'s, UNKNOWN, "part" (shown within another field's text) or
        # "spare" (a fallback title).
        self.role, self.label, self.rank = self.heading.meaning
        is_a_note = self.role == "internal" and self.heading.kinds == {"note"}
        # Whether the mapping editor should ask a person to check this guess.
        self.is_uncertain = self.rank == QUALIFIED or is_a_note
        # Joins the field with those that complete it, such as a year with its month and day.
        self.template = ""
        # Whether another project's mapping, or the form of its values, confirms the role.
        self.is_confirmed = False
        # For an UNKNOWN or hidden field, the role that its known words or its values hint at.
        self.likely_role = ""

    @property
    def placeholder(self) -> str:
        """The field as a template names it, such as `{編號}`."""
        return f"{{{self.name}}}"

    @property
    def fits_a_template(self) -> bool:
        """A template has no way to write a name with a brace in it."""
        return not {"{", "}"} & set(self.name)

    def assume(self, role: str, label: str | None = None) -> None:
        """Changes the role, and marks the guess as uncertain."""
        self.role, self.is_uncertain = role, True
        self.label = self.label if label is None else label


class Guesses(list[Guess]):
    def of(self, *roles: str) -> list[Guess]:
        """The guesses that have one of these roles, without the fields that are always empty."""
        return [each for each in self if each.role in roles and each.column.filled]


def first_guesses(profile: Profile, precedents: Iterable[Mapping], prefix: str) -> Guesses:
    """Guesses each field from its name, then from other mappings, then from its values."""
    guesses = Guesses(Guess(column, prefix) for column in profile.columns)
    _follow_precedents(precedents, guesses)
    for guess in guesses:
        _weigh_values(guess)
    return guesses


def is_unnamed(name: str) -> bool:
    """Whether this is the name that a reader gives to a column with no heading."""
    return bool(re.fullmatch("column [A-Z]+", name))


def _follow_precedents(precedents: Iterable[Mapping], guesses: Guesses) -> None:
    """Gives a field whose name is not recognised the role that other projects' mappings gave it."""
    rules: dict[str, Rule] = {}
    private: set[str] = set()
    for mapping in precedents:
        # A description labelled with its own heading may be an unchecked draft, so is ignored.
        chosen = (e for e in mapping.rules if (e.element, e.label) != ("description", e.field))
        rules |= {field_key(rule.field): rule for rule in chosen if rule.field}
        listed = (each for each in mapping.unmapped if each.note != UNKNOWN_NOTE)
        private.update(field_key(each.field) for each in listed if each.reason == "internal")
    for guess in guesses:
        if guess.role or is_unnamed(guess.name):
            continue
        if field_key(guess.name) in private:
            guess.role = "internal"
        elif rule := rules.get(field_key(guess.name)):
            guess.role, guess.label = rule.element, guess.label or rule.label
            guess.rank, guess.is_confirmed = QUALIFIED, True


def _weigh_values(guess: Guess) -> None:
    """Corrects the role that the name suggested, where the values say otherwise."""
    column = guess.column
    if column.is_hidden:
        guess.likely_role = guess.role
        guess.assume("internal")
    elif _names_the_holder(guess):
        guess.role, guess.label = "rights", "典藏單位"
    elif _is_private(guess):
        guess.role = "internal"
    elif values.holds_structures(column):
        guess.role = "duplicate"
    elif values.holds_colour_codes(column):
        guess.role = "not-dc"
    elif values.holds_image_names(column) or values.holds_urls(column):
        guess.role = _role_of_urls(guess)
    elif guess.role in ("", "coverage", "description") and values.holds_media_names(column):
        guess.role = "not-dc"
    elif column.filled and _contradicts_its_name(guess):
        is_readable = guess.heading.is_chinese and guess.role in ELEMENTS
        guess.role = "description" if is_readable or guess.heading.has("海拔") else "not-dc"
    elif guess.role == "date" and column.filled:
        _weigh_date(guess)


def _is_private(guess: Guess) -> bool:
    if guess.role in ("source", "") and values.holds_acquisitions(guess.column):
        return True
    is_a_district = guess.role == "coverage" and guess.heading.has("縣市", "行政區")
    if is_a_district and values.holds_offices(guess.column):
        return True
    # A rights statement may say whom to write to.
    return guess.role == "internal" or (
        guess.role != "rights"
        and values.holds_personal_data(guess.column, is_identifier=guess.role == "identifier")
    )


def _contradicts_its_name(guess: Guess) -> bool:
    """Whether the values cannot be what the name says, such as numbers under `creator`."""
    column = guess.column
    if guess.role in ("link", "image"):
        return True
    if values.holds_numbers(column):
        is_worded = guess.role in ("subject", "type", "coverage", "creator", "contributor")
        return is_worded or (not guess.role and values.holds_flags(column))
    only_names_itself = [value.lower() for value in column.values] == [guess.parent.rstrip("s")]
    return only_names_itself or (values.holds_flags(column) and not guess.heading.is_chinese)


def _weigh_date(guess: Guess) -> None:
    is_of_a_photograph = guess.heading.has("拍攝")
    if values.holds_timestamps(guess.column) and not is_of_a_photograph:
        guess.assume("internal")
    elif "date" not in guess.heading.kinds and not values.mostly(guess.column, _SHORT_DATE):
        # The heading names only an event, such as 攝影 or "publication", and holds no dates.
        guess.assume("creator" if is_of_a_photograph else "description")
    elif "date" not in guess.heading.kinds and not guess.heading.is_chinese:
        guess.label += "日期"


def _names_the_holder(guess: Guess) -> bool:
    """Whether this is a bare `owner` or `institution` that names one museum in every row."""
    is_bare = re.fullmatch("owner|institution(?:_?name)?|保管單位", field_key(guess.name))
    return bool(is_bare) and guess.column.distinct == 1 and values.holds_institutions(guess.column)


def _role_of_urls(guess: Guess) -> str:
    """The role of a field whose values are URLs or the names of pictures."""
    if guess.role == "other-subject" or guess.heading.steps[0] in ("@context", "@type"):
        return guess.role
    if values.holds_image_names(guess.column):
        return "image"
    if guess.role == "image":
        return "not-dc" if values.holds_web_pages(guess.column) else "image"
    if guess.role in ("rights", "relation", "not-dc"):
        return guess.role
    if guess.role != "link":
        guess.rank = QUALIFIED
    return "link" if guess.role in ("link", "", "identifier", "source", "description") else "not-dc"
