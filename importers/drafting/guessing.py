"""What each field is, judged by its name, its parents, its values and its rivals."""

import re
from collections.abc import Iterable

from catalog.dublin_core import ELEMENTS
from importers.drafting import sensitive, values
from importers.drafting.guesses import CHIEF, Guess, Guesses
from importers.drafting.headings import (
    GENERIC,
    OWN,
    QUALIFIED,
    VARIANT,
    Heading,
    shared_prefix,
)
from importers.drafting.homes import hide_addresses_of_people, hide_homes
from importers.drafting.joining import join_days, join_names
from importers.drafting.leftovers import holders_of
from importers.drafting.profile import Column, Profile
from importers.drafting.unknown import NOTE, hide_unknown_fields, is_cryptic
from importers.mapping import Mapping, Rule
from importers.readers import field_key

_UNNAMED = re.compile("column [A-Z]+").fullmatch
_SHORT_DATE = "(?=.*[0-9年代]).{1,25}"
_TITLE_ORDER = (OWN, GENERIC, QUALIFIED, VARIANT)
_OF_SPECIES = {"class": ("subject", "綱別"), "order": ("subject", "目別")}
_OF_SPECIES |= {"sex": ("description", "性別")}


def guess_fields(profile: Profile, precedents: Iterable[Mapping] = ()) -> Guesses:
    prefix = shared_prefix([column.name for column in profile.columns])
    guesses = Guesses(_by_name(column, prefix) for column in profile.columns)
    _follow(precedents, guesses)
    for guess in guesses:
        _weigh_values(guess)
    _set_aside_parts(guesses, profile)
    _choose_title(guesses)
    _set_aside_other_subjects(guesses, prefix)
    _name_ranks_of_species(guesses)
    hide_addresses_of_people(guesses)
    hide_homes(guesses)
    join_names(guesses)
    join_days(guesses)
    _find_a_title(guesses)
    _follow_the_title(guesses)
    _place_the_unknown(guesses)
    _choose_dates(guesses)
    hide_unknown_fields(guesses)
    return guesses


def _by_name(column: Column, prefix: str) -> Guess:
    heading = Heading("" if _UNNAMED(column.name) else column.name, prefix)
    role, label, rank = heading.meaning
    is_doubtful = rank == QUALIFIED or (role == "internal" and heading.kinds == {"note"})
    return Guess(column, heading, role, label, rank, is_doubtful)


def _follow(precedents: Iterable[Mapping], guesses: Guesses) -> None:
    """A name that says nothing is taken as other projects have taken it."""
    rules: dict[str, Rule] = {}
    private: set[str] = set()
    for mapping in precedents:
        # Earlier drafts made any unknown heading a description under its own name.
        chosen = (e for e in mapping.rules if (e.element, e.label) != ("description", e.field))
        rules |= {field_key(rule.field): rule for rule in chosen if rule.field}
        listed = (each for each in mapping.unmapped if each.note != NOTE)
        private.update(field_key(each.field) for each in listed if each.reason == "internal")
    for guess in guesses:
        if guess.role or _UNNAMED(guess.name):
            continue
        if field_key(guess.name) in private:
            guess.role = "internal"
        elif rule := rules.get(field_key(guess.name)):
            guess.role, guess.label = rule.element, guess.label or rule.label
            guess.rank, guess.is_settled = QUALIFIED, True


def _weigh_values(guess: Guess) -> None:
    column = guess.column
    if column.is_hidden:
        guess.likely_role = guess.role
        guess.doubt("internal")
    elif _names_the_holder(guess):
        guess.role, guess.label = "rights", "典藏單位"
    elif _is_private(guess):
        guess.role = "internal"
    elif values.holds_structures(column):
        guess.role = "duplicate"
    elif values.holds_colour_codes(column):
        guess.role = "not-dc"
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


def _follow_the_title(guesses: Guesses) -> None:
    """A bare reading beside the title is the title's. After a private field it may be a name's."""
    for before, guess, after in zip([None, *guesses], guesses, [*guesses[1:], None], strict=False):
        is_bare = [word.label for word in guess.heading.words] == ["讀音"] and not guess.role
        is_beside = any(each and each.rank == CHIEF for each in (before, after))
        if is_bare and is_beside and not (before and before.role == "internal"):
            guess.role, guess.label, guess.rank = "title", "讀音", VARIANT


def _name_ranks_of_species(guesses: Guesses) -> None:
    """These words mean something else in any other list."""
    if not any(each.heading.has("學名") for each in guesses):
        return
    for guess in guesses.of("subject", "not-dc", "other-subject"):
        meant = _OF_SPECIES.get(guess.name.lower())
        if meant and not values.holds_numbers(guess.column):
            guess.role, guess.label = meant


def _set_aside_other_subjects(guesses: Guesses, prefix: str) -> None:
    """A group of fields that has its own name or number, or repeats, is about something else."""
    own = {h for each in guesses.of("title") if each.rank == CHIEF for h in holders_of(each.name)}
    groups = {
        guess.parent
        for guess in guesses
        if guess.parent and guess.parent not in own
        if guess.column.repeated or guess.heading.meaning.role in ("title", "identifier")
        if "" in (parent := Heading(guess.parent, prefix)).kinds
        or parent.has("公告", "展覽", "關聯")
    }
    for guess in guesses.of("", "link", "latitude", "longitude", "point", *ELEMENTS):
        if own and not guess.parent and guess.role == "type" and guess.column.distinct == 1:
            # That of the wrapper around the description, as in GeoJSON.
            guess.role = "not-dc"
        elif guess.role != "relation" and not groups.isdisjoint(holders_of(guess.name)):
            is_readable = guess.heading.is_chinese and guess.role not in ("identifier", "link")
            guess.doubt("description" if is_readable else "other-subject")


def _find_a_title(guesses: Guesses) -> None:
    """Where no name says which field it is."""
    takes_any = is_cryptic(guesses)
    spare = [e for e in guesses.of("") if takes_any or (e.heading.words and e.heading.is_known)]
    if not (spare or sensitive.conditions(guesses)):
        spare = [each for each in guesses.of("coverage") if _names_a_place(each)]
    if spare and not guesses.of("title"):
        names = [each for each in spare if values.holds_chinese_names(each.column)]
        worded = [each for each in spare if not values.holds_codes(each.column)]
        if names or worded:
            chief = max(names or worded, key=lambda each: each.column.distinct)
            chief.doubt("title", "")
            chief.rank = CHIEF


def _names_a_place(guess: Guess) -> bool:
    return bool(re.fullmatch("(?i)place_?name|地名", guess.heading.steps[-1]))


def _place_the_unknown(guesses: Guesses) -> None:
    for guess in guesses.of(""):
        column, label = guess.column, guess.label if guess.heading.is_chinese else ""
        if guess.heading.is_japanese:
            label = guess.heading.steps[-1]
        if values.holds_street_addresses(column):
            guess.doubt("internal")
        elif values.holds_years(column) and not label and not guesses.of("date"):
            guess.doubt("date", "年代")
            guess.is_settled = is_cryptic(guesses)
        elif values.holds_bylines(column) and not guesses.of("creator"):
            guess.doubt("creator", label)
            guess.is_settled = True
        elif _UNNAMED(guess.name) and values.holds_classes(column) and not guesses.of("subject"):
            guess.doubt("subject", "分類")
        elif label and not (values.holds_codes(column) and column.distinct == column.filled):
            guess.doubt("description", label)
        elif values.holds_prose(column) and not guesses.of("description"):
            guess.doubt("description", "")


def _choose_dates(guesses: Guesses) -> None:
    """Years are read from the date lines, so only the thing's own dates may be among them."""
    dates = guesses.of("date")
    own = [guess for guess in dates if guess.rank != QUALIFIED] or dates[:1]
    for guess in dates:
        if guess in own:
            continue
        # The same date as a program wants it, as in 出版年(W3CDTF).
        plain = re.sub(r" ?[(（][A-Za-z0-9 -]+[)）]$", "", guess.name)
        if any(each.name == plain and each.column.filled >= guess.column.filled for each in own):
            guess.role = "duplicate"
        else:
            guess.doubt("description" if guess.heading.is_chinese else "not-dc")
