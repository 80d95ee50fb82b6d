"""Writes a draft mapping, and keeps the reason for each part of it."""

from collections.abc import Iterable
from typing import NamedTuple, Protocol, runtime_checkable

from catalog.dublin_core import ELEMENTS
from catalog.themes.tree import Tree
from importers.drafting import audience, sensitive
from importers.drafting.choices import Answers, Choices
from importers.drafting.fields import UNKNOWN_NOTE, Catalogue
from importers.drafting.guesses import Guess, Guesses, guess_fields
from importers.drafting.leftovers import left_over, shown_by
from importers.drafting.profile import Profile, Table
from importers.drafting.record_table import record_table
from importers.drafting.regions import region_of
from importers.drafting.rules import Rules, defaults, fallback_if
from importers.drafting.signals import UNKNOWN
from importers.drafting.themes import after_moves
from importers.drafting.wholes import parts_table
from importers.mapping import Mapping, passthrough
from importers.readers.dialect import Dialect, declared
from importers.rows.paths import fields_behind
from importers.rows.values import field_key

# DACatalog's field for media. Passthrough does not publish it, so the draft names it in [record].
_MULTIMEDIA = "Multimedia"


@runtime_checkable
class Drafter(Protocol):
    """A dialect that drafts its own mapping, as each of `importers.standards` does."""

    def describes(self, profile: Profile) -> bool: ...

    def draft(self, profile: Profile) -> Table | None: ...


class Draft(NamedTuple):
    # The mapping, as a TOML document.
    document: Table
    guesses: Guesses
    # None for files in a standard, which leaves nothing to choose.
    choices: Choices | None


def draft_mapping(
    profile: Profile,
    project: Table,
    file: Table,
    precedents: Iterable[Mapping] = (),
    answers: Answers = Answers(),  # noqa: B008 - it is frozen
    tree: Tree | None = None,
) -> Draft:
    """`precedents` show how the same headings were mapped before, and `tree` is the site's themes.

    Raises Refused with the cause if the files cannot be drafted.
    """
    tree = tree or Tree()
    start = {"format": 1, "project": project}
    if proposed := dialects_draft(profile):
        guesses = guess_fields(Catalogue(profile, precedents))
        tables = _completed(_without(answers.private, proposed), guesses, profile, project)
        if theme := tables.get("record", {}).get("theme"):
            tables["record"]["theme"] = after_moves(theme, tree)
        return Draft(start | {"file": file | tables.pop("file", {})} | tables, guesses, None)
    choices = Choices(profile, project["name"], precedents, answers)
    file = _record_level(profile) | choices.settings["file"] | file
    doubts = {"doubts": choices.doubts} if choices.doubts else {}
    tables = {"file": file} | _guessed(choices, project, tree)
    start["project"] = project | region_of(profile, tables)
    document = {"format": 1} | doubts | start | tables
    return Draft(document, choices.guesses, choices)


def dialects_draft(profile: Profile) -> Table | None:
    """The tables that the files' standard proposes, or None if they follow no standard."""
    drafters = (each for each in declared(Dialect) if isinstance(each, Drafter))
    return next((each.draft(profile) for each in drafters if each.describes(profile)), None)


def _guessed(choices: Choices, project: Table, tree: Tree) -> Table:
    """The mapping's tables for files that follow no standard."""
    guesses, profile, files = choices.guesses, choices.profile, choices.attachments
    images = files.images(with_shared=bool(choices.answers.shares_a_picture))
    record = {"key": choices.key.template}
    record |= record_table(guesses, images, files.media(), choices.kind, project["name"], tree)
    record |= choices.settings["record"]
    drafter = Rules(guesses, choices.title, choices.key, choices.kind)
    tables = audience.guarded({"record": record, "rule": drafter.drafted()}, profile)
    title = [choices.title.guess] if choices.title else []
    tables = sensitive.guarded(tables, guesses, [*title, *choices.key.guesses])
    tables["record"] |= parts_table(
        guesses, choices.parents, next(iter(title), None), tables, profile
    )
    rules = tables["rule"]
    given = {rule["element"] for rule in rules}
    for rule in defaults(project, drafter.full_elements(rules)):
        rules.append(fallback_if(rule["element"] in given, rule))
    rules.sort(key=lambda rule: list(ELEMENTS).index(rule["element"]))
    private = frozenset(each.name for each in guesses.of("internal"))
    unmapped = [{"field": name, "reason": "internal"} for name in audience.marked_parts(profile)]
    unmapped += _unmapped(tables, guesses, profile, private)
    return {**tables, "unmapped": unmapped}


def _without(private: frozenset[str], proposed: Table) -> Table:
    """A standard's tables, with the fields that a person has made private."""
    if not private:
        return proposed
    keys = set(map(field_key, private))
    rules = [
        rule
        for rule in proposed.get("rule", [])
        if all(keys.isdisjoint(fields_behind(each)) for each in shown_by(rule))
    ]
    listed = [e for e in proposed.get("unmapped", []) if field_key(e["field"]) not in keys]
    listed += [{"field": name, "reason": "internal"} for name in sorted(private)]
    return proposed | {"rule": rules, "unmapped": listed}


def _completed(proposed: Table, guesses: Guesses, profile: Profile, project: Table) -> Table:
    """A standard's tables, plus fallbacks for required elements and [[unmapped]] for the rest."""
    rules, listed = proposed.get("rule", []), proposed.get("unmapped", [])
    full = [column.name for column in profile.columns if column.filled == profile.different_rows]
    filled = {rule["element"] for rule in rules if "default" in rule or rule.get("field") in full}
    if proposed.get("file", {}).get("passthrough"):
        filled.update(named[0] for named in map(passthrough.element_and_label, full) if named)
        if any(column.name == _MULTIMEDIA and column.filled for column in profile.columns):
            record = proposed.get("record", {}) | {"media": f"{{{_MULTIMEDIA}}}"}
            proposed = proposed | {"record": record}
    else:
        # The standard knows its own fields, whatever the vocabulary makes of their names.
        unmapped = [
            {"field": each["field"], "reason": "not-dc"} if "note" in each else each
            for each in _unmapped(proposed, guesses, profile, frozenset())
        ]
        proposed = proposed | {"unmapped": listed + unmapped}
    fallbacks = [{**rule, "fallback": True} for rule in defaults(project, filled)]
    return proposed | {"rule": rules + fallbacks}


def _record_level(profile: Profile) -> Table:
    # With groups inside a record, a later file could be read at the level of one of them.
    has_groups = any("/" in column.name.replace("/@", "") for column in profile.columns)
    is_needed = has_groups or profile.is_level_overruled
    return {"record": profile.record} if profile.record and is_needed else {}


def _unmapped(
    tables: Table, guesses: Guesses, profile: Profile, private: frozenset[str]
) -> list[Table]:
    by_name = {each.name: each for each in guesses}
    left = left_over(tables, profile, private=private)
    return [{"field": each.name, **reason_for(by_name[each.name])} for each in left]


def reason_for(guess: Guess) -> Table:
    """The keys of [[unmapped]] that say why the field is left out."""
    if guess.role == UNKNOWN:
        return {"reason": "internal", "note": UNKNOWN_NOTE}
    if guess.role in ("internal", "other-subject"):
        return {"reason": guess.role}
    return {"reason": "duplicate" if guess.role in ("duplicate", "part") else "not-dc"}


def unknown_fields(document: Table) -> list[str]:
    """The fields that a mapping still keeps private because its draft did not recognise them."""
    return [
        each["field"] for each in document.get("unmapped", []) if each.get("note") == UNKNOWN_NOTE
    ]
