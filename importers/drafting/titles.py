"""Tries the likeliest fields as the title, and ranks them by their evidence and their pages."""

from typing import NamedTuple

from django.utils.translation import gettext as _

from importers.drafting import sensitive, values
from importers.drafting.fields import FEWEST_ROWS
from importers.drafting.guesses import Guess, Guesses
from importers.drafting.habits import tidying
from importers.drafting.headings import QUALIFIED, VARIANT
from importers.drafting.profile import Profile, Table
from importers.drafting.signals import MAIN_TITLE, UNKNOWN, WEIGHTS
from importers.drafting.trial import examples, tried

_WEIGHTS = WEIGHTS["title_trial"]
_TRIED = 5
# Shares of rows without a title. More than a few are a doubt. If they are many, then they are
# not merely unfinished, and a description may stand in.
_FEW, _MANY = 0.1, 0.25
_MAY_BE_A_TITLE = (UNKNOWN, "title", "description", "coverage", "type", "subject", "relation")
# The initial of "J. Smith" and the point of "3.5" end no sentence.
FIRST_SENTENCE = r"^(?:\b[A-Z][a-z]?\.|\.\S|[^.!?。！？\n]){1,100}"


class Title(NamedTuple):
    guess: Guess
    # The rule for the title, and then those that stand in where a row lacks it.
    rules: list[Table]
    score: float
    untitled: float
    examples: list[str]

    @property
    def is_sure(self) -> bool:
        return self.score >= _WEIGHTS["sure"] and not self.doubt

    @property
    def leaves_rows_untitled(self) -> bool:
        # One such row may be a note, or a line of units.
        return self.untitled > max(_FEW, 1.01 / self.guess.field.catalogue.rows)

    @property
    def doubt(self) -> str:
        words = {"field": self.guess.column.heading, "share": round(self.untitled * 100)}
        if self.leaves_rows_untitled:
            return _("About %(share)d%% of the rows have no title in “%(field)s”.") % words
        is_unread = self.guess.role == UNKNOWN and self.guess.field.named.role != "title"
        if self.score < _WEIGHTS["poor"] or is_unread:
            return _("No field is clearly the title. “%(field)s” stands in.") % words
        return ""

    @property
    def may_be_assumed(self) -> bool:
        """Whether the draft may take it without asking. An unknown field may be private."""
        field = self.guess.field
        is_telling = field.catalogue.is_cryptic or field.catalogue.rows >= FEWEST_ROWS
        is_known = self.guess.role != UNKNOWN or field.named.role == "title"
        is_named = "no_names" not in self.guess.findings or self.guess.role == "title"
        return self.score > 0 and (is_known or is_telling) and is_named


def ranked_titles(guesses: Guesses, profile: Profile, settings: Table) -> list[Title]:
    """The candidates, best first. `settings` has the [file] table and the rows' conditions."""
    is_guarded = bool(sensitive.conditions(guesses))
    candidates = [
        each
        for each in guesses.of(*_MAY_BE_A_TITLE)
        if each.role == "title" or _may_stand_in(each, is_guarded=is_guarded)
    ]
    candidates.sort(key=lambda each: -each.scores[MAIN_TITLE])
    titles = [title_from(each, guesses, profile, settings) for each in candidates[:_TRIED]]
    return sorted(titles, key=lambda each: -each.score)


def _may_stand_in(guess: Guess, *, is_guarded: bool) -> bool:
    is_a_home = guess.role == UNKNOWN and values.has_a_house_number(guess.column)
    is_a_flag = sensitive.is_flag(guess.column.heading) or values.holds_flags(guess.column)
    # A sensitive site still has its own name for a title.
    is_its_name = "name_of_a_thing" in guess.findings and guess.heading.has("出土地")
    is_secret = is_guarded and not is_its_name and sensitive.may_tell_the_place(guess, guess.role)
    return "words" in guess.findings and not (is_a_home or is_a_flag or is_secret)


def title_from(guess: Guess, guesses: Guesses, profile: Profile, settings: Table) -> Title:
    rules = [*_own_rules(guess, guesses), *_stand_ins(guess, guesses)]
    pages = tried(profile, settings | {"rule": rules})
    if pages.untitled > max(_MANY, 2 / len(profile.trial_rows)) and (
        captions := _captions(guess, guesses)
    ):
        # A caption saves the rows, but does not make this field the better title.
        saved = tried(profile, settings | {"rule": (rules := [*rules, *captions])})
    else:
        saved = pages
    score = guess.scores[MAIN_TITLE] + pages.untitled * _WEIGHTS["untitled_share"]
    score += pages.alike * _WEIGHTS["alike_share"]
    return Title(guess, rules, score, saved.untitled, examples(pages.titles))


def is_cut_from(guess: Guess) -> bool:
    """Whether only the field's first sentence would be the title."""
    is_long = values.share(guess.column, lambda value: len(value) > 100) > 0.1
    return guess.role != "title" and ("sentences" in guess.findings or is_long)


def _own_rules(guess: Guess, guesses: Guesses) -> list[Table]:
    rule = {"element": "title", "field": guess.name, **tidying(guess, "title")}
    if is_cut_from(guess):
        return [{"element": "title", "field": guess.name, "extract": FIRST_SENTENCE}]
    volumes = [
        each
        for each in guesses.of("description")
        if each.heading.has("冊次", "期別") and not each.parent and each.column.distinct > 1
    ]
    # Another form of the title would come before the fallback for rows with no volume.
    is_a_set = guess.column.distinct < guess.column.given * 0.7 and not guesses.of("title")[1:]
    if is_a_set and volumes and all(e.field.fits_a_template for e in (guess, volumes[0])):
        whole = f"{guess.field.placeholder} {volumes[0].field.placeholder}"
        return [{"element": "title", "template": whole}, rule | {"fallback": True}]
    return [rule]


def _stand_ins(title: Guess, guesses: Guesses) -> list[Table]:
    """Other names, and for a specimen its genus and then its family."""
    others = [each for each in guesses.of("title") if each is not title]
    others = [e for e in others if e.parent == title.parent and e.field.named.rank != QUALIFIED]
    others.sort(key=lambda each: each.field.named.rank == VARIANT)
    if title.column.given == title.field.catalogue.rows or title.role != "title":
        others = []
    if title.heading.has("學名"):
        ranks = [each for each in guesses if each.role == "subject"]
        others += [each for rank in ("屬", "科") for each in ranks if each.heading.has(rank)]
    public = (each for each in others if not each.name.endswith(("姓名", "氏名")))
    return [{"element": "title", "field": each.name, "fallback": True} for each in public]


def _captions(title: Guess, guesses: Guesses) -> list[Table]:
    is_guarded = bool(sensitive.conditions(guesses))
    captions = [e for e in guesses.of("description") if "caption" in e.findings and e is not title]
    rule = {"element": "title", "extract": FIRST_SENTENCE, "fallback": True}
    return [] if is_guarded else [rule | {"field": each.name} for each in captions[:1]]
