"""The broad search: what a query means, beside what it says. See docs/broad-search.md.

Each term becomes a tree of `meanings`, which `chinese` and `latin` work out from the vocabulary's
`senses`, and from `evidence` of what the catalogue has. `dropping` says which words may go.
"""

import re
from collections.abc import Collection, Iterator, Sequence
from itertools import groupby, takewhile
from typing import TypeGuard

from catalog.derived.patterns import HAN
from catalog.search.clauses import Clause, Combined, DisMax, PhraseQuery
from catalog.search.documents.schema import IDENTIFIERS, identifier_tokens
from catalog.search.query import chinese, dropping, english, latin
from catalog.search.query import meanings as points
from catalog.search.query.cues import ASKS
from catalog.search.query.evidence import Evidence
from catalog.search.query.exact import exactly, excluded, without_voicing
from catalog.search.query.meanings import (
    AllOf,
    AnyOf,
    Fact,
    Meaning,
    Word,
    Words,
    clause_of,
    either,
    marks_of,
    words_of,
)
from catalog.search.query.senses import MOST_FOR_A_QUERY, Senses
from catalog.search.query.size import parts_of
from catalog.search.query.syntax import Bracket, Group, Groups, Term, is_unwanted, terms_of
from catalog.search.results import Reading
from catalog.search.vocabulary.lexicon import Lexicon
from catalog.text.tokens import PAUSE, Phrase, is_word, tokens_of

# A longer query is a quotation, and is searched for as it stands.
MOST_TOKENS = 40
MOST_TERMS = 10
# A question may be so many times as long, if no more than MOST_WORDS carry its meaning.
_TIMES_FOR_A_QUESTION = 3
MOST_WORDS = 14
_LONGEST_OPENING = 4

_HAN_RUN = re.compile(f"{HAN}+")
_ENDS_IN_A_NUMBER = re.compile(r"\d[a-z]{0,2}$", re.IGNORECASE)
# A prefix with fewer digits would match too many identifiers.
_LONG_START = re.compile(r"\d{3}$")
# How many zeros may follow a number. Fewer would make another number of the same series.
_SUFFIXES = range(4, 10)


def can_interpret(groups: Groups) -> bool:
    terms = list(terms_of(groups))
    keys = ["".join(term.phrase.tokens) for term in terms]
    is_asked = ASKS.search(" ".join(keys)) or english.opening_length(
        [each.replace(PAUSE, "") for each in keys]
    )
    times = _TIMES_FOR_A_QUESTION if is_asked else 1
    length = sum(len(term.phrase.tokens) for term in terms)
    is_short = len(terms) <= MOST_TERMS * times and length <= MOST_TOKENS * times
    return is_short and any(map(_is_plain, terms))


class Interpretation:
    """A query as it was read. Quoted, starred and negated terms stay exact."""

    def __init__(self, groups: Groups, typed: str, evidence: Evidence, *, is_ranked: bool) -> None:
        plain = [term.phrase for term in terms_of(groups) if _is_plain(term)]
        tokens = [token for phrase in plain for token in phrase.tokens if token != PAUSE]
        lexicon = Lexicon(tokens, evidence.names_among(_possible_names(plain)))
        self._typed, self._is_ranked = typed, is_ranked
        self._senses = Senses(lexicon, evidence, left=int(MOST_FOR_A_QUERY * evidence.share))
        self._unwanted = tuple(excluded(group[0]) for group in groups if is_unwanted(group))
        wanted = [group for group in groups if not is_unwanted(group)]
        # Beside another term, a chance run is rare, and not worth a search for it.
        meanings = _all_meanings(wanted, self._senses, is_ranked and len(wanted) == 1)
        self._meaning = AllOf(tuple(meanings), len(wanted))

    @property
    def has_too_many_words(self) -> bool:
        return len([*words_of(self._meaning)]) > MOST_WORDS

    @property
    def fits(self) -> bool:
        """Whether an engine will take it."""
        return (
            self._senses.evidence.room_beside(
                Combined((clause_of(self._meaning),), (), self._unwanted)
            )
            >= 0
        )

    @property
    def outranks_its_title(self) -> bool:
        """Whether the query is one work or maker, whose own records go before one of that title."""
        kinds = [word.kind for word in words_of(self._meaning)]
        if kinds in (["person"], ["name"]):
            return bool(self._senses.evidence.makers_called(self._typed))
        return kinds == ["work"]

    @property
    def may_be_misspelt(self) -> bool:
        """Whether it has a Latin word that no dictionary knows."""
        return any(not word.kind and word.typed.isascii() for word in words_of(self._meaning))

    def unanswered(self) -> tuple[Word, ...]:
        """The words to leave out at once, since all of them together find almost nothing."""
        return dropping.unanswered(self._meaning, self._senses.lexicon, self._senses.evidence)

    def choices(self, but: Collection[str]) -> Iterator[tuple[Word, ...]]:
        """The words to leave out if nothing is found, in the order in which to try."""
        spare = dropping.spare_words(self._meaning, self._senses.lexicon)
        return dropping.choices([word for word in spare if word.kind not in but])

    def without(self, dropped: Sequence[Word]) -> tuple[Clause, tuple[Phrase, ...], Reading]:
        """The clause that needs all the other words, its highlights, and its notes."""
        senses = self._senses
        scale = 1 / self._meaning.share if dropped else 1
        needed = clause_of(dropping.without(self._meaning, dropped), scale)
        bonuses: list[Clause] = []
        if dropped and self._is_ranked:
            room = senses.evidence.room_beside(needed)
            for bonus in dropping.bonuses(self._meaning, dropped, senses.lexicon, senses.evidence):
                if (parts := parts_of(bonus)) <= room:
                    bonuses, room = [*bonuses, bonus], room - parts
        meant = self._typed
        for slip, spelling in senses.corrections.items():
            meant = meant.replace(slip, spelling)
        left_out = tuple(word.typed for word in words_of(self._meaning) if word in dropped)
        notes = tuple(note for note in senses.notes if note.typed not in left_out)
        return (
            Combined((needed,), tuple(bonuses), self._unwanted),
            tuple(dict.fromkeys(marks_of(self._meaning))),
            Reading(notes, meant if meant != self._typed else "", left_out),
        )


def _possible_names(phrases: Sequence[Phrase]) -> Iterator[str]:
    """Each run of two to six Han characters, and of two or three Latin words."""
    for run in _HAN_RUN.findall(" ".join(phrase.spelling for phrase in phrases)):
        yield from (run[n : n + size] for size in range(2, 7) for n in range(len(run) - size + 1))
    words = [phrase.spelling for phrase in phrases]
    runs = (words[n : n + size] for size in (2, 3) for n in range(len(words) - size + 1))
    yield from (" ".join(run) for run in runs if all(map(is_word, tokens_of("".join(run)))))


def _all_meanings(groups: Sequence[Group], senses: Senses, is_ranked: bool) -> list[Meaning]:
    """What a record needs to match these groups: of the query, or of one of its brackets."""
    meanings = list(_meanings(groups, senses, is_ranked)) or [
        # Nothing but 的, or "the".
        Words(term.phrase)
        for term in terms_of(tuple(groups))
    ]
    return _or_one_identifier(meanings, groups)


def _meanings(groups: Sequence[Group], senses: Senses, is_ranked: bool) -> Iterator[Meaning]:
    groups = groups[_opening_length(groups, senses) :]
    senses.expect(sum(_element_of_latin(group) is None for group in groups))
    for element, run in groupby(groups, _element_of_latin):
        if element is not None:
            senses.element = element
            words = latin.meanings([term.phrase.spelling for term in terms_of(tuple(run))], senses)
            yield from (Word("", each, "operator") if element else each for each in words)
            continue
        for first, *others in run:
            senses.next_word()
            if others or not _is_plain(first) or first.phrase.element:
                found = [_of_operand(each, senses, is_ranked) for each in (first, *others)]
                is_quoted = isinstance(first, Term) and not (others or first.phrase.element)
                yield Word("", either(found), "" if is_quoted else "operator", is_firm=True)
            elif not chinese.says_nothing(first.phrase, senses.lexicon):
                yield _of_operand(first, senses, is_ranked)


def _opening_length(groups: Sequence[Group], senses: Senses) -> int:
    """How many terms only open a question, though each alone may be a word: 我 想 找."""
    opening = list(takewhile(lambda group: not group[1:] and _is_plain(group[0]), groups[:-1]))
    for length in range(min(len(opening), _LONGEST_OPENING), 1, -1):
        tokens = tuple(
            each for term in terms_of(tuple(opening[:length])) for each in term.phrase.tokens
        )
        if not any(map(is_word, tokens)) and chinese.says_nothing(Phrase(tokens), senses.lexicon):
            return length
    return 0


def _or_one_identifier(meanings: list[Meaning], groups: Sequence[Group]) -> list[Meaning]:
    """Adds the reading of all the terms as one accession number typed with spaces: 故書 1037."""
    terms = [term for term, *others in groups if not others and _is_plain(term)]
    if len(terms) == len(groups) > 1 and all(map(_may_be_identifier, terms)):
        numbers = _as_identifier(" ".join(term.phrase.spelling for term in terms))
        return [AnyOf((AllOf(tuple(meanings)), *numbers))] if numbers else meanings
    return meanings


def _of_operand(term: Term | Bracket, senses: Senses, is_ranked: bool) -> Meaning:
    if term.negated:
        return Fact(Combined(must_not=(excluded(term),)), 0)
    if isinstance(term, Bracket):
        return AllOf(tuple(_all_meanings(term.groups, senses, is_ranked=False)))
    phrase = term.phrase
    senses.element, senses.role = phrase.element, "thing"
    if phrase.match == "number":
        return Fact(exactly(phrase), points.TITLE, (phrase,))
    if term.strict:
        return Words(phrase)
    found: Meaning
    if all(map(is_word, phrase.tokens)):
        found = latin.word_meaning(phrase.spelling, senses)
    else:
        found = chinese.HanTerm(phrase, senses).meaning(is_ranked)
        if phrase.tokens[2:] and (old := without_voicing(phrase)):
            found = AnyOf((found, AnyOf((Words(old),), points.RESPELT)))
    if _may_be_identifier(term) and (numbers := _as_identifier(phrase.spelling)):
        return Word(phrase.spelling, AnyOf((found, *numbers)), is_firm=True)
    return found


def _may_be_identifier(term: Term) -> bool:
    return term.phrase.element in ("", "identifier")


def _element_of_latin(group: Group) -> str | None:
    """The element of a group that is one plain Latin word, or None for any other group."""
    term = group[0]
    if group[1:] or not _is_plain(term) or not all(map(is_word, term.phrase.tokens)):
        return None
    # A number such as PR-291 stands by itself.
    return None if _as_identifier(term.phrase.spelling) else term.phrase.element


def _is_plain(term: Term | Bracket) -> TypeGuard[Term]:
    return isinstance(term, Term) and not (term.negated or term.strict)


def _as_identifier(text: str) -> list[Meaning]:
    """Reads text as an accession number, typed with other punctuation or without its zeros.

    It has no such meaning unless it ends in a number that something comes before.
    """
    loose = identifier_tokens(text)
    if not any(map(str.isdigit, loose[1:])) or not _ENDS_IN_A_NUMBER.search(text):
        return []
    whole = PhraseQuery((IDENTIFIERS,), loose)
    marks = (Phrase(loose, "loose", "identifier"),)
    found: list[Meaning] = [Fact(whole, points.TITLE * points.RESPELT, marks)]
    if _LONG_START.search(text):
        # The number may run on into a suffix of zeros: 故扇985 for 故扇00098500000.
        *head, number = loose
        padded = (PhraseQuery((IDENTIFIERS,), (*head, number + "0" * n)) for n in _SUFFIXES)
        found.append(Fact(DisMax(tuple(padded)), points.TITLE * points.EQUIVALENT))
        # 故銅0023 is also the start of 故銅002378.
        tokens = tuple(token for token in tokens_of(text) if token != PAUSE)
        start = PhraseQuery(("identifier",), tokens, prefix=True)
        # Zeros that were typed say where the digits stand.
        is_padded = re.search(r"(?<!\d)0\d*$", text) is not None
        worth = points.TITLE * (points.PARTS if is_padded else points.NARROWER)
        found.append(Fact(start, worth, (Phrase(tokens, "prefix", "identifier"),)))
    return found
