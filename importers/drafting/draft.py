"""Writes a draft mapping from the guesses, and lists the fields that a person should review."""

from collections.abc import Iterable
from typing import Protocol, runtime_checkable

from django.utils.translation import gettext as _

from catalog.dublin_core import ELEMENTS
from importers.drafting import audience, sensitive, values
from importers.drafting.guesses import UNKNOWN, UNKNOWN_NOTE, Guess, Guesses
from importers.drafting.guessing import guess_fields
from importers.drafting.leftovers import fields_named_in, left_over
from importers.drafting.profile import Profile, Table
from importers.drafting.record_table import choose_key, record_table
from importers.drafting.rules import Rules, defaults, fallback_if
from importers.mapping import Mapping, passthrough
from importers.readers.dialect import Dialect, declared
from importers.rows.values import field_key

# DACatalog's field for media. Passthrough does not publish it, so the draft names it in [record].
_MULTIMEDIA = "Multimedia"


@runtime_checkable
class Drafter(Protocol):
    """A dialect that drafts its own mapping, as each of `importers.standards` does."""

    def describes(self, profile: Profile) -> bool: ...

    def draft(self, profile: Profile) -> Table | None: ...


def draft_mapping(
    profile: Profile, project: Table, file: Table, precedents: Iterable[Mapping] = ()
) -> Table:
    """The draft, as a TOML document. `precedents` show how the same headings were mapped before."""
    guesses = guess_fields(profile, precedents)
    if proposed := dialects_draft(profile):
        tables = _completed(proposed, guesses, profile, project)
        file = file | tables.pop("file", {})
    else:
        tables, file = _guessed(guesses, profile, project), _file_table(profile) | file
    return {"format": 1, "project": project, "file": file, **tables}


def dialects_draft(profile: Profile) -> Table | None:
    """The tables that the files' standard proposes, or None if they follow no standard."""
    drafters = (each for each in declared(Dialect) if isinstance(each, Drafter))
    return next((each.draft(profile) for each in drafters if each.describes(profile)), None)


def _guessed(guesses: Guesses, profile: Profile, project: Table) -> Table:
    """The mapping's tables for files that follow no standard."""
    key = choose_key(guesses, profile)
    drafter = Rules(guesses, key, profile)
    record = record_table(guesses, key, profile, project["name"])
    tables = audience.guarded({"record": record, "rule": drafter.drafted()}, profile)
    tables = sensitive.guarded(tables, guesses)
    rules = tables["rule"]
    given = {rule["element"] for rule in rules}
    for rule in defaults(project, drafter.full_elements(rules)):
        rules.append(fallback_if(rule["element"] in given, rule))
    rules.sort(key=lambda rule: list(ELEMENTS).index(rule["element"]))
    private = frozenset(each.name for each in guesses.of("internal"))
    unmapped = [{"field": name, "reason": "internal"} for name in audience.marked_parts(profile)]
    unmapped += _unmapped(tables, guesses, profile, private)
    return {**tables, "unmapped": unmapped}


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


def _file_table(profile: Profile) -> Table:
    file: Table = {}
    # With groups inside a record, a later file could be read at the level of one of them.
    has_groups = any("/" in column.name.replace("/@", "") for column in profile.columns)
    if profile.record and has_groups:
        file["record"] = profile.record
    blanks = {v for column in profile.columns for v in column.values if v.lower() in values.BLANKS}
    return file | ({"empty": ["無", *sorted(blanks)]} if blanks else {})


def _unmapped(
    tables: Table, guesses: Guesses, profile: Profile, private: frozenset[str]
) -> list[Table]:
    by_name = {each.name: each for each in guesses}
    left = left_over(tables, profile, private=private)
    return [{"field": each.name, **reason_for(by_name[each.name])} for each in left]


def reason_for(guess: Guess) -> Table:
    """The keys of [[unmapped]] that say why the field is left out."""
    if guess.role in (UNKNOWN, ""):
        return {"reason": "internal", "note": UNKNOWN_NOTE}
    is_a_reason = guess.role in ("internal", "duplicate", "other-subject")
    return {"reason": guess.role if is_a_reason else "not-dc"}


def unknown_fields(document: Table) -> list[str]:
    """The fields that a mapping still keeps private because its draft did not recognise them."""
    return [
        each["field"] for each in document.get("unmapped", []) if each.get("note") == UNKNOWN_NOTE
    ]


def fields_to_review(document: Table, profile: Profile) -> dict[str, str]:
    """Maps each field that a person should check to the reason. `document` need not be valid."""
    if not profile.samples:
        return {}
    elements = {
        field_key(name): rule.get("element", "")
        for rule in document.get("rule", [])
        for name in fields_named_in(rule | {"only_if": None})
    }
    record = document.get("record", {})
    in_record = set(map(field_key, fields_named_in(record)))
    key = [field_key(name) for name in fields_named_in(record.get("key"))]
    is_standard = dialects_draft(profile) is not None
    reasons = {}
    for guess in guess_fields(profile):
        name = field_key(guess.name)
        if key == [name] and guess.column.distinct < profile.different_rows:
            reasons[guess.name] = _("Some rows lack this key, or share it.")
        elif name in elements:
            reasons[guess.name] = _reason_if_shown(guess, elements[name], is_standard=is_standard)
        elif name not in in_record and not is_standard:
            reasons[guess.name] = _reason_if_hidden(guess)
    return {name: reason for name, reason in reasons.items() if reason}


def _reason_if_shown(guess: Guess, element: str, *, is_standard: bool) -> str:
    is_personal = values.holds_personal_data(guess.column, is_identifier=element == "identifier")
    if is_personal or (guess.role == "internal" and not is_standard):
        return _("It may be private.")
    is_unsure = guess.role == UNKNOWN or (guess.is_uncertain and guess.role == element)
    return _("Its name does not say for sure what it is.") if is_unsure and not is_standard else ""


def _reason_if_hidden(guess: Guess) -> str:
    if guess.column.filled and guess.role in (UNKNOWN, ""):
        return _(
            "Kept private, since its name is not recognised. To publish it, choose an element."
        )
    if guess.column.filled and guess.is_uncertain:
        return _("Kept private, though it may describe the object.")
    return ""
