"""The choices that shape a draft: what the evidence favours, unless a librarian has answered."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from django.utils.translation import gettext as _

from catalog.content import PARENT
from catalog.errors import Refused
from importers.drafting import audience, habits, sensitive
from importers.drafting.attachments import Attachments
from importers.drafting.fields import Catalogue
from importers.drafting.guesses import (
    LIKELY,
    SURE,
    Guess,
    Guesses,
    Reason,
    guess_fields,
    in_turn,
    settle,
)
from importers.drafting.keys import Key, KeyTrial
from importers.drafting.kinds import KindGuess, guess_kind
from importers.drafting.profile import Profile, Table
from importers.drafting.record_table import choose_link, one_or_list
from importers.drafting.titles import Title, ranked_titles, title_from
from importers.drafting.wholes import drop_wholes_titles, parents_in, recognise_levels
from importers.mapping import Mapping

UNTITLED = "〔無題名〕"


@dataclass(frozen=True)
class Answers:
    """What a librarian has said. Whatever is empty or None is left to the draft."""

    title: str = ""
    # Whether a row with no title is published as UNTITLED, and not held back.
    keeps_untitled: bool = False
    key: tuple[str, ...] = ()
    kind: str = ""
    # The element of each unrecognised field that may be public.
    public: dict[str, str] | None = None
    # Whether a picture that many rows share is really theirs.
    shares_a_picture: bool | None = None
    # The fields that an earlier mapping made private.
    private: frozenset[str] = frozenset()


class Choices:
    def __init__(
        self, profile: Profile, name: str, precedents: Iterable[Mapping], answers: Answers
    ) -> None:
        """`name` is the project's. Raises Refused if the files have nothing to make records of."""
        self.profile, self.answers = profile, answers
        self.guesses = guesses = guess_fields(Catalogue(profile, precedents))
        chosen = {*(answers.public or ()), answers.title, *answers.key}
        for guess in filter(None, map(guesses.named, answers.private - chosen)):
            if guess.role != "internal":
                guess.recast("internal", Reason(SURE, _("You chose it.")))
        # The tables that decide which rows and values count, whatever else is chosen.
        self.settings: Table = {
            "file": {"empty": empty} if (empty := habits.placeholders_in(profile.columns)) else {},
            "record": {"only_if": one_or_list(c)} if (c := _row_conditions(profile)) else {},
        }
        self.parents = parents_in(guesses)
        if self.parents:
            self.settings["record"][PARENT] = self.parents.source
        self.titles = ranked_titles(guesses, profile, self.settings)
        self.title = self._title()
        main = self.title.guess if self.title else None
        trial = KeyTrial(guesses, main, profile, keeps_untitled=answers.keeps_untitled)
        self.keys = trial.ranked()
        self.key = self._key(trial)
        self.keys += trial.others()
        if self.parents and main:
            drop_wholes_titles(guesses, self.parents, main)
        for field, role in (answers.public or {}).items():
            _make_public(self._named(field), role)
        settle(guesses, main, self.key.guesses)
        recognise_levels(guesses, main)
        self.attachments = Attachments(guesses, profile, choose_link(guesses))
        self.kind = guess_kind(guesses, main, name)
        if answers.kind:
            self.kind = KindGuess(answers.kind, is_sure=True)

    @property
    def title_doubt(self) -> str:
        if self.answers.title:
            return ""
        if not self.title:
            return _("No field is recognised as the title, so the key stands in.")
        return self.title.doubt

    @property
    def title_confidence(self) -> float:
        if self.answers.title:
            return SURE
        if not self.title or self.title_doubt:
            return 0
        return SURE if self.title.is_sure else LIKELY

    @property
    def key_doubt(self) -> str:
        return "" if self.answers.key else self.key.doubt

    @property
    def picture_doubt(self) -> str:
        if not (shared := self.attachments.shared) or self.answers.shares_a_picture is not None:
            return ""
        said = _(
            "One address in “%(field)s” is taken to mean no picture. Rows that have it: %(count)d."
        )
        return said % {"count": shared.rows, "field": shared.guess.column.heading}

    @property
    def level_doubt(self) -> str:
        if barred := self.profile.barred_level:
            said = _(
                "“%(other)s” may be the records, but “%(level)s” was taken, since its fields say "
                "what may be public."
            )
            return said % {"level": self.profile.record, "other": barred}
        if not (levels := self.profile.doubtful_levels):
            return ""
        said = _("“%(level)s” was taken for one record, but “%(other)s” may be.")
        return said % {"level": levels[0].record, "other": levels[1].record}

    @property
    def doubts(self) -> list[str]:
        found = (self.level_doubt, self.title_doubt, self.key_doubt, self.picture_doubt)
        # A heading may have a line break, which a form would send back changed.
        return [" ".join(each.split()) for each in found if each]

    def _title(self) -> Title | None:
        if self.answers.title:
            guess = self._named(self.answers.title)
            chosen = title_from(guess, self.guesses, self.profile, self.settings)
            if self.answers.keeps_untitled:
                chosen.rules.append({"element": "title", "default": UNTITLED, "fallback": True})
            return chosen
        if title := next((each for each in self.titles if each.may_be_assumed), None):
            return title
        described = self.guesses.of("image", "link", "creator", "date", "format", "coverage")
        if self.guesses.of("identifier") and (self.titles or described):
            return None
        # With no number either, any field of names is better than no draft.
        if title := next((each for each in self.titles if each.score > 0), None):
            return title
        raise _nothing_to_show(self.guesses)

    def _key(self, trial: KeyTrial) -> Key:
        if self.answers.key:
            return trial.judged([self._named(each) for each in self.answers.key])
        if not self.keys:
            raise Refused(
                _(
                    "No mapping can be drafted: no field tells one record from another. Add a "
                    "column of numbers, with a heading such as 編號."
                )
            )
        return self.keys[0]

    def _named(self, name: str) -> Guess:
        if not (guess := self.guesses.named(name)):
            raise Refused(_("The files have no field “%(field)s”.") % {"field": name})
        return guess


def _make_public(guess: Guess, role: str) -> None:
    if role != guess.likely_role or not guess.label:
        # A code such as `lui2` is no label, but a bare description would say even less.
        is_labelled = guess.field.is_legible or role == "description"
        guess.label = "/".join(guess.heading.steps) if is_labelled else ""
    guess.recast(role, Reason(SURE, _("You chose it.")))


def _row_conditions(profile: Profile) -> list[Table]:
    """The flags' tests, and one that leaves out a first row of terms such as `dcterms:title`."""
    cells = profile.samples[0].cells
    terms = [(name, value) for name, value in cells if re.fullmatch("[a-z]+:[a-zA-Z]+", value)]
    headings = terms[:1] if len(terms) * 2 > len(cells) > 2 else []
    return [*audience.conditions(profile), *({"field": n, "is_not": [v]} for n, v in headings)]


def _nothing_to_show(guesses: Guesses) -> Refused:
    is_guarded = bool(sensitive.conditions(guesses))
    filled = [each for each in guesses if each.column.given]
    hidden = [e for e in filled if e.role == "internal" or (is_guarded and "words" in e.findings)]
    private = [each.column.heading for each in hidden]
    others = [each.column.heading for each in filled if each not in hidden]
    causes = [
        wording % {"fields": "、".join(name[:40] for name in names[:8])}
        for wording, names in (
            (_("These look private: %(fields)s."), private),
            (_("These hold no names: %(fields)s."), others),
        )
        if names
    ]
    said = _("No mapping can be drafted: no field could be a record's title.")
    advice = _("Check the row of headings, or add a column with a heading such as 題名.")
    return Refused(in_turn(said, *causes, advice))
