"""Reads a term that has Han characters in it."""

import re
from collections.abc import Callable
from itertools import groupby
from unicodedata import normalize

from catalog.derived.periods.timeline import period_called
from catalog.search.query import latin
from catalog.search.query import meanings as points
from catalog.search.query.meanings import AllOf, AnyOf, Meaning
from catalog.search.query.segmentation import (
    FILLERS,
    Tokens,
    as_whole_word,
    is_count,
    is_unknown,
    words_of,
)
from catalog.search.query.senses import Senses, either
from catalog.search.vocabulary import shipped
from catalog.search.vocabulary.lexicon import dictionary
from catalog.text.folding import fold
from catalog.text.highlighting import marked
from catalog.text.numerals import respelt
from catalog.text.readings import near_readings
from catalog.text.tokens import PAUSE, Phrase, is_word, tokens_of

_JOINING = frozenset([PAUSE, *fold("和與跟及之在")])
_OF_TIME = frozenset(fold("年間 時期 時代 期間 朝").split())
_YEAR = re.compile(
    fold("(?:西元|公元|民國|明治|大正|昭和)?[0-9〇○零一二三四五六七八九十]+(?:年代?|世紀)")
)

# With this many matches, the typed spelling is taken to be right.
_ENOUGH_MATCHES = 3
_LONGEST_SLIP = 10
_SPELLINGS_TRIED = 2


class HanTerm:
    def __init__(self, text: str, senses: Senses) -> None:
        self._text, self._senses, self._lexicon = text, senses, senses.lexicon

    def meaning(self, tokens: Tokens, is_ranked: bool) -> Meaning:
        typed, key = self._senses.as_typed(tokens), "".join(tokens)
        is_short_word = len(tokens) in (2, 3) and not any(map(is_word, tokens))
        is_known = self._lexicon.entry(key) or self._lexicon.is_word(key)
        if is_ranked and is_short_word and is_known and not period_called(key):
            typed = as_whole_word(typed, self._senses.evidence, is_name=self._lexicon.is_name(key))
        # 清 by itself is the dynasty, but 金 may as well be gold.
        is_dynasty = len(tokens) == 1 and not self._lexicon.entry(key)
        return either([typed, *self._beyond(tokens, is_period=is_dynasty)])

    def _beyond(self, tokens: Tokens, *, is_period: bool = False) -> list[Meaning]:
        """The meanings of the tokens other than their literal text."""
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
            # Neighbouring characters that make no known word are likely a name: 李奇茂.
            return _runs_joined(words, lambda word: is_unknown(word, self._lexicon))
        # A single word comes apart only as a material and an object: 銅鏡, but not 明信片 or 金門.
        entry = self._lexicon.entry(_key(tokens))
        stays_whole = self._lexicon.is_name(_key(tokens)) or (entry and entry.narrower)
        for cut in () if stays_whole else range(1, len(tokens)):
            if [self._kind(tokens[:cut]), self._kind(tokens[cut:])] == ["material", "object"]:
                return [tokens[:cut], tokens[cut:]]
        return words

    def _corrected(self, tokens: Tokens, words: list[Tokens], is_understood: bool) -> list[Meaning]:
        """The meanings of a spelling that sounds the same, if the typed one looks like a slip."""
        # In 清代鼻煙湖, the slip is looked for once 清代 has been taken off.
        if self._chunks(words)[1:]:
            return []
        typed, senses = self._typed(tokens), self._senses
        # 玉杯 makes sense as it is. So does 鼻煙湖, but a known term of its length sounds the same.
        if is_understood and len(tokens) < 3:
            return []
        if not (better := _sound_alike(tokens, senses, only_known=is_understood)):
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
        """The meaning of a term as several words that must all match."""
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
        if len(tokens) == 1 and period_called(key) and not may_be_period:
            # The 金 of 描金 and the 明 of 王明.
            entry = self._lexicon.entry(key)
            others = self._senses.of_entry(entry, self._typed(tokens)) if entry else []
        else:
            # 金 opens 金碗 as a material, and 太平 opens 太平天國 as a word.
            is_period = may_be_period and not self._lexicon.entry(key)
            others = self._beyond(tokens, is_period=is_period)
        return either([self._senses.as_typed(tokens, is_part=True), *others])

    def _chunks(self, words: list[Tokens]) -> list[Tokens]:
        """Leaves each period, place, person or filler alone, and joins the words between them."""
        return _runs_joined(words, lambda word: not self._is_setting(word, words))

    def _is_setting(self, word: Tokens, words: list[Tokens]) -> bool:
        period = period_called(_key(word))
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
            return period_called(_key(words[place - 1])) is not None
        # Between two known words. Elsewhere it may be part of a name: 王之渙.
        beside = (words[place - 1], *words[place + 1 : place + 2])
        is_between = len(beside) == 2 and not any(is_unknown(w, self._lexicon) for w in beside)
        return key in _JOINING and is_between

    def _is_a_term(self, word: Tokens) -> bool:
        key = "".join(word)
        is_plain = key in FILLERS or key in _JOINING or key in _OF_TIME or is_count(word)
        is_latin = len(word) == 1 and is_word(key)
        return is_plain or is_latin or bool(self._lexicon.entry(key) or period_called(key))

    def _kind(self, word: Tokens) -> str:
        entry = self._lexicon.entry(_key(word))
        return entry.kind if entry else ""

    def _with_other_numerals(self, typed: str) -> list[Meaning]:
        others = respelt(normalize("NFKC", typed))
        self._senses.note(typed, "spelling", others)
        return list(self._senses.inferred(others, points.RESPELT))

    def _typed(self, tokens: Tokens) -> str:
        """The stretch of the typed text that gave these tokens."""
        pieces = marked(self._text, [Phrase(tokens)]) if tokens[0] != PAUSE else ()
        return next((piece.text for piece in pieces if piece.marked), _key(tokens))


def _runs_joined(words: list[Tokens], joins: Callable[[Tokens], bool]) -> list[Tokens]:
    """Makes one word of each run of neighbouring words that pass the test."""
    joined: list[Tokens] = []
    for is_joined, run in groupby(words, joins):
        apart = list(run)
        joined += [sum(apart, ())] if is_joined else apart
    return joined


def _key(tokens: Tokens) -> str:
    return "".join(token for token in tokens if token != PAUSE)


def _sound_alike(tokens: Tokens, senses: Senses, *, only_known: bool) -> str:
    """A spelling that sounds like the typed one and is commoner in the catalogue, if any."""
    is_word = senses.lexicon.is_word("".join(tokens))
    # Most words of two characters sound like some other. 手機 is no slip for 手蹟.
    readings = near_readings(tokens) if 2 + is_word <= len(tokens) <= _LONGEST_SLIP else []
    if not readings:
        return ""
    evidence, element = senses.evidence, senses.element
    known = [
        *(term for each in readings for term in shipped.terms_by_sound().get(each, ())),
        *(word for each in readings for word in dictionary().sounding(each)),
    ]
    if only_known and not _close(tokens, known):
        return ""
    typed = evidence.count(Phrase(tokens, element=element))
    # A real word that finds something is no slip, however rare it is.
    if typed >= (1 if is_word else _ENOUGH_MATCHES):
        return ""
    candidates = known if only_known else [*evidence.spellings(readings), *known]
    for spelling in _close(tokens, candidates)[:_SPELLINGS_TRIED]:
        if evidence.count(Phrase(tokens_of(spelling), element=element)) > typed:
            return spelling
    return ""


def _close(typed: Tokens, spellings: list[str]) -> list[str]:
    """Spellings that change at most half the characters, closest first: not 肥雞 for 飛機."""
    changes = {
        spelling: sum(one != two for one, two in zip(typed, tokens_of(spelling), strict=False))
        for spelling in spellings
    }
    close = [each for each, changed in changes.items() if 0 < changed <= (len(typed) + 1) // 2]
    return sorted(close, key=changes.__getitem__)
