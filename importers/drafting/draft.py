"""A first mapping for unseen files. See docs/drafts.md."""

from collections.abc import Iterable

from catalog.dublin_core import ELEMENTS
from importers.drafting import audience, sensitive, unknown, values
from importers.drafting.guesses import UNKNOWN, Guess, Guesses
from importers.drafting.guessing import guess_fields
from importers.drafting.keys import choose_key
from importers.drafting.leftovers import left_over
from importers.drafting.profile import Profile
from importers.drafting.record_table import record_table
from importers.drafting.rules import Rules, defaults
from importers.mapping import Mapping, passthrough
from importers.readers.dialect import Dialect, Table, declared

# DACatalog's. Passthrough leaves it alone, or a mapping would publish more than it used to.
_MULTIMEDIA = "Multimedia"


def draft_mapping(
    profile: Profile, project: Table, file: Table, precedents: Iterable[Mapping] = ()
) -> Table:
    """As a TOML document. `precedents` show how the same headings were mapped before."""
    guesses = guess_fields(profile, precedents)
    proposed = dialects_draft(profile)
    tables = (
        _completed(proposed, guesses, profile, project)
        if proposed
        else _guessed(guesses, profile, project)
    )
    drafted = tables.pop("file", {})
    file = file | drafted if proposed else drafted | file
    return {"format": 1, "project": project, "file": file, **tables}


def dialects_draft(profile: Profile) -> Table | None:
    dialect = next((each for each in declared(Dialect) if each.describes(profile)), None)
    return dialect.draft(profile) if dialect else None


def guarded(tables: Table, guesses: Guesses, profile: Profile) -> Table:
    """The tables, with the conditions that the files' flags put on parts of a record."""
    return sensitive.guarded(audience.guarded(tables, profile), guesses)


def _guessed(guesses: Guesses, profile: Profile, project: Table) -> Table:
    """The tables for files of no dialect."""
    key = choose_key(guesses, profile)
    drafter = Rules(guesses, key, profile)
    record = record_table(guesses, key, profile, project["name"])
    tables = guarded({"record": record, "rule": drafter.drafted()}, guesses, profile)
    rules = tables["rule"]
    given = {rule["element"] for rule in rules}
    for rule in defaults(project, drafter.full_elements(rules)):
        rules.append(rule | ({"fallback": True} if rule["element"] in given else {}))
    rules.sort(key=lambda rule: list(ELEMENTS).index(rule["element"]))
    private = frozenset(each.name for each in guesses.of("internal"))
    unmapped = [{"field": name, "reason": "internal"} for name in audience.marked_parts(profile)]
    unmapped += _unmapped(tables, guesses, profile, private)
    return {"file": _file_table(profile), **tables, "unmapped": unmapped}


def _completed(proposed: Table, guesses: Guesses, profile: Profile, project: Table) -> Table:
    """A dialect's tables, with fallbacks for required elements, and the fields left over."""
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
        return {"reason": "internal", "note": unknown.NOTE}
    is_a_reason = guess.role in ("internal", "duplicate", "other-subject")
    return {"reason": guess.role if is_a_reason else "not-dc"}
