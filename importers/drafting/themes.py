"""Drafts the records' theme, choosing from the site's tree."""

import re
from collections import Counter
from collections.abc import Iterator

from catalog.content import THEME_MARK
from catalog.themes.homes import Homes, theme_in
from catalog.themes.tree import Tree, keys_of
from importers.drafting import habits, sensitive, values
from importers.drafting.guesses import Guess, Guesses
from importers.drafting.kinds import KINDS, Kind, KindGuess
from importers.drafting.profile import Table

_MOST_THEMES = 60
_LONGEST_THEME = 10
# The share of a field's rows that must name one theme, for it to be the whole catalogue's.
_MOST_ROWS = 0.7
# What parts the levels of a class, as in 藝術類\書法.
_CLASS_MARK = "\\"


def drafted_theme(guesses: Guesses, kind: KindGuess, name: str, tree: Tree) -> str | Table:
    """Each row's theme if a field classes them, or else one for all. `name` is the project's."""
    homes, usual = Homes(tree), tree.for_mapping(_usual(guesses, kind.kind, name))
    for guess, kinds in _classes(guesses, kind):
        themes = {}
        for value in guess.column.real_values:
            own = KINDS[kinds.get(value, kind.name)]
            term = value.rpartition(_CLASS_MARK)[2].strip() or value
            start = usual if own is kind.kind else tree.for_mapping(own.theme)
            # A photograph whose subject is 漆器 is still a photograph.
            named = homes.named(term, () if kinds else own.themes)
            home = next(iter(named), "") or homes.by_words(term, own.themes)
            themes[value] = home or start + THEME_MARK + term
        return _by_value(guess.field.placeholder, themes, usual)
    return _literal(usual)


def after_moves(theme: str | Table, tree: Tree) -> str | Table:
    """A crosswalk's theme, which is written for the starting tree, as this site has it."""
    if isinstance(theme, str):
        start = re.sub(r":?[^:]*\{.*", "", theme)
        return _literal(tree.for_mapping(start)) + theme[len(start) :] if start else theme
    moved = dict(theme)
    if "values" in theme:
        moved["values"] = {code: tree.for_mapping(each) for code, each in theme["values"].items()}
    elif "replace" in theme:
        moved["replace"] = [[code, tree.for_mapping(each)] for code, each in theme["replace"]]
    return moved


def _usual(guesses: Guesses, kind: Kind, name: str) -> str:
    """The theme that the project's name or most rows give, or else the kind's own."""
    for guess in guesses.of("type", "subject", "format"):
        rows: Counter[str] = Counter()
        for value, count in zip(guess.column.values, guess.column.counts, strict=True):
            rows[theme_in(value, kind.themes)[0]] += count
        for theme, count in rows.most_common(1):
            if theme not in ("", kind.theme) and count >= _MOST_ROWS * guess.field.catalogue.rows:
                return theme
    return theme_in(name, kind.themes)[0] or kind.theme


def _classes(guesses: Guesses, kind: KindGuess) -> Iterator[tuple[Guess, dict[str, str]]]:
    """The fields that class the rows, the best first, with the kinds that their values state."""
    for guess, kinds in kind.stated[:1]:
        is_usable = guess in guesses and guess.heading.is_known and not guess.column.repeated
        is_usable &= set(habits.separators_in(guess)) <= {_CLASS_MARK}
        if is_usable and guess.field.fullness >= values.NEARLY_ALL:
            yield guess, kinds
    is_guarded = bool(sensitive.conditions(guesses))
    subjects = sorted(guesses.of("subject"), key=lambda each: not each.heading.has("分類", "主題"))
    types = [each for each in guesses.of("type") if "chinese" in each.findings]
    for guess in filter(_names_themes, (*subjects, *types)):
        if not (is_guarded and sensitive.may_tell_the_place(guess, "subject")):
            yield guess, {}


def _names_themes(guess: Guess) -> bool:
    """Whether nearly every row has one of a few short terms, under a heading that is understood."""
    column = guess.column
    longest = _LONGEST_THEME * (3 if "".join(column.values).isascii() else 1)
    is_short = all(len(value) <= longest and THEME_MARK not in value for value in column.values)
    is_single = not (column.repeated or habits.separators_in(guess))
    is_a_class = guess.field.fullness >= 0.99 and column.distinct <= _MOST_THEMES
    is_worded = guess.heading.is_known and "words" in guess.findings
    return is_short and is_single and is_a_class and is_worded


def _by_value(placeholder: str, themes: dict[str, str], usual: str) -> str | Table:
    """A plain template if one gives these themes. A later value goes under the usual theme."""
    for start in (usual, *(each.rpartition(THEME_MARK)[0] for each in list(themes.values())[:1])):
        plain = {value: start + THEME_MARK + value for value in themes}
        if start and all(keys_of(plain[value]) == keys_of(themes[value]) for value in themes):
            return _literal(start) + THEME_MARK + placeholder
    table = {usual + THEME_MARK + value: theme for value, theme in themes.items()}
    return {"template": _literal(usual) + THEME_MARK + placeholder, "values": table}


def _literal(text: str) -> str:
    return text.replace("{", "{{").replace("}", "}}")
