"""What a new draft keeps of the mapping that it replaces: whatever keeps something private."""

from importers.drafting.audience import with_conditions
from importers.drafting.fields import UNKNOWN_NOTE
from importers.drafting.leftovers import shown_by
from importers.drafting.profile import Profile, Table
from importers.rows.paths import fields_behind, has_tests
from importers.rows.values import field_key


def private_fields(earlier: Table) -> frozenset[str]:
    """The fields that were known, and made private."""
    listed = (each for each in earlier.get("unmapped", []) if each.get("note") != UNKNOWN_NOTE)
    return frozenset(each["field"] for each in listed if each["reason"] == "internal")


def with_earlier_privacy(draft: Table, earlier: Table, profile: Profile) -> Table:
    """Adds the earlier [project] settings, conditions and private parts that fit the files."""
    present = {field_key(each.name) for each in profile.columns}

    def tests_of(source: object) -> list[Table]:
        written = source.get("only_if", []) if isinstance(source, dict) else []
        tests = [written] if isinstance(written, dict) else written
        # A test of the shown field itself only tidies it, and the draft does that anew.
        others = (each for each in tests if field_key(each["field"]) not in shown_by(source))
        return [each for each in others if not present.isdisjoint(fields_behind(each["field"]))]

    old = earlier.get("record", {})
    sources = [*earlier.get("rule", []), *(e for each in old.values() for e in _listed(each))]
    guards = [(shown, tests) for e in sources if (shown := shown_by(e)) and (tests := tests_of(e))]

    def guarded(source: object) -> object:
        for shown, tests in guards:
            source = (
                source if shown.isdisjoint(shown_by(source)) else with_conditions(source, tests)
            )
        return source

    record = {
        key: each if key in ("key", "only_if") else guarded(each)
        for key, each in draft.get("record", {}).items()
    }
    listed = {each["field"] for each in draft.get("unmapped", [])}
    shown = shown_by(draft.get("rule", []))
    parts = [
        e for e in private_fields(earlier) - listed if has_tests(e) and field_key(e) not in shown
    ]
    region = {key: each for key, each in earlier["project"].items() if key == "region"}
    return draft | {
        "project": earlier["project"] | draft["project"] | region,
        "record": with_conditions(record, tests_of({"only_if": old.get("only_if", [])})),
        "rule": list(map(guarded, draft.get("rule", []))),
        "unmapped": [
            *draft.get("unmapped", []),
            *({"field": each, "reason": "internal"} for each in sorted(parts)),
        ],
    }


def _listed(value: object) -> list[object]:
    return value if isinstance(value, list) else [value]
