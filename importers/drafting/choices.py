"""The choices that shape a draft: what the evidence favours, unless a librarian has answered."""

from collections.abc import Iterable
from dataclasses import dataclass

from django.utils.translation import gettext as _

from catalog.errors import Refused
from importers.drafting import audience, habits
from importers.drafting.attachments import Attachments
from importers.drafting.fields import Catalogue
from importers.drafting.guesses import LIKELY, SURE, Guess, Guesses, Reason, guess_fields, settle
from importers.drafting.keys import Key, KeyTrial
from importers.drafting.kinds import KindGuess, guess_kind
from importers.drafting.profile import Profile, Table
from importers.drafting.record_table import choose_link, one_or_list
from importers.drafting.signals import UNKNOWN
from importers.drafting.titles import Title, ranked_titles, title_from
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


class Choices:
    def __init__(
        self, profile: Profile, name: str, precedents: Iterable[Mapping], answers: Answers
    ) -> None:
        """`name` is the project's. Raises Refused if the files have nothing to make records of."""
        self.profile, self.answers = profile, answers
        self.guesses = guesses = guess_fields(Catalogue(profile, precedents))
        # The tables that decide which rows and values count, whatever else is chosen.
        self.settings: Table = {
            "file": {"empty": empty} if (empty := habits.placeholders_in(profile.columns)) else {},
            "record": {"only_if": one_or_list(c)} if (c := audience.conditions(profile)) else {},
        }
        self.titles = ranked_titles(guesses, profile, self.settings)
        self.title = self._title()
        trial = KeyTrial(guesses, self.title.guess if self.title else None, profile)
        self.keys = trial.ranked()
        self.key = self._key(trial)
        taken = {*self.key.guesses, *([self.title.guess] if self.title else [])}
        self.unknown = Guesses(each for each in guesses.of(UNKNOWN) if each not in taken)
        for field, element in (answers.public or {}).items():
            guess = self._named(field)
            guess.label = guess.label if element == guess.likely_role else guess.heading.steps[-1]
            guess.recast(element, Reason(SURE, _("You chose it.")))
        settle(guesses, self.title.guess if self.title else None, self.key.guesses)
        self.attachments = Attachments(guesses, profile, choose_link(guesses))
        self.kind = guess_kind(guesses, self.title.guess if self.title else None, name)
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
        said = _("%(count)d rows have the same picture in “%(field)s”. It is taken to mean none.")
        return said % {"count": shared.rows, "field": shared.guess.column.heading}

    @property
    def level_doubt(self) -> str:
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
            title = title_from(guess, self.guesses, self.profile, self.settings)
            spare = [{"element": "title", "default": UNTITLED, "fallback": True}]
            return title._replace(rules=title.rules + spare * self.answers.keeps_untitled)
        if title := next((each for each in self.titles if each.may_be_assumed), None):
            return title
        if self.guesses.of("identifier") and (self.titles or self.guesses.of("image", "link")):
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


def _nothing_to_show(guesses: Guesses) -> Refused:
    private = [each.column.heading for each in guesses.of("internal")]
    others = [e.column.heading for e in guesses if e.column.given and e.role != "internal"]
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
    return Refused(" ".join([said, *causes, advice]).replace("。 ", "。"))
