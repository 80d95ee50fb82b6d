"""Drafts the rules that show the guessed fields."""

from collections.abc import Iterable, Iterator, Sequence

from catalog.dublin_core import ELEMENTS
from importers.drafting import values
from importers.drafting.guesses import Guess, Guesses
from importers.drafting.habits import tidying
from importers.drafting.headings import OWN, PEOPLE, QUALIFIED
from importers.drafting.keys import Key
from importers.drafting.kinds import KINDS, KindGuess
from importers.drafting.profile import Table
from importers.drafting.record_table import choose_link, one_or_list
from importers.drafting.titles import Title, is_cut_from

_MOST_COUNTIES = 30
_DATES_COMPARED = 4
_ADDRESS_LEVELS = ("縣市", "行政區", "村里", "地址")


class Rules:
    def __init__(self, guesses: Guesses, title: Title | None, key: Key, kind: KindGuess) -> None:
        self._title, self._key, self._kind = title, key, kind
        self._full = {each.name for each in guesses if _is_full(each)}
        # A field that is the title has no line of its own, unless only a part of it is.
        main = title.guess if title and not is_cut_from(title.guess) else None
        self._guesses = Guesses(each for each in guesses if each is not main)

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
        return [*rules, *self._types(), *self._hidden_restrictions()]

    def full_elements(self, rules: list[Table]) -> set[str]:
        """The elements that these rules give a line in every row."""
        return {r["element"] for r in rules if r.get("field") in self._full and "only_if" not in r}

    def _hidden_restrictions(self) -> Iterator[Table]:
        """Says that there is a restriction, where its own words must stay private."""
        for guess in self._guesses.of("internal"):
            if guess.field.named.role == "rights":
                test = {"field": guess.name, "filled": True}
                yield {
                    "element": "rights",
                    "default": "另有使用限制，請洽典藏單位",
                    "only_if": test,
                }

    def _adds_nothing(self, guess: Guess) -> bool:
        """Whether the field is a second form of a name, or one code word in a Chinese list."""
        if guess.role in PEOPLE and guess.parent and "name" in guess.heading.kinds:
            names = (e for e in self._guesses.of(guess.role) if e.parent == guess.parent)
            return guess is not min(names, key=lambda each: each.field.named.rank, default=guess)
        is_token = guess.column.distinct == 1 and values.mostly(guess.column, "[a-z_]+")
        is_chinese = self._title is not None and "chinese" in self._title.guess.findings
        return is_token and is_chinese and guess.role in ("type", "source")

    def _titles(self) -> Iterator[Table]:
        """The title, its other forms, and then what stands in where a row has none of these."""
        own = self._title.rules if self._title else [{"element": "title", **self._key.source}]
        others = [e for e in self._guesses if e.role == "title" and (e.column.given or e.label)]
        shown = {each.name for each in others}
        yield from (rule for rule in own if "fallback" not in rule)
        yield from map(_rule, others)
        yield from (rule for rule in own if "fallback" in rule and rule.get("field") not in shown)

    def _identifiers(self) -> Iterator[Table]:
        """The identifier rules. A database's id is shown only if the catalogue has no number."""
        found = self._guesses.of("identifier")
        found.sort(key=lambda each: each not in self._key.guesses)
        unique = [e for e in found if e.column.distinct >= e.column.given * values.NEARLY_ALL]
        unique.sort(key=lambda each: not (each.heading.has("編號") and _is_full(each)))
        is_own = {e: e.field.named.rank == OWN or "in_a_crosswalk" in e.findings for e in found}
        shown = [each for each in found if is_own[each]] or unique[:1]
        qualified = (e for e in found if e.field.named.rank == QUALIFIED and e.field.is_legible)
        shown += [each for each in qualified if each not in shown]
        yield from map(_rule, shown)
        if not any(_is_full(each) or (each,) == self._key.guesses for each in shown):
            yield fallback_if(shown, {"element": "identifier", **self._key.source})

    def _dates(self) -> Iterator[Table]:
        """The record's own dates, or else a start and an end as one line, or else its file's."""
        dates = [each for each in self._guesses if each.role == "date"]
        years = [each for each in dates if values.mostly(each.column, "[0-9]{4}")]
        fuller = [each for each in dates if each not in years][:_DATES_COMPARED]
        repeats = {year for year in years if any(_gives_whole_days(e, year) for e in fuller)}
        dates = [each for each in dates if each not in repeats]
        starts, ends = (
            [each for each in dates if kind in each.heading.kinds and each.column.given]
            for kind in ("start", "end")
        )
        span = starts[:1] + [each for each in ends if each not in starts][:1]
        if len(span) < 2 or not all(each.field.fits_a_template for each in span):
            span = starts = ends = []
        rest = [each for each in dates if each not in starts + ends]
        own = [each for each in rest if "dates_the_whole" not in each.findings]
        yield from _rules(own)
        if span:
            yield fallback_if(own, {"element": "date", "label": "起迄", **_source(span, " – ")})
            if span[0].column.given != span[1].column.given:
                yield from (_rule(each) | {"fallback": True} for each in span)
        for place, guess in enumerate(each for each in rest if each not in own):
            yield fallback_if(own or span or place, _rule(guess))

    def _places(self) -> Iterator[Table]:
        """The coverage rules. A Chinese address in parts is joined, to be read and mapped whole."""
        places = [each for each in self._guesses if each.role == "coverage"]
        for parent in dict.fromkeys(each.parent for each in places):
            siblings = [each for each in places if each.parent == parent]
            parts = _address_parts(siblings, is_nested=bool(parent))
            if parts:
                label = "地址" if parts[-1].heading.has("地址") else "行政區"
                yield {"element": "coverage", "label": label, **_source(parts, ""), **_once(parts)}
                fullest = max(each.column.given for each in parts)
                if len(rest := [e for e in parts if e.column.given == fullest]) < len(parts):
                    source = _source(rest, "")
                    yield {"element": "coverage", "label": label, **source, "fallback": True}
            yield from (_rule(each) for each in siblings if each not in parts)

    def _types(self) -> Iterator[Table]:
        """A DCMI type for each kind of record, unless a field states one in every row."""
        stating = [e for e in self._guesses.of("type") if values.holds_dcmi_types(e.column)]
        if any(map(_is_full, stating)):
            return
        usual = self._kind.kind.type
        rule: Table = {"element": "type", "label": "型式", "default": usual}
        # The tests that a row fails once an earlier field has said its kind.
        unsaid: list[Table] = []
        unusual: list[Table] = []
        for field, kinds in () if stating else self._kind.stated:
            by_type: dict[str, list[str]] = {}
            for value, kind in kinds.items():
                by_type.setdefault(KINDS[kind].type, []).append(value)
            by_type.pop(usual, None)
            for term, meaning in by_type.items():
                tests = [*unsaid, {"field": field.name, "is": meaning}]
                yield rule | {"default": term, "only_if": one_or_list(tests)}
            unsaid.append({"field": field.name, "is_not": list(kinds)})
            if others := [value for meaning in by_type.values() for value in meaning]:
                unusual.append({"field": field.name, "is_not": others})
        yield fallback_if(stating, rule | ({"only_if": one_or_list(unusual)} if unusual else {}))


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


def _is_full(guess: Guess) -> bool:
    return guess.field.fullness == 1


def _gives_whole_days(guess: Guess, year: Guess) -> bool:
    """Whether the field holds the same dates whole, as `eventDate` does beside `year`."""
    if guess is year or guess.column.given < year.column.given or not year.column.given:
        return False
    starts = {value[:4] for value in guess.column.real_values if not value[4:5].isalnum()}
    is_fuller = values.share(guess.column, lambda value: len(value) > 4) > 0
    return is_fuller and values.share(year.column, starts.__contains__) == 1


def _rules(guesses: Iterable[Guess]) -> Iterator[Table]:
    for guess in guesses:
        if joined := guess.field.catalogue.joins.get(guess.name):
            yield {"element": guess.role, "template": joined[1]}
            if joined[1].startswith(guess.field.placeholder) or guess.heading.has("姓"):
                yield {"element": guess.role, "field": guess.name, "fallback": True}
        else:
            yield _rule(guess)


def _rule(guess: Guess) -> Table:
    rule: Table = {"element": guess.role}
    element = ELEMENTS[guess.role]
    plain = (
        "",
        element.chinese,
        element.cns_name,
    )
    if guess.label not in plain and (guess.role, guess.label) != ("description", "說明"):
        rule["label"] = guess.label
    entry = guess.field.catalogue.crosswalk.get(guess.name)
    return (
        rule | {"field": guess.name} | tidying(guess, guess.role) | (entry.options if entry else {})
    )


def _source(fields: Sequence[Guess], between: str = "-") -> Table:
    if len(fields) == 1:
        return {"field": fields[0].name}
    return {"template": between.join(each.field.placeholder for each in fields)}


def _once(parts: list[Guess]) -> Table:
    """An option that drops the county and district from an address that says them itself."""
    counties = tuple(sorted(filter(str.isalpha, parts[0].column.real_values)))
    is_said = any(rest.startswith(counties) for rest in parts[-1].column.real_values)
    if not (is_said and len(parts) > 2 and values.holds_counties(parts[0].column)):
        return {}
    district = f"(?:{'|'.join(counties[:_MOST_COUNTIES])}).{{1,3}}[區鄉鎮市]"
    return {"extract": f"(?s)(?:^{district})?({district}.*|^.+)"}


def _address_parts(siblings: list[Guess], *, is_nested: bool) -> list[Guess]:
    """The fields that make up one Chinese address, widest first. Empty if one holds it all."""
    by_level: dict[str, Guess] = {}
    for guess in siblings:
        levels = [word.label for word in guess.heading.words if word.kind == "coverage"]
        if levels and guess.field.fits_a_template and "chinese" in guess.findings:
            by_level.setdefault(levels[-1], guess)
    wanted = _ADDRESS_LEVELS if is_nested else _ADDRESS_LEVELS[:2]
    parts = [by_level[level] for level in wanted if level in by_level]
    if len(parts) < 2 or not (is_nested or parts[0].column.given == parts[1].column.given):
        return []
    wider = parts[0].column.real_values
    is_whole = values.share(parts[-1].column, lambda text: any(w in text for w in wider)) > 0.5
    return [] if is_whole else parts
