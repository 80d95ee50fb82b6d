"""Drafts the [record] table, but for its key and its conditions."""

import re
from collections.abc import Sequence

from catalog.derived.years.reading import years_in
from importers.drafting import habits, sensitive, values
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
        "point": point.template if point else "",
        "grid": point.grid if point else "",
        "theme": _theme(nameable, kind, name),
        "when": _exact_date(nameable),
        "calendar": "roc" if any(map(habits.is_in_roc_years, guesses.of("date"))) else "",
    }
    for key, options in guesses[0].field.catalogue.crosswalk.record.items():
        if record[key]:
            record[key] = {"template": record[key], **options}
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
    for field, kinds in kind.stated[:1]:
        column, marks = field.column, habits.separators_in(field)
        is_mixed = len({KINDS[each].theme for each in kinds.values()}) > 1
        if (
            (is_mixed or marks)
            and field.field.fullness >= values.NEARLY_ALL
            and not column.repeated
        ):
            last = re.compile("|".join(map(re.escape, marks or ["\n"])))
            paths = {
                value: f"{KINDS[kinds.get(value, kind.name)].theme}:{last.split(value)[-1].strip()}"
                for value in column.real_values
            }
            return {"field": field.name, "values": paths}
    is_guarded = bool(sensitive.conditions(guesses))
    subjects = sorted(guesses.of("subject"), key=lambda each: not each.heading.has("分類", "主題"))
    types = [each for each in guesses.of("type") if "chinese" in each.findings]
    for guess in (
        *(e for e in subjects if not e.heading.has("宗教") or e.column.distinct < 9),
        *types,
    ):
        if _names_themes(guess) and not (
            is_guarded and sensitive.may_tell_the_place(guess, "subject")
        ):
            return f"{kind.kind.theme}:{guess.field.placeholder}"
    return f"{kind.kind.theme}:{name.replace('{', '{{').replace('}', '}}')}"


def _names_themes(guess: Guess) -> bool:
    """Whether nearly every row has one of a few short terms."""
    column = guess.column
    longest = _LONGEST_THEME * (3 if "".join(column.values).isascii() else 1)
    is_short = all(len(value) <= longest and ":" not in value for value in column.values)
    is_single = not (column.repeated or habits.separators_in(guess))
    return (
        guess.field.fullness >= 0.99 and is_short and is_single and column.distinct <= _MOST_THEMES
    )
