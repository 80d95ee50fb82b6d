"""Mends the parts of a mapping that an earlier draft wrote, and that nobody has changed since."""

import re
import tomllib
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from catalog.dublin_core import ELEMENTS, REQUIRED
from catalog.errors import Refused
from importers.drafting import sensitive
from importers.drafting.audience import with_conditions
from importers.drafting.draft import dialects_draft, draft_mapping, reason_for
from importers.drafting.fields import Catalogue
from importers.drafting.guesses import Guess, Guesses, guess_fields
from importers.drafting.leftovers import fields_named_in, shown_by
from importers.drafting.profile import Profile, Table
from importers.drafting.rules import defaults
from importers.drafting.signals import UNKNOWN
from importers.mapping import Mapping
from importers.mapping.editing import rewritten
from importers.rows.values import field_key

_ORDER = list(ELEMENTS)
_SHARED_RULES = 0.6
# The first level of every theme that an earlier draft wrote.
_THEME_ROOTS = {"生物", "影音", "檔案", "文獻", "影像", "器物", "建築"}
_DRAFTED_KEYS = {"element", "label", "field", "split", "extract", "join", "values", "fallback"}
# Earlier drafts published a DSpace site's own qualifiers of these elements.
_OWN_QUALIFIER = re.compile(
    r"dc(?:terms)?\.(?:title|subject|type|format|language|relation|coverage|source)\."
).match


def mended_text(
    live: str, history: Sequence[Table], earlier: int, profile: Profile, precedents: list[Mapping]
) -> str:
    """The live mapping's text, mended if it began as a draft. `profile` is of the kept rows.

    `history` has the project's mappings, oldest first. An earlier release saved `earlier` of them.
    """
    document = tomllib.loads(live)
    document = {"record": {}, "rule": [], "unmapped": []} | document
    if document.get("file", {}).get("passthrough"):
        return live
    draft, guesses = _todays_draft(document, profile, precedents)
    is_standard = dialects_draft(profile) is not None
    drafts = (
        at
        for at, each in enumerate(history[:earlier])
        if _key_of(each) == _key_of(document)
        if (_resembles(each, draft) if is_standard else _is_laid_out_as_a_draft(each))
    )
    if (first := next(drafts, None)) is None:
        return live
    since = [each for each in history[first:] if _key_of(each) == _key_of(document)]
    mending = _Mending(document, draft, since)
    if is_standard:
        mending.follow_the_standard()
    else:
        mending.hide_unknown_fields([e for e in guesses if e.role == UNKNOWN or e.column.is_hidden])
        mending.guard_places(guesses)
    mending.fill_required_elements()
    return rewritten(live, {name: table for name, table in document.items() if table})


def _todays_draft(
    document: Table, profile: Profile, precedents: list[Mapping]
) -> tuple[Table, Guesses]:
    try:
        draft = draft_mapping(profile, document["project"], {}, precedents)
    except Refused:
        # Rows that cannot be drafted today may still show what should be private.
        rules = defaults(document["project"], set())
        return {"record": {}, "rule": rules}, guess_fields(Catalogue(profile, precedents))
    if draft.choices and draft.choices.title and draft.choices.title.guess.role == UNKNOWN:
        draft.choices.title.guess.role = "title"
    return draft.document, draft.guesses


def _key_of(document: Table) -> object:
    return document.get("record", {}).get("key")


def _source(rule: Table) -> tuple[str, str]:
    return rule["element"], rule.get("field") or rule.get("template", "")


def _heading(rule: Table) -> tuple[str, str]:
    return rule["element"], rule.get("label", "")


def _stem(name: str) -> str:
    """What `540$abc` shares with `540/@right`, and `a/b` with `a[@type="c"]/b/@text`."""
    return re.sub(r"\[.*?\]|\$.*|/@.*", "", name)


def _resembles(document: Table, draft: Table) -> bool:
    own, drafted = (
        {(*_heading(rule), *_source(rule)) for rule in each.get("rule", [])}
        for each in (document, draft)
    )
    return len(own & drafted) >= len(own) * _SHARED_RULES and "theme" in document.get("record", {})


def _is_laid_out_as_a_draft(document: Table) -> bool:
    """Every draft had a theme and a type, and sorted its rules. A person may have moved one."""
    elements = [rule["element"] for rule in document.get("rule", [])]
    steps_back = sum(a > b for a, b in pairwise(map(_ORDER.index, elements)))
    root = str(document.get("record", {}).get("theme", "")).partition(":")[0]
    return root in _THEME_ROOTS and "type" in elements and steps_back <= 1


class _Mending:
    """Changes `document` in place. `since` has the mappings from the earlier draft on."""

    def __init__(self, document: Table, draft: Table, since: list[Table]) -> None:
        self._document, self._draft, self._since = document, draft, since
        self._record: Table = document["record"]
        self._rules: list[Table] = document["rule"]
        self._before = list(self._rules)
        self._drafted = set.intersection(
            *({_source(rule) for rule in each.get("rule", [])} for each in since)
        )

    def hide_unknown_fields(self, unknown: list[Guess]) -> None:
        for guess in unknown:
            key = field_key(guess.name)
            showing = [rule for rule in self._rules if key in shown_by(rule)]
            # A key is public for good, so there is nothing to hide.
            if key in shown_by(self._record["key"]):
                continue
            if not all(self._is_guessed(rule, guess) for rule in showing):
                continue
            self._rules[:] = [rule for rule in self._rules if rule not in showing]
            stale = [
                name
                for name in ("theme", "link", "image", "media")
                if key in shown_by(self._record.get(name)) - shown_by(self._drafts(name))
                if (showing or guess.likely_role in (name, "not-dc")) and self._is_untouched(name)
            ]
            for name in stale:
                self._take(name)
            if showing or stale:
                self._unlist({key})
                self._document["unmapped"].append({"field": guess.name, **reason_for(guess)})

    def guard_places(self, guesses: Guesses) -> None:
        def guarded(rule: Table) -> list[Table]:
            rules: list[Table] = sensitive.guarded({"rule": [rule]}, guesses)["rule"]
            return rules if self._is_drafted(rule) else [rule]

        self._rules[:] = [each for rule in self._rules for each in guarded(rule)]
        if self._is_untouched("point"):
            self._record |= sensitive.guarded({"record": self._record}, guesses)["record"]

    def follow_the_standard(self) -> None:
        """Takes today's conditions, coded dates and rules."""
        if self._is_untouched("only_if") and (tests := self._drafts("only_if")):
            tests = tests if isinstance(tests, list) else [tests]
            self._record |= with_conditions(self._record, tests)
        if self._is_untouched("when") and self._drafts("when"):
            self._take("when")
        drafted = [rule for rule in self._draft["rule"] if "field" in rule]
        for heading in dict.fromkeys(map(_heading, drafted)):
            self._renew([rule for rule in drafted if _heading(rule) == heading])
        for listed in self._draft["unmapped"]:
            showing = [rule for rule in self._rules if rule.get("field") == listed["field"]]
            own = _OWN_QUALIFIER(listed["field"]) if listed["reason"] == "internal" else None
            if own and showing and all(self._is_drafted(rule) for rule in showing):
                self._rules[:] = [rule for rule in self._rules if rule not in showing]
                self._document["unmapped"].append(listed)
        if self._rules != self._before:
            # Or the batch would warn of the parts that today's rules read under another name.
            named = set(map(field_key, fields_named_in(self._document)))
            parts = (each for each in self._draft["unmapped"] if each["reason"] == "duplicate")
            self._document["unmapped"] += [e for e in parts if field_key(e["field"]) not in named]

    def _renew(self, new: list[Table]) -> None:
        """Puts today's rules of one element and label in place of those on the same fields."""
        heading, stems = _heading(new[0]), {_stem(rule["field"]) for rule in new}

        def peers(rules: list[Table]) -> list[Table]:
            alike = (rule for rule in rules if _heading(rule) == heading)
            return [rule for rule in alike if _stem(rule.get("field", "")) in stems]

        old = peers(self._rules)
        is_untouched = old == peers(self._since[0]["rule"]) and all(
            self._is_drafted(rule) and rule.keys() <= _DRAFTED_KEYS for rule in old
        )
        if heading[0] != "rights":
            # A field that has no rule may have lost it on purpose. Only a restriction is added.
            sources = {_source(rule) for rule in old}
            if sources <= set(map(_source, new)):
                new = [rule for rule in new if _source(rule) in sources]
        if is_untouched and new and not self._were_made_private(new):
            at = self._rules.index(old[0]) if old else len(self._rules)
            self._rules[at:] = [*new, *(rule for rule in self._rules[at:] if rule not in old)]
            self._unlist({key for rule in new for key in shown_by(rule)})

    def fill_required_elements(self) -> None:
        """Adds a fallback for each required element that lost a rule."""
        changed = {rule["element"] for rule in self._before if rule not in self._rules}
        for element in sorted(changed.intersection(REQUIRED)):
            left = [rule for rule in self._rules if rule["element"] == element]
            drafted = [rule for rule in self._draft["rule"] if rule["element"] == element]
            if not any("default" in rule for rule in left):
                spare = [rule for rule in drafted if "default" in rule or not left]
                self._rules += [rule | {"fallback": True} for rule in spare]
                self._unlist({key for rule in spare for key in shown_by(rule)})

    def _is_drafted(self, rule: Table) -> bool:
        """Whether the rule is the draft's own. A note shows that a person chose it."""
        return _source(rule) in self._drafted and "note" not in rule

    def _is_guessed(self, rule: Table, guess: Guess) -> bool:
        """Whether the rule is just what a draft would have made of the field, had it guessed."""
        labels = ("", guess.label, guess.heading.steps[-1])
        role = guess.likely_role or "description" * guess.heading.is_chinese
        is_alike = rule["element"] == role and rule.get("label", "") in labels
        stands_in = guess.likely_role == "type" and rule["element"] == "subject"
        return self._is_drafted(rule) and (is_alike or stands_in) and "template" not in rule

    def _is_untouched(self, name: str) -> bool:
        return all(
            each["record"].get(name) == self._since[0]["record"].get(name) for each in self._since
        )

    def _were_made_private(self, rules: list[Table]) -> bool:
        """Whether a person has listed as internal what these rules would show."""
        own, drafted = (
            {field_key(e["field"]) for e in each.get("unmapped", []) if e["reason"] == "internal"}
            for each in (self._document, self._draft)
        )
        shown = {key for rule in rules for key in shown_by(rule)}
        has_rules = {_stem(key) for rule in self._rules for key in shown_by(rule)}
        stems = set(map(_stem, shown)) - has_rules
        return any(key in shown or _stem(key) in stems for key in own - drafted)

    def _drafts(self, name: str) -> Any:
        return self._draft["record"].get(name)

    def _take(self, name: str) -> None:
        """Gives a key of [record] the value that today's draft has, if any."""
        if value := self._drafts(name):
            self._record[name] = value
        else:
            del self._record[name]

    def _unlist(self, keys: set[str]) -> None:
        listed = self._document["unmapped"]
        listed[:] = [each for each in listed if field_key(each["field"]) not in keys]
