"""Drafts the [record] table, but for its key and its conditions."""

from collections.abc import Sequence

from catalog.content import THEME_MARK
from catalog.derived.years.reading import years_in
from importers.drafting import habits, sensitive, values
from importers.drafting.audience import with_conditions
from importers.drafting.guesses import Guess, Guesses
from importers.drafting.kinds import KINDS, KindGuess
from importers.drafting.points import point_in
from importers.drafting.profile import Table
from importers.drafting.signals import KEY

_MOST_THEMES = 60
_LONGEST_THEME = 10


def record_table(
    guesses: Guesses, images: Sequence[object], media: Sequence[object], kind: KindGuess, name: str
) -> Table:
    """The project's `name` is the theme's second level if no field gives one."""
    nameable = Guesses(each for each in guesses if each.field.fits_a_template)
    link, point = choose_link(nameable), point_in(nameable)
    record: Table = {
        "link": link.field.placeholder if link else "",
        "image": one_or_list(images),
        "media": one_or_list(media),
        "point": with_conditions(point.template, list(point.only_if)) if point else "",
        "grid": point.grid if point else "",
        "theme": _theme(nameable, kind, name),
        "when": _exact_date(nameable),
        "calendar": "roc" if any(map(habits.is_in_roc_years, guesses.of("date"))) else "",
    }
    for key, options in guesses[0].field.catalogue.crosswalk.record.items():
        if written := record[key]:
            record[key] = {"template": written} | options if isinstance(written, str) else written
    return {key: value for key, value in record.items() if value}


def choose_link(guesses: Guesses) -> Guess | None:
    """The field that links to each record's own page. A URL that many share is a home page."""
    addresses = [
        each
        for each in guesses.of("link", "relation")
        if values.holds_urls(each.column) and each.column.distinct * 2 >= each.column.given
        if each.field.fits_a_template
    ]
    return max(
        addresses,
        key=lambda e: (e.role == "link", e.scores["link"], e.scores[KEY], e.column.distinct),
        default=None,
    )


def one_or_list(items: Sequence[object]) -> object:
    return items[0] if len(items) == 1 else list(items)


def _exact_date(guesses: Guesses) -> str:
    """The date to read years from, where a period beside it would only widen them."""
    periods = [each for each in guesses.of("date") if each.heading.has("時代", "朝代")]
    exact = [
        each
        for each in guesses.of("date")
        if each not in periods and not each.heading.kinds & {"start", "end"}
        if each.field.fullness == 1 and values.share(each.column, years_in) == 1
    ]
    return exact[0].field.placeholder if periods and exact else ""


def _theme(guesses: Guesses, kind: KindGuess, name: str) -> str | Table:
    root = kind.kind.theme
    for guess, kinds in kind.stated[:1]:
        # A value that first comes in a later file goes under the usual root.
        others = {value: KINDS[each].theme for value, each in kinds.items()}
        moves = [[f"{root}:{value}", f"{to}:{value}"] for value, to in others.items() if to != root]
        moves.sort(key=lambda move: -len(move[0]))
        moves += [[mark, THEME_MARK] for mark in habits.separators_in(guess) if mark == "\\"]
        is_usable = guess in guesses and guess.heading.is_known and not guess.column.repeated
        is_usable &= set(habits.separators_in(guess)) <= {"\\"}
        if moves and is_usable and guess.field.fullness >= values.NEARLY_ALL:
            return {"template": f"{root}:{guess.field.placeholder}", "replace": moves}
    is_guarded = bool(sensitive.conditions(guesses))
    subjects = sorted(guesses.of("subject"), key=lambda each: not each.heading.has("分類", "主題"))
    types = [each for each in guesses.of("type") if "chinese" in each.findings]
    for guess in filter(_names_themes, (*subjects, *types)):
        if not (is_guarded and sensitive.may_tell_the_place(guess, "subject")):
            return f"{root}:{guess.field.placeholder}"
    return f"{root}:{name.replace('{', '{{').replace('}', '}}')}"


def _names_themes(guess: Guess) -> bool:
    """Whether nearly every row has one of a few short terms, under a heading that is understood."""
    column = guess.column
    longest = _LONGEST_THEME * (3 if "".join(column.values).isascii() else 1)
    is_short = all(len(value) <= longest and THEME_MARK not in value for value in column.values)
    is_single = not (column.repeated or habits.separators_in(guess))
    is_a_class = guess.field.fullness >= 0.99 and column.distinct <= _MOST_THEMES
    is_worded = guess.heading.is_known and "words" in guess.findings
    return is_short and is_single and is_a_class and is_worded
