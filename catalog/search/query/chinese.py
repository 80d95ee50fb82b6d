"""Reads a term that has Han characters in it: as one word, or as the best of its readings."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import takewhile
from unicodedata import normalize

from catalog.derived.periods.timeline import period_called
from catalog.search.query import latin
from catalog.search.query import meanings as points
from catalog.search.query.accidents import as_whole_word, outside_other_words
from catalog.search.query.connecting import connected
from catalog.search.query.meanings import AllOf, AnyOf, Meaning, Word, either, named_clause
from catalog.search.query.segmentation import SETTINGS, Tokens, is_year, kind_of
from catalog.search.query.senses import Senses
from catalog.search.query.sentence import Part, Parts, readings
from catalog.search.query.slips import sound_alike
from catalog.search.vocabulary.lexicon import Lexicon
from catalog.text.folding import fold
from catalog.text.highlighting import marked
from catalog.text.numerals import respelt
from catalog.text.tokens import PAUSE, Phrase, is_word, tokens_of

# Single characters that describe a thing, and so are not a piece of some name.
_ADJECTIVES = frozenset(fold("老舊古新大小高矮長短圓方紅黃藍綠白黑紫"))


def says_nothing(phrase: Phrase, lexicon: Lexicon) -> bool:
    """Whether a term is only wording, such as 請問 or 的."""
    return _readings(phrase.tokens, lexicon)[:1] == [()]


class HanTerm:
    def __init__(self, phrase: Phrase, senses: Senses) -> None:
        self._text, self._tokens = phrase.spelling, phrase.tokens
        self._senses, self._lexicon = senses, senses.lexicon
        kind = kind_of(_unpaused(self._tokens), self._lexicon)
        self._whole = Part(self._tokens, kind, "thing")
        # Whether the reading in hand has cues. Without any, the term may be one unknown name.
        self._is_a_sentence = False

    def meaning(self, is_ranked: bool) -> Meaning:
        possible = list(takewhile(bool, _readings(self._tokens, self._lexicon)))
        if possible in ([], [(self._whole,)]):
            return self._chunk([self._whole], self._senses, is_ranked=is_ranked)
        whole, senses, parts = self._tokens, self._senses, possible[0]
        # 王羲之的字 is no name, and no slip for one.
        may_be_one = "的" not in whole and sum(len(part.tokens) for part in parts) >= len(whole) - 1
        if may_be_one and self._is_one_name(parts):
            return self._chunk([self._whole], senses, is_ranked=is_ranked)
        # A slip leaves a stray character, wherever the cuts around it fall: 北港朝天官.
        is_cut_badly = may_be_one and any(map(_is_stray, parts)) and [*_chunks(parts)][1:]
        if is_cut_badly and (meant := sound_alike(whole, senses, only_known=False)):
            found = [*self._as_written(whole, senses), *self._corrected(whole, meant, senses)]
            return Word(self._text, either(found))
        meaning, senses = self._best(possible, is_ranked)
        self._senses.adopt(senses)
        return meaning

    def _is_one_name(self, parts: Parts) -> bool:
        """Whether the catalogue has the term as it stands, and its best cut is a doubtful one."""
        is_short = len(self._tokens) <= 3 and sum(len(part.tokens) for part in parts) > 1
        is_doubtful = is_short or any(map(_is_stray, parts))
        if all(part.kind not in ("", "word", "verb") for part in parts) or not is_doubtful:
            return False
        return self._senses.evidence.count(self._phrase(self._tokens)) > 0

    def _best(self, possible: list[Parts], is_ranked: bool) -> tuple[Meaning, Senses]:
        """The first reading that finds something, or else the first whose thing is catalogued."""
        evidence, tried = self._senses.evidence, []
        for parts in possible:
            senses = self._senses.trial()
            meaning = self._read(parts, senses, is_ranked)
            if not possible[1:] or evidence.matches(named_clause(meaning)):
                return meaning, senses
            tried.append((meaning, senses))
        for meaning, senses in tried:
            things = (each for each in points.words_of(meaning) if each.role == "thing")
            if all(evidence.matches(points.clause_of(each)) for each in things):
                return meaning, senses
        return tried[0]

    def _read(self, parts: Parts, senses: Senses, is_ranked: bool) -> Meaning:
        if parts == (self._whole,):
            return self._chunk(parts, senses, is_ranked=is_ranked)
        senses.note(self._text, "parts", [self._typed(part.tokens) for part in parts])
        senses.expect(len(parts))
        chunks = list(_chunks(parts))
        self._is_a_sentence = sum(len(part.tokens) for part in parts) < len(self._tokens)
        found = [
            self._chunk(chunk, senses, is_ranked=is_ranked and not parts[1:]) for chunk in chunks
        ]
        if sum(len(part.tokens) for part in chunks[0]) == len(self._tokens):
            return found[0]
        senses.role = "thing"
        written = self._as_written(self._tokens, senses, is_respelt=not self._is_a_sentence)
        return AnyOf((*written, AllOf(tuple(connected(found, senses)), points.PARTS)))

    def _chunk(self, parts: Sequence[Part], senses: Senses, *, is_ranked: bool) -> Meaning:
        """Neighbouring words: as one run, as a slip for another run, or apart."""
        tokens = tuple(token for part in parts for token in part.tokens)
        is_understood = not any(not part.kind or _is_stray(part) for part in parts)
        # 玉杯 makes sense as it is. So does 鼻煙湖, but a known term of its length sounds the same.
        is_sure = self._lexicon.entry(_key(tokens)) or (is_understood and len(tokens) < 3)
        is_sure = is_sure or parts[0].kind in SETTINGS
        meant = "" if is_sure else sound_alike(tokens, senses, only_known=is_understood)
        senses.role = parts[-1].role
        corrected = self._corrected(tokens, meant, senses) if meant else []
        if parts[1:] and (is_understood or not meant):
            written = self._as_written(tokens, senses)
            apart = tuple(self._word(part, senses) for part in parts)
            return AnyOf((*written, *corrected, AllOf(apart, points.PARTS)))
        whole = parts[-1]._replace(tokens=tokens, is_alternative=parts[0].is_alternative)
        word = self._word(whole, senses, is_ranked=is_ranked)
        return replace(word, meaning=either([word.meaning, *corrected]))

    def _word(self, part: Part, senses: Senses, *, is_ranked: bool = False) -> Word:
        tokens, key, typed = part.tokens, _key(part.tokens), self._typed(part.tokens)
        senses.role = part.role
        senses.next_word()
        if len(tokens) == 1 and is_word(key):
            word = latin.word_meaning(typed, senses)
            return replace(word, role=part.role, is_alternative=part.is_alternative)
        is_piece = tokens != self._tokens
        written = senses.as_typed(tokens, is_piece=is_piece)
        if is_ranked and len(tokens) in (2, 3) and part.kind and not period_called(key):
            written = as_whole_word(written, senses.evidence, is_name=self._lexicon.is_name(key))
        # 清 is the dynasty where it opens a term, but not in 王清. 金 may as well be gold.
        is_period = (
            not self._lexicon.entry(key) and not part.is_joined and (is_piece or not key[1:])
        )
        found = [written, *senses.known(key, typed, is_period=is_period)]
        if len(tokens) == 1 and part.is_joined and not self._lexicon.entry(key):
            found = [written]
        found += self._with_other_numerals(tokens, senses)
        found += senses.of_years(typed) if is_year(key) else self._as_compound(part, senses)
        meaning = outside_other_words(either(found), senses.evidence)
        is_stray = _is_stray(part) and (part.is_joined or not self._is_a_sentence)
        is_firm = is_stray and not self._is_a_sentence
        return Word(typed, meaning, part.kind, part.role, is_firm, is_stray, part.is_alternative)

    def _as_compound(self, part: Part, senses: Senses) -> list[Meaning]:
        """A known word comes apart only as a material and an object: 銅鏡, but not 明信片."""
        tokens, entry = part.tokens, self._lexicon.entry(_key(part.tokens))
        if self._lexicon.is_name(_key(tokens)) or (
            entry and (entry.narrower or entry.kind == "work")
        ):
            return []
        for cut in range(1, len(tokens)):
            halves = tokens[:cut], tokens[cut:]
            if [kind_of(each, self._lexicon) for each in halves] == ["material", "object"]:
                senses.note(self._typed(tokens), "parts", map(self._typed, halves))
                material = Part(halves[0], "material", "material")
                thing = Part(halves[1], "object", part.role, is_joined=True)
                both = (self._word(each, senses).meaning for each in (material, thing))
                return [AllOf(tuple(both), points.PARTS)]
        return []

    def _as_written(
        self, tokens: Tokens, senses: Senses, *, is_respelt: bool = True
    ) -> list[Meaning]:
        others = self._with_other_numerals(tokens, senses) if is_respelt else []
        return [senses.as_typed(tokens), *others]

    def _corrected(self, tokens: Tokens, meant: str, senses: Senses) -> list[Meaning]:
        senses.corrections[self._typed(tokens)] = meant
        spelt = tokens_of(meant)
        return [AnyOf((senses.as_typed(spelt), *senses.known(_key(spelt), meant)), points.RESPELT)]

    def _with_other_numerals(self, tokens: Tokens, senses: Senses) -> list[Meaning]:
        if len(tokens) == 1 or self._lexicon.is_name(_key(tokens)):
            return []
        others = respelt(normalize("NFKC", typed := self._typed(tokens)))
        senses.note(typed, "spelling", others)
        return list(senses.inferred(others, points.RESPELT))

    def _phrase(self, tokens: Tokens) -> Phrase:
        return Phrase(tokens, element=self._senses.element)

    def _typed(self, tokens: Tokens) -> str:
        """The stretch of the typed text that gave these tokens."""
        pieces = marked(self._text, [Phrase(tokens)])
        return next((piece.text for piece in pieces if piece.marked), _key(tokens))


def _readings(tokens: Tokens, lexicon: Lexicon) -> list[Parts]:
    """None for a term that the vocabulary knows whole."""
    is_known = lexicon.entry(_key(tokens)) or kind_of(_unpaused(tokens), lexicon) == "period"
    return [] if is_known else readings(tokens, lexicon)


def _chunks(parts: Parts) -> Iterator[list[Part]]:
    """Leaves each period, place or person alone, and groups the neighbours between them."""
    chunk = [parts[0]]
    for place, part in enumerate(parts[1:], 1):
        # In 青花碗或盤 the choice is of one word, but in 青花碗或粉彩盤 of two.
        other, *after = parts[place + 1 : place + 3] or [part]
        is_a_choice = other.is_alternative and not any(each.is_joined for each in after)
        is_apart = _is_setting(part) or _is_setting(chunk[-1]) or is_a_choice
        if (
            part.is_joined
            and not is_apart
            and (part.role == "unwanted") == (chunk[-1].role == "unwanted")
        ):
            chunk.append(part)
        else:
            yield chunk
            chunk = [part]
    yield chunk


def _is_setting(part: Part) -> bool:
    return part.kind in SETTINGS and part.kind != "number" and len(part.tokens) > 1


def _is_stray(part: Part) -> bool:
    """Whether it is one character that means nothing by itself, and may be a piece of a name."""
    is_joined_dynasty = part.kind == "period" and part.is_joined
    is_unknown = not part.kind and part.tokens[0] not in _ADJECTIVES
    return len(part.tokens) == 1 and (is_unknown or is_joined_dynasty)


def _unpaused(tokens: Tokens) -> Tokens:
    return tuple(token for token in tokens if token != PAUSE)


def _key(tokens: Tokens) -> str:
    return "".join(_unpaused(tokens))
