"""Says why a draft has each of its parts: in the mapping form, and as comments in its file."""

import re

from django.utils.translation import gettext as _

from importers.drafting import values
from importers.drafting.draft import Draft
from importers.drafting.guesses import HIDDEN, LIKELY, SURE, UNSURE, Guess, Reason, in_turn
from importers.drafting.leftovers import fields_named_in
from importers.drafting.profile import Table
from importers.drafting.signals import KEY, MAIN_TITLE
from importers.mapping.editing import REASON_MARK, as_line, as_toml
from importers.rows.values import field_key

_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f\x85\u2028\u2029]")


class Reasons:
    """Gives no reason for a part that is not as the draft has it, since a person chose that."""

    def __init__(self, draft: Draft) -> None:
        self._draft, self._choices = draft.document, draft.choices
        self._guesses = {field_key(each.name): each for each in draft.guesses}
        self._rules = {_identity(rule) for rule in self._draft.get("rule", [])}
        self._listed = {(e["field"], e["reason"]) for e in self._draft.get("unmapped", [])}

    def of_rule(self, rule: Table) -> Reason | None:
        if _identity(rule) not in self._rules:
            return None
        element, choices = rule["element"], self._choices
        guess = self._guess_in({key: rule.get(key) for key in ("field", "template")})
        if "default" in rule and (element != "type" or not choices):
            return Reason(LIKELY, _("Every record needs one, and the files may give none."))
        if not choices:
            return Reason(SURE, _("The crosswalk for this kind of file says so."))
        if not guess:
            return self._of_the_kind()
        if element == "title" and guess is (choices.title.guess if choices.title else guess):
            said = _("You chose it.") if choices.answers.title else guess.because(MAIN_TITLE)
            return Reason(choices.title_confidence, choices.title_doubt or said)
        if element != guess.role:
            return Reason(LIKELY, _("It stands in where a record has nothing better."))
        return guess.reason

    def of_listed(self, listed: Table) -> Reason | None:
        if (listed.get("field"), listed.get("reason")) not in self._listed:
            return None
        if not self._choices:
            return Reason(SURE, _("The crosswalk for this kind of file says so."))
        if not (guess := self._guesses.get(field_key(listed["field"]))):
            return Reason(SURE, _("The file marks these parts as not public."))
        if guess.role not in HIDDEN:
            return Reason(LIKELY, _("Another field serves better, or this one is empty."))
        return guess.reason

    def of_record(self, key: str, written: object) -> Reason | None:
        if written != self._draft.get("record", {}).get(key):
            return None
        if not (choices := self._choices):
            return Reason(SURE, _("The crosswalk for this kind of file says so."))
        if key == "key":
            return self._of_the_key()
        if key == "theme":
            return self._of_the_kind()
        guess = self._guess_in(written)
        if key == "image" and choices.picture_doubt:
            return Reason(UNSURE, choices.picture_doubt)
        if guess and guess.role == key:
            return guess.reason
        said = {
            "point": _("Its values are coordinates."),
            "grid": _(
                "The coordinates have x first. Taiwan's grid is TWD97 unless a heading says."
            ),
            "calendar": _("The years count from 1912."),
            "only_if": _("A field says which rows are public."),
            "parent": _("Its values lead to other rows, which these are parts of."),
            "known_as": _("Parts name their whole by this number."),
            "within": _("It names a level of the collection."),
            "order": _("Its values number the parts."),
            "link": _("Each record has an address of its own."),
        }
        return Reason(
            LIKELY, said.get(key, _("Its values name files, or files are named after it."))
        )

    def warning_for(self, rule: Table) -> str:
        """A warning for a rule that a person added, if its field may be private."""
        guess = self._guess_in({key: rule.get(key) for key in ("field", "template")})
        if not guess or _identity(rule) in self._rules:
            return ""
        is_identifier = rule.get("element") == "identifier"
        is_personal = values.holds_personal_data(guess.column, is_identifier=is_identifier)
        is_private = guess.role == "internal" and self._choices is not None
        return _("It may be private.") if is_personal or is_private else ""

    def commented(self, document: Table) -> str:
        """The document as TOML, with each guess's confidence and reason above it."""
        top = {name: each for name, each in document.items() if name in ("format", "doubts")}
        pieces = [as_toml(top), *(as_toml({n: document.get(n)}) for n in ("project", "file"))]
        record = document.get("record", {})
        lines = (_comment(self.of_record(k, v)) + as_line(k, v) for k, v in record.items())
        pieces.append("[record]\n" + "".join(lines) if record else "")
        for name, reason_of in (("rule", self.of_rule), ("unmapped", self.of_listed)):
            tables = document.get(name, [])
            pieces += [_comment(reason_of(each)) + as_toml({name: [each]}) for each in tables]
        return "\n".join(filter(None, pieces))

    def _of_the_key(self) -> Reason:
        assert self._choices
        key = self._choices.key
        if self._choices.answers.key:
            return Reason(SURE, _("You chose it."))
        if key.doubt:
            return Reason(UNSURE, key.doubt)
        tried = key.weakness or _("Every row has its own.")
        evidence = "" if key.guesses[1:] else key.guesses[0].because(KEY)
        return Reason(max(LIKELY, key.score), in_turn(evidence, tried))

    def _of_the_kind(self) -> Reason:
        assert self._choices
        kind = self._choices.kind
        if self._choices.answers.kind:
            return Reason(SURE, _("You chose it."))
        if kind.stated:
            said = _("“%(field)s” says what kind of thing each record is.")
            return Reason(SURE, said % {"field": kind.stated[0][0].column.heading})
        if kind.is_sure:
            return Reason(LIKELY, _("The headings and titles suggest this kind of thing."))
        return Reason(UNSURE, _("Little tells what kind of thing these are."))

    def _guess_in(self, part: object) -> Guess | None:
        found = (self._guesses.get(field_key(name)) for name in fields_named_in(part))
        return next(filter(None, found), None)


def _identity(rule: Table) -> tuple[object, ...]:
    return tuple(map(rule.get, ("element", "field", "template", "default")))


def _comment(reason: Reason | None) -> str:
    if not reason:
        return ""
    said = _("%(confidence)s: %(reason)s") % {
        "confidence": reason.confidence,
        "reason": reason.text,
    }
    # A reason may quote a heading, and a line break in that would end the comment.
    return f"{REASON_MARK}{_UNPRINTABLE.sub(' ', said)}\n"
