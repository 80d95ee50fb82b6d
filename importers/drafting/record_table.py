"""Drafts the [record] table, but for its key and its conditions."""

from collections.abc import Sequence

from catalog.derived.years.reading import years_in
from catalog.themes.tree import Tree
from importers.drafting import habits, values
from importers.drafting.audience import with_conditions
from importers.drafting.guesses import Guess, Guesses
from importers.drafting.kinds import KindGuess
from importers.drafting.points import point_in
from importers.drafting.profile import Table
from importers.drafting.signals import KEY
from importers.drafting.themes import after_moves, drafted_theme


def record_table(
    guesses: Guesses,
    images: Sequence[object],
    media: Sequence[object],
    kind: KindGuess,
    name: str,
    tree: Tree,
) -> Table:
    """The project's `name` may tell its theme, which is chosen from the site's `tree`."""
    nameable = Guesses(each for each in guesses if each.field.fits_a_template)
    link, point = choose_link(nameable), point_in(nameable)
    record: Table = {
        "link": link.field.placeholder if link else "",
        "image": one_or_list(images),
        "media": one_or_list(media),
        "point": with_conditions(point.template, list(point.only_if)) if point else "",
        "grid": point.grid if point else "",
        "theme": drafted_theme(nameable, kind, name, tree),
        "when": _exact_date(nameable),
        "calendar": "roc" if any(map(habits.is_in_roc_years, guesses.of("date"))) else "",
    }
    for key, options in guesses[0].field.catalogue.crosswalk.record.items():
        if key == "theme":
            record[key] = after_moves(options, tree)
        elif written := record[key]:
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
