"""Decides what each field is, by weighing the first guesses against one another."""

import re
from collections.abc import Iterable
from itertools import pairwise

from catalog.dublin_core import ELEMENTS
from importers.drafting import sensitive, values
from importers.drafting.guesses import (
    MAIN_TITLE,
    UNKNOWN,
    Guess,
    Guesses,
    first_guesses,
    is_unnamed,
)
from importers.drafting.headings import (
    GENERIC,
    OWN,
    PEOPLE,
    QUALIFIED,
    VARIANT,
    Heading,
    is_known,
    shared_prefix,
)
from importers.drafting.profile import Profile
from importers.mapping import Mapping
from importers.rows.nodes import holders_of

_TITLE_ORDER = (OWN, GENERIC, QUALIFIED, VARIANT)
_PLACE_NAME = re.compile("(?i)place_?name|地名").fullmatch
_OF_SPECIES = {"class": ("subject", "綱別"), "order": ("subject", "目別")}
_OF_SPECIES |= {"sex": ("description", "性別")}


def guess_fields(profile: Profile, precedents: Iterable[Mapping] = ()) -> Guesses:
    """One guess for each column. The order of the steps matters: each builds on those before."""
    prefix = shared_prefix([column.name for column in profile.columns])
    guesses = first_guesses(profile, precedents, prefix)
    _set_aside_parts(guesses, profile)
    _choose_title(guesses)
    _set_aside_other_subjects(guesses, prefix)
    _name_ranks_of_species(guesses)
    _hide_addresses_of_people(guesses)
    _hide_homes(guesses)
    _join_names(guesses)
    _join_dates(guesses)
    _find_a_title(guesses)
    _follow_the_title(guesses)
    _place_the_unknown(guesses)
    _choose_dates(guesses)
    _hide_unknown_fields(guesses)
    return guesses


def _set_aside_parts(guesses: Guesses, profile: Profile) -> None:
    """Where two fields hold the same value, keeps the fuller name or the text around it."""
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
    """Picks the main title, and makes its rivals variants, fallbacks or descriptions."""

    def preference(guess: Guess) -> tuple[bool, bool, int, int, int]:
        column = guess.column
        is_poor = column.filled * 2 < fullest or values.holds_numbers(column)
        is_of_a_part = bool(column.repeated and guess.parent)
        # 寺廟名稱 comes before 英文名稱, but a specimen's 學名 before any `datasetName`.
        rank = _TITLE_ORDER.index(GENERIC if guess.heading.has("學名") else guess.rank)
        return is_poor, is_of_a_part, rank + 2 * guess.name.count("/"), rank, -column.distinct

    if not (titles := guesses.of("title")):
        return
    fullest = max(guess.column.filled for guess in titles)
    main = min(titles, key=preference)
    for guess in titles:
        if guess is main:
            guess.is_uncertain = guess.rank == QUALIFIED and len(titles) > 1
            guess.rank, guess.label = MAIN_TITLE, ""
        elif guess.rank == QUALIFIED or (guess.parent != main.parent and guess.rank != VARIANT):
            guess.assume("description" if guess.heading.is_chinese else "other-subject")
        elif guess.name.endswith(("姓名", "氏名")):
            guess.assume("internal")
        elif guess.rank != VARIANT:
            guess.role = "spare"


def _follow_the_title(guesses: Guesses) -> None:
    """Takes a bare 讀音 beside the title for the title's reading, unless it may be a person's."""
    for before, guess, after in zip([None, *guesses], guesses, [*guesses[1:], None], strict=False):
        is_bare = [word.label for word in guess.heading.words] == ["讀音"] and not guess.role
        is_beside = any(each and each.rank == MAIN_TITLE for each in (before, after))
        if is_bare and is_beside and not (before and before.role == "internal"):
            guess.role, guess.label, guess.rank = "title", "讀音", VARIANT


def _name_ranks_of_species(guesses: Guesses) -> None:
    """In a list of species, reads `class`, `order` and `sex` in their biological sense."""
    if not any(each.heading.has("學名") for each in guesses):
        return
    for guess in guesses.of("subject", "not-dc", "other-subject"):
        meant = _OF_SPECIES.get(guess.name.lower())
        if meant and not values.holds_numbers(guess.column):
            guess.role, guess.label = meant


def _set_aside_other_subjects(guesses: Guesses, prefix: str) -> None:
    """Sets aside each group of fields that has its own name or number, or that repeats.

    Such a group describes something other than the record, such as an exhibition.
    """
    own = {
        h for each in guesses.of("title") if each.rank == MAIN_TITLE for h in holders_of(each.name)
    }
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
            # This is the type of the wrapper around the record, as in GeoJSON.
            guess.role = "not-dc"
        elif guess.role != "relation" and not groups.isdisjoint(holders_of(guess.name)):
            is_readable = guess.heading.is_chinese and guess.role not in ("identifier", "link")
            guess.assume("description" if is_readable else "other-subject")


def _find_a_title(guesses: Guesses) -> None:
    """Picks a title by its values, if no heading names one."""
    takes_any = _has_cryptic_headings(guesses)
    spare = [e for e in guesses.of("") if takes_any or (e.heading.words and e.heading.is_known)]
    if not (spare or sensitive.conditions(guesses)):
        spare = [each for each in guesses.of("coverage") if _PLACE_NAME(each.heading.steps[-1])]
    if spare and not guesses.of("title"):
        names = [each for each in spare if values.holds_chinese_names(each.column)]
        worded = [each for each in spare if not values.holds_codes(each.column)]
        if names or worded:
            main = max(names or worded, key=lambda each: each.column.distinct)
            main.assume("title", "")
            main.rank = MAIN_TITLE


def _place_the_unknown(guesses: Guesses) -> None:
    """Guesses a role from the values alone, for each field that has none yet."""
    for guess in guesses.of(""):
        column, label = guess.column, guess.label if guess.heading.is_chinese else ""
        if guess.heading.is_japanese:
            label = guess.heading.steps[-1]
        if values.holds_street_addresses(column):
            guess.assume("internal")
        elif values.holds_years(column) and not label and not guesses.of("date"):
            guess.assume("date", "年代")
            guess.is_confirmed = _has_cryptic_headings(guesses)
        elif values.holds_bylines(column) and not guesses.of("creator"):
            guess.assume("creator", label)
            guess.is_confirmed = True
        elif is_unnamed(guess.name) and values.holds_classes(column) and not guesses.of("subject"):
            guess.assume("subject", "分類")
        elif label and not (values.holds_codes(column) and column.distinct == column.filled):
            guess.assume("description", label)
        elif values.holds_prose(column) and not guesses.of("description"):
            guess.assume("description", "")


def _choose_dates(guesses: Guesses) -> None:
    """Keeps only the object's own dates as `date`, since its years are read from those lines."""
    dates = guesses.of("date")
    own = [guess for guess in dates if guess.rank != QUALIFIED] or dates[:1]
    for guess in dates:
        if guess in own:
            continue
        # A field such as 出版年(W3CDTF) repeats 出版年 in a form for programs.
        plain = re.sub(r" ?[(（][A-Za-z0-9 -]+[)）]$", "", guess.name)
        if any(each.name == plain and each.column.filled >= guess.column.filled for each in own):
            guess.role = "duplicate"
        else:
            guess.assume("description" if guess.heading.is_chinese else "not-dc")


def _join_names(guesses: Guesses) -> None:
    """Joins a surname with the given name beside it, if a heading or a role says it is a maker."""
    roles = [each.column for each in guesses if each.heading.has("角色")]
    has_makers = any(
        values.share(role, lambda v: Heading(v).meaning.role in PEOPLE) > 0.5 for role in roles
    )
    for pair in pairwise(guesses.of("other-subject", "description", "spare")):
        for surname, given in (pair, pair[::-1]):
            is_a_pair = surname.heading.has("姓") and (
                given.heading.has("名字") or given.name == "名"
            )
            element = min(surname.heading.kinds & {*PEOPLE}, default="creator" * has_makers)
            if is_a_pair and element and "variant" not in surname.heading.kinds:
                first, last = given.placeholder, surname.placeholder
                is_asian = values.share(surname.column, str.isascii) < 0.5
                surname.template = f"{last}{first}" if is_asian else f"{first} {last}"
                surname.role, surname.label, given.role = element, "", "duplicate"


def _join_dates(guesses: Guesses) -> None:
    """Joins columns of year, month and day into one date."""
    for year, month, day in zip(guesses, guesses[1:], guesses[2:], strict=False):
        names = "|".join(each.name.lower() for each in (year, month, day))
        is_in_parts = re.fullmatch(r"(.*)(?:year|年)\|\1(?:month|月)\|\1(?:day|日)", names)
        if is_in_parts and year.role == "date" and values.holds_numbers(year.column):
            year.template = "-".join(each.placeholder for each in (year, month, day))
            year.label, month.role, day.role = "", "duplicate", "duplicate"
            if any(_gives_whole_days(each, year) for each in guesses.of("date")):
                year.role = "duplicate"


def _gives_whole_days(guess: Guess, year: Guess) -> bool:
    """Whether the field holds the same dates whole, as `eventDate` does beside `year`."""
    starts = {value[:5] for value in guess.column.values}
    has_the_years = values.share(year.column, lambda value: f"{value}-" in starts) > 0.5
    return guess.rank == OWN and guess.column.filled >= year.column.filled and has_the_years


def _hide_unknown_fields(guesses: Guesses) -> None:
    """Gives the role UNKNOWN to each field whose name has a word that the vocabulary lacks.

    A field that may be the records' only key is spared.
    """
    has_a_number = any(each.heading.is_known for each in guesses.of("identifier"))
    needs_codes = _has_cryptic_headings(guesses)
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


def _has_cryptic_headings(guesses: Guesses) -> bool:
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


def _hide_addresses_of_people(guesses: Guesses) -> None:
    """Hides a bare address that follows a donor or an owner, unless the records are places."""
    follows_a_party = False
    for guess in guesses if not guesses.of("latitude", "point") else ():
        if follows_a_party and guess.role == "coverage" and guess.heading.has("地址"):
            guess.assume("internal")
        follows_a_party = guess.role == "internal" and (
            follows_a_party or "party" in guess.heading.kinds
        )


def _hide_homes(guesses: Guesses) -> None:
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
