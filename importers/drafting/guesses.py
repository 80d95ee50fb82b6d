"""Gives each field the role that the evidence for it is strongest for."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import islice
from typing import NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from catalog.dublin_core import ELEMENTS
from importers.drafting.fields import Catalogue, Field
from importers.drafting.headings import QUALIFIED, VARIANT
from importers.drafting.signals import KEY, MAIN_TITLE, UNKNOWN, WEIGHTS, findings_in
from importers.rows.values import field_key

SURE, LIKELY, UNSURE = 3.0, 1.25, 0.0
# The roles of fields that no page shows.
HIDDEN = (UNKNOWN, "internal", "other-subject", "duplicate", "not-dc", "part")
_TWINS_TRIED = 8
_LABELS = {
    "holders": "典藏單位",
    "attributions": "作者",
    "schools": "學校",
    "years": "年代",
    "classes": "分類",
    "reads_the_title": "讀音",
}


class Reason(NamedTuple):
    # By how much the guess beat the next best.
    lead: float
    text: str

    @property
    def is_sure(self) -> bool:
        return self.lead >= SURE

    @property
    def is_unsure(self) -> bool:
        return self.lead < LIKELY

    @property
    def confidence(self) -> str:
        if self.is_sure:
            return pgettext("confidence", "Sure")
        if self.lead >= LIKELY:
            return pgettext("confidence", "Likely")
        return pgettext("confidence", "Unsure")


def in_turn(*sentences: str) -> str:
    """Joins sentences. Chinese ones take no space between them."""
    return " ".join(filter(None, sentences)).replace("。 ", "。")


class Guess:
    """One field, its scores, and the role that they give it."""

    def __init__(self, field: Field) -> None:
        self.field, self.column, self.name = field, field.column, field.name
        self.heading, self.parent = field.heading, field.parent
        self.findings = {each.signal: each for each in findings_in(field)}
        self.scores = defaultdict(float, WEIGHTS["start"])
        for finding in self.findings.values():
            for role, weight in finding.weights.items():
                self.scores[role] += weight
        roles = (each for each in self.scores.items() if each[0] not in (MAIN_TITLE, KEY))
        ranked = sorted(roles, key=lambda each: -each[1])
        (self.role, best), (_next, second), *_rest = *ranked, ("", 0), ("", 0)
        # The role that it would have, were its heading understood and its column not hidden.
        shown = (role for role, score in ranked if role not in (UNKNOWN, "internal") and score > 0)
        self.likely_role = next(shown, "")
        # A note, or a heading that only ends like a person's, is private for safety's sake.
        against = [name for name, each in self.findings.items() if each.weights["internal"] > 0]
        is_vague = self.heading.kinds == {"note"} or field.named.rank == QUALIFIED
        is_feared = self.role == "internal" and is_vague and against == ["named_private"]
        lead = UNSURE if self.role == UNKNOWN or is_feared else best - second
        self.reason = Reason(lead, self.because(self.role))
        self.label = self._label()

    def because(self, role: str) -> str:
        """The strongest evidence for a role, and any that overruled the heading."""
        found = sorted(self.findings.values(), key=lambda each: -each.weights[role])
        said = [each for each in found[:2] if each.weights[role] > 0]
        if (named := self.field.named.role) != role and role not in (MAIN_TITLE, KEY):
            said = [*(each for each in found if each.weights[named] < 0), *said][:2]
        texts = dict.fromkeys(str(each.reason) for each in said)
        return in_turn(*texts) or _("Nothing tells what it holds.")

    def against(self, role: str) -> str:
        worst = min(self.findings.values(), key=lambda each: each.weights[role])
        return str(worst.reason) if worst.weights[role] < 0 else ""

    def recast(self, role: str, reason: Reason) -> None:
        self.role, self.reason = role, reason

    def _label(self) -> str:
        field, catalogue = self.field, self.field.catalogue
        if entry := catalogue.crosswalk.get(self.name):
            return entry.label
        for signal, label in _LABELS.items():
            if signal in self.findings:
                return label
        if "has_a_precedent" in self.findings:
            return field.named.label or catalogue.precedents[field_key(self.name)][1]
        if self.role != field.named.role and "mentioned" in self.findings and not field.is_legible:
            return next((e.label for e in self.heading.words if e.kind == self.role), "")
        if self.heading.is_japanese and self.role != field.named.role:
            return self.heading.steps[-1]
        if self.role == "date" and "date" not in self.heading.kinds and not field.is_legible:
            return f"{field.named.label}日期"
        return field.named.label or self.heading.label()


class Guesses(list[Guess]):
    def of(self, *roles: str) -> list[Guess]:
        """The guesses that have one of these roles, without the fields that are always empty."""
        return [each for each in self if each.role in roles and each.column.given]

    def named(self, name: str) -> Guess | None:
        return next((each for each in self if field_key(each.name) == field_key(name)), None)


def guess_fields(catalogue: Catalogue) -> Guesses:
    return Guesses(map(Guess, catalogue.fields))


def settle(guesses: Guesses, title: Guess | None, key: Iterable[Guess]) -> None:
    """Takes a role from each field that another fills better: the title's rivals, and twins."""
    for guess in guesses.of("title"):
        is_a_variant = guess.field.named.rank == VARIANT or "reads_the_title" in guess.findings
        if (
            title
            and guess is not title
            and not (is_a_variant or "in_a_crosswalk" in guess.findings)
        ):
            reason = Reason(LIKELY, _("It is a name, but another field makes the better title."))
            guess.recast(_role_beside(guess, title), reason)
    # The fields that stay, by each of their sampled values.
    shown: defaultdict[str, list[Guess]] = defaultdict(list)
    ranked = guesses.of(*ELEMENTS)
    ranked.sort(key=lambda each: (each is not title, each not in key, -each.column.given))
    for guess in ranked:
        texts = _spaceless(guess)
        peers = (each for each in shown["".join(texts[:1])] if _may_repeat(guess, each, title))
        if twin := _twin_of(guess, islice(peers, _TWINS_TRIED)):
            said = _("It repeats “%(field)s”.") % {"field": twin.column.heading}
            guess.recast("duplicate", Reason(SURE, said))
        else:
            for text in dict.fromkeys(texts):
                shown[text].append(guess)


def _may_repeat(guess: Guess, other: Guess, title: Guess | None) -> bool:
    """Whether equal values would say the same thing twice. A maker may well be the publisher."""
    if other is title:
        return guess.role in ("title", "description")
    return other.role == guess.role or (other.role, guess.role) == ("identifier", "source")


def _role_beside(guess: Guess, title: Guess) -> str:
    if "words" not in guess.findings:
        return "not-dc"
    if guess.name.endswith(("姓名", "氏名")):
        return "internal"
    if guess.field.named.rank == QUALIFIED or guess.parent != title.parent:
        return "description" if guess.field.is_legible else "other-subject"
    return "description"


def _twin_of(guess: Guess, others: Iterable[Guess]) -> Guess | None:
    """A field that has this one's value in every row that has one."""
    # Two measures or counts may be equal by chance, and one row proves nothing.
    column, spaceless = guess.column, _spaceless(guess)
    if (
        column.repeated
        or column.given < 2
        or (guess.role == "format" and "numbers" in guess.findings)
    ):
        return None
    for other in others:
        if column.distinct == 1 and other.label != guess.label:
            continue
        is_as_full = (column.given, column.distinct) == (other.column.given, other.column.distinct)
        if is_as_full and spaceless == _spaceless(other) and column.values != other.column.values:
            return other
        if column.by_row().items() <= other.column.by_row().items():
            return other
    return None


def _spaceless(guess: Guess) -> list[str]:
    return [value.replace(" ", "") for value in guess.column.real_values]
