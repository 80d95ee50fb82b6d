"""Drafts the rules that show the guessed fields."""

from collections.abc import Iterable, Iterator

from catalog.dublin_core import ELEMENTS, TYPE_TERMS
from importers.drafting import values
from importers.drafting.guesses import Guess, Guesses
from importers.drafting.headings import OWN, PEOPLE, QUALIFIED, VARIANT
from importers.drafting.profile import Profile, Table
from importers.drafting.record_table import choose_link, kind_of

_ADDRESS_LEVELS = ("縣市", "行政區", "村里", "地址")
_TEXT_BETWEEN_TAGS = "(?:^|>)([^<>]+)"
_TEXT_IN_BRACKETS = r"\[([^\]]+)\]"


class Rules:
    def __init__(self, guesses: Guesses, key: list[Guess], profile: Profile) -> None:
        self._guesses, self._key, self._rows = guesses, key, profile.different_rows

    def drafted(self) -> list[Table]:
        rules = [*self._titles(), *self._identifiers(), *self._dates(), *self._places()]
        rest = set(ELEMENTS) - {"title", "identifier", "date", "coverage"}
        link = choose_link(self._guesses)
        rules += _rules(
            each
            for each in self._guesses
            if each.role in rest and each is not link and not self._adds_nothing(each)
        )
        if not self._guesses.of("subject"):
            kinds = [each for each in self._guesses.of("type") if not self._adds_nothing(each)]
            rules += [_rule(each) | {"element": "subject", "label": "分類"} for each in kinds[:1]]
        return [*rules, *self._type()]

    def full_elements(self, rules: list[Table]) -> set[str]:
        """The elements that these rules give a line in every row."""
        full = {each.name for each in self._guesses if self._is_full(each)}
        return {r["element"] for r in rules if r.get("field") in full and "only_if" not in r}

    def _is_full(self, guess: Guess) -> bool:
        blanks = {"無", *values.BLANKS}
        has_blanks = any(value.lower() in blanks for value in guess.column.values)
        return guess.column.filled == self._rows and not has_blanks

    def _adds_nothing(self, guess: Guess) -> bool:
        """Whether the field is a second form of a name, or one code word in a Chinese list."""
        if guess.role in PEOPLE and guess.parent and "name" in guess.heading.kinds:
            names = (e for e in self._guesses.of(guess.role) if e.parent == guess.parent)
            return guess is not min(names, key=lambda each: each.rank, default=guess)
        is_token = guess.column.distinct == 1 and values.mostly(guess.column, "[a-z_]+")
        is_chinese = any(values.holds_chinese_names(e.column) for e in self._guesses.of("title"))
        return is_token and is_chinese and guess.role in ("type", "source")

    def _titles(self) -> Iterator[Table]:
        titles = sorted(self._guesses.of("title"), key=lambda each: each.rank)
        empty = [e for e in self._guesses if e.role == "title" and e.rank == VARIANT]
        yield from map(_rule, dict.fromkeys([*titles, *empty]))
        for spare in self._guesses.of("spare"):
            yield _rule(spare) | {"element": "description"}
            if not self._is_full(titles[0]):
                yield {"element": "title", "field": spare.name, "fallback": True}
        if not titles:
            yield {"element": "title", **_source(self._key)}

    def _identifiers(self) -> Iterator[Table]:
        """The identifier rules. A database's id is shown only if the catalogue has no number."""
        found = self._guesses.of("identifier")
        unique = [
            each for each in found if each.column.distinct >= each.column.filled * values.NEARLY_ALL
        ]
        unique.sort(key=lambda each: not (each.heading.has("編號") and self._is_full(each)))
        shown = [each for each in found if each.rank == OWN] or unique[:1]
        qualified = (each for each in found if each.rank == QUALIFIED and each.heading.is_chinese)
        shown += [each for each in qualified if each not in shown]
        yield from map(_rule, shown)
        if not any(self._is_full(each) or [each] == self._key for each in shown):
            yield fallback_if(shown, {"element": "identifier", **_source(self._key)})

    def _dates(self) -> Iterator[Table]:
        """The date rules. A start and an end make one line, for records with no other date."""
        dates = [each for each in self._guesses if each.role == "date"]
        starts, ends = (
            [each for each in self._guesses.of("date") if kind in each.heading.kinds]
            for kind in ("start", "end")
        )
        span = starts[:1] + [each for each in ends if each not in starts][:1]
        if len(span) < 2 or not all(each.fits_a_template for each in span):
            yield from _rules(dates)
            return
        worded = [each for each in dates if each not in starts + ends]
        yield from _rules(worded)
        yield fallback_if(worded, {"element": "date", "label": "年代", **_source(span, " – ")})
        if span[0].column.filled != span[1].column.filled:
            yield from (_rule(each) | {"fallback": True} for each in span)

    def _places(self) -> Iterator[Table]:
        """The coverage rules. A Chinese address in parts is joined, to be read and mapped whole."""
        places = [each for each in self._guesses if each.role == "coverage"]
        for parent in dict.fromkeys(each.parent for each in places):
            siblings = [each for each in places if each.parent == parent]
            parts = _address_parts(siblings, is_nested=bool(parent))
            if parts:
                label = "地址" if parts[-1].heading.has("地址") else "行政區"
                yield {"element": "coverage", "label": label, **_source(parts, "")}
                fullest = max(each.column.filled for each in parts)
                if len(rest := [e for e in parts if e.column.filled == fullest]) < len(parts):
                    source = _source(rest, "")
                    yield {"element": "coverage", "label": label, **source, "fallback": True}
            yield from (_rule(each) for each in siblings if each not in parts)

    def _type(self) -> Iterator[Table]:
        """A default DCMI type, unless a field states one in every row."""
        stating = [
            each
            for each in self._guesses.of("type")
            if values.share(each.column, lambda v: v.lower().split(";")[0] in TYPE_TERMS) >= 0.5
        ]
        if not any(map(self._is_full, stating)):
            rule = {"element": "type", "label": "型式", "default": kind_of(self._guesses).type}
            yield fallback_if(stating, rule)


def defaults(project: Table, full: set[str]) -> list[Table]:
    """Default rules for the required elements, except those in `full`, which every row has."""
    proposals = {
        "subject": ("", project["name"]),
        "publisher": ("", project["institution"]),
        "format": ("數量", "1"),
        "rights": ("典藏單位", project["institution"]),
    }
    return [
        {"element": element, **({"label": label} if label else {}), "default": value}
        for element, (label, value) in proposals.items()
        if element not in full
    ]


def fallback_if(condition: object, rule: Table) -> Table:
    return rule | {"fallback": True} if condition else rule


def _rules(guesses: Iterable[Guess]) -> Iterator[Table]:
    for guess in guesses:
        if guess.template:
            yield {"element": guess.role, "template": guess.template}
        yield fallback_if(guess.template, _rule(guess))


def _rule(guess: Guess) -> Table:
    rule: Table = {"element": guess.role}
    element = ELEMENTS.get(guess.role)
    plain = (element.chinese, element.cns_name) if element else ()
    if guess.label not in ("", *plain) and (guess.role, guess.label) != ("description", "說明"):
        rule["label"] = guess.label
    rule["field"] = guess.name
    column = guess.column
    if guess.role == "format" and values.holds_numbers(column):
        # A database writes 0 for what was not measured.
        zeros = [value for value in column.values if not value.strip("0.")]
        rule |= {"only_if": {"field": guess.name, "is_not": zeros}} if zeros else {}
    is_a_list = guess.role in ("subject", "type", "language", *PEOPLE)
    if values.holds_markup(column):
        rule |= {"extract": _TEXT_BETWEEN_TAGS} | ({} if is_a_list else {"join": " "})
    elif values.holds_bracketed_lists(column):
        rule |= {"extract": _TEXT_IN_BRACKETS} | ({} if is_a_list else {"join": "、"})
    if is_a_list:
        commas = ("、", "，", ",") if guess.heading.has("關鍵字") else ()
        rule |= {"split": marks} if (marks := values.separators_in(column, commas)) else {}
    return rule


def _source(fields: list[Guess], between: str = "-") -> Table:
    if len(fields) == 1:
        return {"field": fields[0].name}
    return {"template": between.join(each.placeholder for each in fields)}


def _address_parts(siblings: list[Guess], *, is_nested: bool) -> list[Guess]:
    """The fields that make up one Chinese address, widest first. Empty if one holds it all."""
    by_level: dict[str, Guess] = {}
    for guess in siblings:
        levels = [word.label for word in guess.heading.words if word.kind == "coverage"]
        if levels and guess.fits_a_template and values.holds_chinese_names(guess.column):
            by_level.setdefault(levels[-1], guess)
    wanted = _ADDRESS_LEVELS if is_nested else _ADDRESS_LEVELS[:2]
    parts = [by_level[level] for level in wanted if level in by_level]
    if len(parts) < 2 or not (is_nested or parts[0].column.filled == parts[1].column.filled):
        return []
    wider = parts[0].column.values
    is_whole = values.share(parts[-1].column, lambda text: any(w in text for w in wider)) > 0.5
    return [] if is_whole else parts
