"""What each field is, judged by its name, its parents, its values and its rivals."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise

from catalog.dublin_core import ELEMENTS
from importers.drafting import audience, values
from importers.drafting.headings import (
    GENERIC,
    OWN,
    PEOPLE,
    QUALIFIED,
    VARIANT,
    Heading,
    element_for,
)
from importers.drafting.leftovers import holders_of
from importers.drafting.profile import Column, Profile
from importers.mapping import Mapping, Rule
from importers.readers import field_key

_UNNAMED = re.compile("column [A-Z]+").fullmatch
_SHORT_DATE = "(?=.*[0-9年代]).{1,25}"
_TITLE_ORDER = (OWN, GENERIC, QUALIFIED, VARIANT)
# The rank of the one true title.
CHIEF = -1


@dataclass(eq=False)
class Guess:
    column: Column
    heading: Heading
    # As in `Meaning`. A "part" shows within another field, and a "spare" is a fallback title.
    role: str
    label: str
    rank: int
    is_doubtful: bool = False
    # With the fields that complete it, such as a year's month and day.
    template: str = ""

    @property
    def name(self) -> str:
        return self.column.name

    @property
    def parent(self) -> str:
        return self.name.rpartition("/")[0]

    def doubt(self, role: str, label: str | None = None) -> None:
        self.role, self.is_doubtful = role, True
        self.label = self.label if label is None else label


class Guesses(list[Guess]):
    def of(self, *roles: str) -> list[Guess]:
        """Those that have values."""
        return [each for each in self if each.role in roles and each.column.filled]


def guess_fields(profile: Profile, precedents: Iterable[Mapping] = ()) -> Guesses:
    guesses = Guesses(map(_by_name, profile.columns))
    _follow(precedents, guesses)
    for guess in guesses:
        _weigh_values(guess)
    _set_aside_parts(guesses, profile)
    _choose_title(guesses)
    _set_aside_other_subjects(guesses)
    _hide_addresses_of_people(guesses)
    _hide_homes(guesses)
    _join_names(guesses)
    _join_days(guesses)
    _place_the_unknown(guesses)
    _choose_dates(guesses)
    for guess in guesses.of(*audience.withheld_roles(profile)):
        guess.doubt("internal")
    return guesses


def _by_name(column: Column) -> Guess:
    heading = Heading("" if _UNNAMED(column.name) else column.name)
    role, label, rank = heading.meaning
    is_doubtful = rank == QUALIFIED or (role == "internal" and heading.kinds == {"note"})
    return Guess(column, heading, role, label, rank, is_doubtful)


def _follow(precedents: Iterable[Mapping], guesses: Guesses) -> None:
    """A name that says nothing is taken as other projects have taken it."""
    rules: dict[str, Rule] = {}
    private: set[str] = set()
    for mapping in precedents:
        rules |= {field_key(rule.field): rule for rule in mapping.rules if rule.field}
        private.update(field_key(e.field) for e in mapping.unmapped if e.reason == "internal")
    for guess in guesses:
        if guess.role or _UNNAMED(guess.name):
            continue
        if field_key(guess.name) in private:
            guess.role = "internal"
        elif rule := rules.get(field_key(guess.name)):
            guess.role, guess.label = rule.element, guess.label or rule.label
            guess.rank = QUALIFIED


def _weigh_values(guess: Guess) -> None:
    column = guess.column
    if _names_the_holder(guess):
        guess.role, guess.label = "rights", "典藏單位"
    elif _is_private(guess):
        guess.role = "internal"
    elif values.holds_structures(column):
        guess.role = "duplicate"
    elif values.holds_image_names(column) or values.holds_addresses(column):
        guess.role = _role_of_addresses(guess)
    elif guess.role in ("", "coverage", "description") and values.holds_media_names(column):
        guess.role = "not-dc"
    elif column.filled and _belies_its_name(guess):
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


def _belies_its_name(guess: Guess) -> bool:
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
        guess.doubt("internal")
    elif "date" not in guess.heading.kinds and not values.mostly(guess.column, _SHORT_DATE):
        # Only an event is named, as in 攝影 and "publication".
        guess.doubt("creator" if is_of_a_photograph else "description")
    elif "date" not in guess.heading.kinds and not guess.heading.is_chinese:
        guess.label += "日期"


def _names_the_holder(guess: Guess) -> bool:
    """A bare `owner` or `institution` that is one museum throughout."""
    is_bare = re.fullmatch("owner|institution(?:_?name)?|保管單位", field_key(guess.name))
    return bool(is_bare) and guess.column.distinct == 1 and values.holds_institutions(guess.column)


def _role_of_addresses(guess: Guess) -> str:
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


def _set_aside_parts(guesses: Guesses, profile: Profile) -> None:
    """Each value is shown under one name: the fullest, or that of the text around it."""
    named = {guess.name: guess for guess in guesses}
    for plain, _fuller in profile.grouped_fields:
        if plain in named:
            named[plain].role = "duplicate"
    linked = [pair for pair in profile.cell_fields if pair[1].endswith(("/@href", "/@text"))]
    for outer, inner in (*profile.inner_fields, *linked):
        if outer not in named or inner not in named or named[inner].role == "internal":
            continue
        if named[outer].role in ELEMENTS and not values.mostly(named[outer].column, "<a .*</a>"):
            named[inner].role = "part"
        elif inner.endswith("/@href"):
            named[outer].role = "duplicate"
        elif inner.endswith("/@text") and named[inner].role == "link":
            named[inner].role = "duplicate"
    for guess in guesses.of("", *ELEMENTS):
        # An attribute says something of its element: its language, unit or scheme.
        if guess.parent in named and guess.heading.steps[-1].startswith("@"):
            is_in_xml = not values.holds_structures(named[guess.parent].column)
            guess.role = "not-dc" if is_in_xml and named[guess.parent].column.filled else guess.role


def _choose_title(guesses: Guesses) -> None:
    def merit(guess: Guess) -> tuple[bool, bool, int, int, int]:
        column = guess.column
        is_poor = column.filled * 2 < fullest or values.holds_numbers(column)
        is_of_a_part = bool(column.repeated and guess.parent)
        # 寺廟名稱 comes before 英文名稱, but a specimen's 學名 before any `datasetName`.
        rank = _TITLE_ORDER.index(GENERIC if guess.heading.has("學名") else guess.rank)
        return is_poor, is_of_a_part, rank + 2 * guess.name.count("/"), rank, -column.distinct

    if not (titles := guesses.of("title")):
        return
    fullest = max(guess.column.filled for guess in titles)
    chief = min(titles, key=merit)
    for guess in titles:
        if guess is chief:
            guess.is_doubtful = guess.rank == QUALIFIED and len(titles) > 1
            guess.rank, guess.label = CHIEF, ""
        elif guess.rank == QUALIFIED or (guess.parent != chief.parent and guess.rank != VARIANT):
            is_shown = guess.heading.is_chinese
            guess.doubt("description" if is_shown else "other-subject")
        elif guess.name.endswith(("姓名", "氏名")):
            guess.doubt("internal")
        elif guess.rank != VARIANT:
            guess.role = "spare"


def _set_aside_other_subjects(guesses: Guesses) -> None:
    """A group of fields that has its own name or number, or repeats, is about something else."""
    own = {h for each in guesses.of("title") if each.rank == CHIEF for h in holders_of(each.name)}
    groups = {
        guess.parent
        for guess in guesses
        if guess.parent and guess.parent not in own
        if guess.column.repeated or guess.heading.meaning.role in ("title", "identifier")
        if "" in (parent := Heading(guess.parent)).kinds or parent.has("公告", "展覽", "關聯")
    }
    for guess in guesses.of("", "link", "latitude", "longitude", "point", *ELEMENTS):
        if own and not guess.parent and guess.role == "type" and guess.column.distinct == 1:
            # That of the wrapper around the description, as in GeoJSON.
            guess.role = "not-dc"
        elif guess.role != "relation" and not groups.isdisjoint(holders_of(guess.name)):
            is_readable = guess.heading.is_chinese and guess.role not in ("identifier", "link")
            guess.doubt("description" if is_readable else "other-subject")


def _join_names(guesses: Guesses) -> None:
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


def _join_days(guesses: Guesses) -> None:
    for year, month, day in zip(guesses, guesses[1:], guesses[2:], strict=False):
        names = "|".join(each.name.lower() for each in (year, month, day))
        is_in_parts = re.fullmatch(r"(.*)(?:year|年)\|\1(?:month|月)\|\1(?:day|日)", names)
        if is_in_parts and year.role == "date" and values.holds_numbers(year.column):
            year.template = "-".join(f"{{{each.name}}}" for each in (year, month, day))
            year.label, month.role, day.role = "", "duplicate", "duplicate"


def _hide_addresses_of_people(guesses: Guesses) -> None:
    """A bare address that follows a donor or an owner is theirs, unless the things are places."""
    follows_a_party = False
    for guess in guesses if not guesses.of("latitude", "point") else ():
        if follows_a_party and guess.role == "coverage" and guess.heading.has("地址"):
            guess.doubt("internal")
        follows_a_party = guess.role == "internal" and (
            follows_a_party or "party" in guess.heading.kinds
        )


def _hide_homes(guesses: Guesses) -> None:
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


def _place_the_unknown(guesses: Guesses) -> None:
    if not guesses.of("title") and (spare := guesses.of("")):
        names = [each for each in spare if values.holds_chinese_names(each.column)]
        worded = [each for each in spare if not values.holds_codes(each.column)]
        if names or worded:
            chief = max(names or worded, key=lambda each: each.column.distinct)
            chief.doubt("title", "")
            chief.rank = CHIEF
    for guess in guesses.of(""):
        column, label = guess.column, guess.label if guess.heading.is_chinese else ""
        if values.holds_street_addresses(column):
            guess.doubt("internal")
        elif values.holds_years(column) and not label and not guesses.of("date"):
            guess.doubt("date", "年代")
        elif values.holds_bylines(column) and not guesses.of("creator"):
            guess.doubt("creator", label)
        elif _UNNAMED(guess.name) and values.holds_classes(column) and not guesses.of("subject"):
            guess.doubt("subject", "分類")
        elif label and not (values.holds_codes(column) and column.distinct == column.filled):
            guess.doubt("description")
        elif values.holds_prose(column) and not guesses.of("description"):
            guess.doubt("description", "")


def _choose_dates(guesses: Guesses) -> None:
    """Years are read from the date lines, so only the thing's own dates may be among them."""
    dates = guesses.of("date")
    own = [guess for guess in dates if guess.rank != QUALIFIED] or dates[:1]
    for guess in dates:
        if guess not in own:
            guess.doubt("description" if guess.heading.is_chinese else "not-dc")
