"""What a draft asks a librarian, with real samples to choose from."""

from collections.abc import Iterator
from typing import NamedTuple

from django.utils.translation import gettext as _

from catalog.content import is_web_url
from importers.drafting.choices import Choices
from importers.drafting.draft import Draft, unknown_fields
from importers.drafting.guesses import Guess, in_turn
from importers.drafting.keys import Key
from importers.drafting.kinds import KINDS
from importers.drafting.signals import UNKNOWN
from importers.drafting.trial import examples

_MOST_OPTIONS = 5
_MOST_FIELDS = 100
# With the level, which is asked first and alone, that makes five.
_MOST_AT_ONCE = 4


class Option(NamedTuple):
    # The fields that it stands for, or else a word for it.
    value: tuple[Guess, ...] | str
    label: str
    examples: list[str] = []
    note: str = ""
    is_chosen: bool = False

    @property
    def address(self) -> str:
        """For the question about a picture: where to look at it."""
        return next(filter(is_web_url, self.examples), "") if self.value == "none" else ""


class Question(NamedTuple):
    name: str
    text: str
    help: str
    options: list[Option]


def open_questions(draft: Draft) -> list[Question]:
    """The questions that are in doubt and have no answer yet. An ordinary sheet has none."""
    if not (choices := draft.choices):
        return []
    if choices.profile.doubtful_levels:
        return [_level(choices)]
    answers, title = choices.answers, choices.title
    is_open = {
        "title": not (answers.title or (title and title.is_sure)),
        "key": not answers.key and bool(choices.key_doubt or _is_unread(choices.key)),
        "picture": bool(choices.picture_doubt),
        "fields": answers.public is None and bool(_unknown(draft)),
    }
    asked = {name for name in is_open if is_open[name]}
    # A wrong kind harms little, so it is not worth a page of its own.
    if 0 < len(asked) < _MOST_AT_ONCE and not choices.kind.is_sure:
        asked.add("kind")
    return [each for each in every_question(draft) if each.name in asked]


def every_question(draft: Draft) -> list[Question]:
    if not (choices := draft.choices):
        return []
    if choices.profile.doubtful_levels:
        return [_level(choices)]
    found = (_title(choices), _key(choices), _kind(choices), _picture(choices), _fields(draft))
    return [each for each in found if each.options]


def _is_unread(key: Key) -> bool:
    """Whether it is the number of something that is not recognised, which may be a person."""
    return any(each.role == UNKNOWN and each.field.is_legible for each in key.guesses)


def _level(choices: Choices) -> Question:
    options = [
        Option(each.record, each.record.strip("/") or _("The whole file"), each.titles, "", not at)
        for at, each in enumerate(choices.profile.doubtful_levels)
    ]
    help_text = _("The files have several levels. Each choice shows the titles that it would give.")
    return Question("record", _("Which of these is one record?"), help_text, options)


def _title(choices: Choices) -> Question:
    chosen = [choices.title] if choices.title else []
    titles = {each.guess: each for each in [*chosen, *choices.titles][::-1]}
    options = [
        Option(
            (guess,),
            guess.column.heading,
            title.examples,
            _lacking(title.untitled),
            is_chosen=title in chosen,
        )
        for guess, title in sorted(titles.items(), key=lambda e: (e[1] not in chosen, -e[1].score))
    ]
    help_text = _("It heads the record's page, and is what visitors search first.")
    return Question("title", _("Which is the title?"), help_text, options[:_MOST_OPTIONS])


def _lacking(share: float) -> str:
    said = _("About %(share)d%% of the rows have none.")
    return said % {"share": max(1, round(share * 100))} if share else ""


def _key(choices: Choices) -> Question:
    others = {each.guesses: each for each in reversed(choices.keys)}
    ranked = dict.fromkeys(each.guesses for each in choices.keys)
    keys = [choices.key, *(others[each] for each in ranked if each != choices.key.guesses)]
    options = [
        Option(key.guesses, key.words, key.examples(choices.profile), key.weakness, not at)
        for at, key in enumerate(keys[:_MOST_OPTIONS])
    ]
    help_text = _(
        "When the file is sent again, this tells which record each row is. It is public, and "
        "cannot be changed once records are published."
    )
    if choices.key.doubt:
        advice = _("If none will last, add a column of numbers to the file, and upload it again.")
        help_text = in_turn(help_text, advice)
    return Question("key", _("Which is each record's lasting number?"), help_text, options)


def _kind(choices: Choices) -> Question:
    stated = choices.kind.stated
    options = [
        Option(name, str(kind.label), is_chosen=name == choices.kind.name and not stated)
        for name, kind in KINDS.items()
    ]
    for field, _kinds in stated[:1]:
        said = _("As “%(field)s” says for each") % {"field": field.column.heading}
        options.insert(0, Option("", said, is_chosen=True))
    help_text = _("It gives the records their type, and their place among the site's themes.")
    return Question("kind", _("What kind of thing are these?"), help_text, options)


def _picture(choices: Choices) -> Question:
    text, options, help_text = _("Is this a real picture of these records?"), [], ""
    if shared := choices.attachments.shared:
        is_own = bool(choices.answers.shares_a_picture)
        help_text = _("%(count)d rows have the same address in “%(field)s”.") % {
            "count": shared.rows,
            "field": shared.guess.column.heading,
        }
        options = [
            Option("none", _("No, it stands for no picture"), [shared.address], "", not is_own),
            Option("own", _("Yes, show it on those records"), is_chosen=is_own),
        ]
    return Question("picture", text, help_text, options)


def _fields(draft: Draft) -> Question:
    options = [
        Option((each,), each.column.heading, examples(each.column.real_values))
        for each in list(_offered(draft))[:_MOST_FIELDS]
    ]
    text = _("Which of these fields may be public?")
    return Question("fields", text, _("We did not recognise them, so they stay private."), options)


def _unknown(draft: Draft) -> list[Guess]:
    listed = set(unknown_fields(draft.document))
    return [each for each in draft.guesses if each.name in listed and each.column.given]


def _offered(draft: Draft) -> Iterator[Guess]:
    """The unknown fields, those that are private only for fear of a name, and any answered."""
    assert draft.choices
    answered, unknown = draft.choices.answers.public or {}, _unknown(draft)
    for guess in draft.guesses:
        is_feared = guess.role == "internal" and guess.reason.is_unsure and guess.column.given
        if guess in unknown or guess.name in answered or is_feared:
            yield guess
