"""Reads a term that has Han characters in it."""

import re
from itertools import groupby
from unicodedata import normalize

from catalog.search.query.broad import latin
from catalog.search.query.broad import meanings as points
from catalog.search.query.broad.meanings import AllOf, AnyOf, Meaning
from catalog.search.query.broad.segmentation import (
    FILLERS,
    Tokens,
    is_count,
    is_unknown,
    with_unknown_joined,
    words_of,
)
from catalog.search.query.broad.senses import Senses, either
from catalog.search.query.broad.sound_alikes import sound_alike
from catalog.search.query.broad.whole_words import as_whole_word
from catalog.text import Phrase, fold, marked, tokens_of
from catalog.text.spellings.numbers import respelt
from catalog.text.tokens import PAUSE, is_word

_JOINING = frozenset([PAUSE, *fold("和與跟及之在")])
_OF_TIME = frozenset(fold("年間 時期 時代 期間 朝").split())
_YEAR = re.compile(
    fold("(?:西元|公元|民國|明治|大正|昭和)?[0-9〇○零一二三四五六七八九十]+(?:年代?|世紀)")
)


def meaning(phrase: Phrase, senses: Senses, *, is_ranked: bool) -> Meaning:
    return _Term(phrase.spelling, senses).whole(phrase.tokens, is_ranked)


class _Term:
    def __init__(self, text: str, senses: Senses) -> None:
        self._text, self._senses, self._lexicon = text, senses, senses.lexicon

    def whole(self, tokens: Tokens, is_ranked: bool) -> Meaning:
        typed, key = self._senses.as_typed(tokens), "".join(tokens)
        is_short_word = len(tokens) in (2, 3) and not any(map(is_word, tokens))
        is_known = self._lexicon.entry(key) or self._lexicon.is_word(key)
        if is_ranked and is_short_word and is_known and not self._lexicon.period(key):
            typed = as_whole_word(typed, self._senses.evidence, is_name=self._lexicon.is_name(key))
        # 清 by itself is the dynasty, but 金 may as well be gold.
        is_dynasty = len(tokens) == 1 and not self._lexicon.entry(key)
        return either([typed, *self._beyond(tokens, is_period=is_dynasty)])

    def _beyond(self, tokens: Tokens, *, is_period: bool = False) -> list[Meaning]:
        """All that the tokens may mean, other than themselves."""
        senses, key, typed = self._senses, _key(tokens), self._typed(tokens)
        found = senses.known(key, typed, is_period=is_period)
        is_known = bool(found or self._lexicon.entry(key))
        if len(tokens) > 1 and not self._lexicon.is_name(key):
            found += self._with_other_numerals(typed)
        if _YEAR.fullmatch(key):
            return found + senses.of_years(typed)
        words = self._words(tokens, is_known)
        is_understood = len(words) > 1 and all(map(self._is_a_term, words))
        corrected = [] if is_known else self._corrected(tokens, words, is_understood)
        if words[1:] and (is_understood or (not corrected and self._may_split(tokens, words))):
            found += self._parts(typed, words)
        return found + corrected

    def _words(self, tokens: Tokens, is_known: bool) -> list[Tokens]:
        words = [tokens] if is_known else words_of(tokens, self._lexicon)
        if len(words) > 1:
            return with_unknown_joined(words, self._lexicon)
        # A single word comes apart only as a material and an object: 銅鏡, but not 明信片 or 金門.
        entry = self._lexicon.entry(_key(tokens))
        stays_whole = self._lexicon.is_name(_key(tokens)) or (entry and entry.narrower)
        for cut in () if stays_whole else range(1, len(tokens)):
            if [self._kind(tokens[:cut]), self._kind(tokens[cut:])] == ["material", "object"]:
                return [tokens[:cut], tokens[cut:]]
        return words

    def _corrected(self, tokens: Tokens, words: list[Tokens], is_understood: bool) -> list[Meaning]:
        # In 清代鼻煙湖, the slip is looked for once 清代 has been taken off.
        if self._chunks(words)[1:]:
            return []
        typed, senses = self._typed(tokens), self._senses
        # 玉杯 makes sense as it is. So does 鼻煙湖, but a known term of its length sounds the same.
        if is_understood and len(tokens) < 3:
            return []
        if not (better := sound_alike(tokens, senses, only_known=is_understood)):
            return []
        senses.corrections[typed] = better
        spelt = tokens_of(better)
        meanings = (senses.as_typed(spelt), *senses.known(_key(spelt), better))
        return [AnyOf(meanings, points.RESPELT)]

    def _may_split(self, tokens: Tokens, words: list[Tokens]) -> bool:
        """A cut that leaves a stray character is trusted only if the catalogue lacks the whole."""
        if len(tokens) <= 3 or any(len(word) == 1 and not self._is_a_term(word) for word in words):
            return not self._senses.evidence.count(Phrase(tokens, element=self._senses.element))
        return True

    def _parts(self, typed: str, words: list[Tokens]) -> list[Meaning]:
        chunks = self._chunks(words)
        parts = chunks if chunks[1:] else words
        wanted = [
            (part, _key(following) in _OF_TIME or (not place and bool(following)))
            for place, (part, following) in enumerate(zip(parts, [*parts[1:], ()], strict=True))
            if not self._is_filler(part, words)
        ]
        if not wanted or not self._senses.may_add(len(wanted)):
            return []
        self._senses.note(typed, "parts", [self._typed(part) for part, _ in wanted])
        return [AllOf(tuple(self._part(*each) for each in wanted), points.PARTS)]

    def _part(self, tokens: Tokens, may_be_period: bool) -> Meaning:
        if len(tokens) == 1 and is_word(tokens[0]):
            return latin.word_meaning(self._typed(tokens), self._senses)
        key = _key(tokens)
        if len(tokens) == 1 and self._lexicon.period(key) and not may_be_period:
            # The 金 of 描金 and the 明 of 王明.
            entry = self._lexicon.entry(key)
            others = self._senses.of_entry(entry, self._typed(tokens)) if entry else []
        else:
            # 金 opens 金碗 as a material, and 太平 opens 太平天國 as a word.
            is_period = may_be_period and not self._lexicon.entry(key)
            others = self._beyond(tokens, is_period=is_period)
        return either([self._senses.as_typed(tokens, is_part=True), *others])

    def _chunks(self, words: list[Tokens]) -> list[Tokens]:
        """The words that say when, where or by whom, each apart, and the runs between them."""
        chunks: list[Tokens] = []
        for is_setting, run in groupby(words, lambda word: self._is_setting(word, words)):
            apart = list(run)
            chunks += apart if is_setting else [sum(apart, ())]
        return chunks

    def _is_setting(self, word: Tokens, words: list[Tokens]) -> bool:
        period = self._lexicon.period(_key(word))
        is_named = self._kind(word) in ("person", "place")
        return is_named or bool(period and not period.is_wordlike) or self._is_filler(word, words)

    def _is_filler(self, word: Tokens, words: list[Tokens]) -> bool:
        key = "".join(word)
        if key in FILLERS or key == PAUSE:
            return True
        if word not in words[1:]:
            return False
        place = words.index(word, 1)
        if key in _OF_TIME:
            return self._lexicon.period(_key(words[place - 1])) is not None
        # Between two known words. Elsewhere it may be part of a name: 王之渙.
        beside = (words[place - 1], *words[place + 1 : place + 2])
        is_between = len(beside) == 2 and not any(is_unknown(w, self._lexicon) for w in beside)
        return key in _JOINING and is_between

    def _is_a_term(self, word: Tokens) -> bool:
        key = "".join(word)
        is_plain = key in FILLERS or key in _JOINING or key in _OF_TIME or is_count(word)
        is_latin = len(word) == 1 and is_word(key)
        return is_plain or is_latin or bool(self._lexicon.entry(key) or self._lexicon.period(key))

    def _kind(self, word: Tokens) -> str:
        entry = self._lexicon.entry(_key(word))
        return entry.kind if entry else ""

    def _with_other_numerals(self, typed: str) -> list[Meaning]:
        others = respelt(normalize("NFKC", typed))
        self._senses.note(typed, "spelling", others)
        return list(self._senses.inferred(others, points.RESPELT))

    def _typed(self, tokens: Tokens) -> str:
        """The part of the term that gave these tokens."""
        pieces = marked(self._text, [Phrase(tokens)]) if tokens[0] != PAUSE else ()
        return next((piece.text for piece in pieces if piece.marked), _key(tokens))


def _key(tokens: Tokens) -> str:
    return "".join(token for token in tokens if token != PAUSE)
