"""Leaves out the words that the catalogue cannot answer, but never the thing wanted."""

from collections.abc import Collection, Iterator
from dataclasses import replace

from catalog.search.clauses import Clause, Combined, ConstantScore
from catalog.search.query.evidence import Evidence
from catalog.search.query.meanings import (
    ITSELF,
    MINOR,
    AllOf,
    AnyOf,
    Meaning,
    Word,
    Words,
    clause_of,
    named_clause,
    words_of,
)
from catalog.search.query.segmentation import PEOPLE, SETTINGS, THINGS
from catalog.search.query.settings import contradicting
from catalog.search.vocabulary.lexicon import Lexicon
from catalog.search.vocabulary.shipped import term_key
from catalog.text.folding import fold
from catalog.text.spellings import singulars

# So many matches, or fewer, are almost nothing.
ALMOST_NOTHING = 5
MOST_TRIES = 8
# How many times as many records must be silent on a period or place, or lack any other word.
_SILENT_TIMES, _LACKING_TIMES = 3, 5
# More than any match scores. No more than that, since a short title adds a share of the sum.
_DECISIVE = ITSELF + MINOR
# The kinds of word that go last. Any other goes before them.
_KEPT_LONGER = (
    "word",
    "period",
    "topic",
    "object",
    "material",
    "number",
    "place",
    "name",
    "person",
)
# The kinds of word that say what a picture or a book is like, and not what it is about.
_DESCRIBING = ("period", "material", "word", "verb")
_LONGEST_YEAR = 4

# What a visitor wants to know of a thing, and in what form.
_ASPECTS = frozenset(
    fold(
        "歷史 由來 來歷 起源 生平 故事 介紹 簡介 內容 意義 意思 特色 用途 功能 作者 年代 位置 地址 "
        "大小 尺寸 重量 材質 價格 價值 種類 做法 作法 時間 開放 資訊 訊息 例子 清單 "
        "history origin story meaning information detail fact example kind type list price"
    ).split()
)
_PICTURES = frozenset(fold("照片 相片 圖片 圖像 影像 photo photograph picture image").split())
_WRITINGS = frozenset(fold("書 書籍 文章 文獻 紀錄 記錄 book article document record").split())


def spare_words(meaning: Meaning, lexicon: Lexicon) -> list[Word]:
    """The words that may be left out, first those that say the least."""
    words = list(words_of(meaning))
    # Whoever types OR, a bracket or an element means every word.
    if not words or any(word.kind == "operator" for word in words):
        return []
    # A picture of a snuff bottle is a record of one.
    is_shown = any(_can_be_seen(word, lexicon) for word in words)
    asides = [w for w in words if _is_among(w, _ASPECTS) or (is_shown and _is_among(w, _PICTURES))]
    telling = [word for word in words if word not in asides] or words
    thing = max(reversed(telling), key=_likeness_to_a_thing)
    # A year is nothing without its reign, nor a character without the rest of its word.
    if thing.kind in ("period", "number"):
        return []
    if thing.is_stray:
        return [word for word in words[:-2] if word.kind == "period" and not word.is_firm]
    others = sorted((word for word in telling if word is not thing), key=_worth)
    # Without the work or the person, 毛公鼎的銘文 would find any inscription.
    kept = ("work",) if thing.kind in THINGS else (*THINGS, *PEOPLE)
    if _is_among(thing, _PICTURES | _WRITINGS) and others and others[-1].kind not in _DESCRIBING:
        # Nor will a photograph of anything else do.
        others = others[:-1]
    spare = (*asides, *others) if telling is not words else others
    return [word for word in spare if word in asides or not (_is_firm(word) or word.kind in kept)]


def choices(spare: list[Word]) -> Iterator[tuple[Word, ...]]:
    """What to leave out, in the order in which to try. The lesser words go first."""
    everything = 2 ** len(spare) - 1
    for chosen in dict.fromkeys([*range(1, min(everything, MOST_TRIES)), everything]):
        if chosen:
            yield tuple(word for place, word in enumerate(spare) if chosen >> place & 1)


def unanswered(meaning: Meaning, lexicon: Lexicon, evidence: Evidence) -> tuple[Word, ...]:
    """The words to leave out, if all the words together find nothing or almost nothing."""
    spare = spare_words(meaning, lexicon)
    if not spare or evidence.matches(named_clause(meaning)) > ALMOST_NOTHING:
        return ()
    whole = clause_of(meaning)
    if (found := evidence.matches(whole)) > ALMOST_NOTHING:
        return ()
    if is_in_a_document := evidence.matches(whole, in_documents=True) > found:
        # A document answers, but its mention of a period does not date the other records.
        spare = [each for each in spare if each.kind in ("period", "place")]
    dropped = [] if found or is_in_a_document else [*spare]
    if dropped and not evidence.matches(named_clause(without(meaning, dropped))):
        return ()
    # Takes back each word that leaves some record, those that say the most first.
    for word in reversed([*dropped]):
        others = [each for each in dropped if each is not word]
        if others and evidence.matches(named_clause(without(meaning, others))):
            dropped = others
    for word in spare:
        rest = without(meaning, dropped)
        if word not in dropped and _is_unanswered(word, rest, lexicon, evidence):
            dropped.append(word)
    return tuple(dropped)


def _is_unanswered(word: Word, meaning: Meaning, lexicon: Lexicon, evidence: Evidence) -> bool:
    """Whether the few records that have the word are no answer, since the others are silent on it.

    Two of 300 inkstones are of 宋, and that is the answer. But where no station has a date, the one
    dated photograph is not. Nor is a description that happens to have every word.
    """
    named = evidence.matches(named_clause(meaning))
    if named > ALMOST_NOTHING or (found := evidence.matches(clause_of(meaning))) > ALMOST_NOTHING:
        return False
    rest = named_clause(without(meaning, [word]))
    if contrary := contradicting(word, lexicon):
        silent = evidence.matches(Combined((rest,), must_not=(contrary,))) - named
        return silent >= _SILENT_TIMES * max(found, 1) and silent * 2 > evidence.matches(rest)
    if word.role == "use" or _is_among(word, _ASPECTS | _PICTURES):
        return evidence.matches(rest) > found
    if (named and word.kind != "verb") or word.kind in SETTINGS or _is_quoted(meaning, evidence):
        return False
    return evidence.matches(rest) >= _LACKING_TIMES * found


def _is_quoted(meaning: Meaning, evidence: Evidence) -> bool:
    """Whether some record has a whole sentence of the query as it was typed."""
    match meaning:
        case AllOf((AnyOf((Words() as whole, *_readings)),)):
            return evidence.count(whole.phrase) > 0
    return False


def without(meaning: Meaning, dropped: Collection[Word]) -> Meaning:
    """The meaning with these words no longer needed. With none left, a part needs nothing."""
    if not isinstance(meaning, AllOf | AnyOf):
        return meaning
    kept = (each for each in meaning.meanings if not _needs_only(each, dropped))
    return replace(meaning, meanings=tuple(without(each, dropped) for each in kept))


def bonuses(
    meaning: Meaning, dropped: Collection[Word], lexicon: Lexicon, evidence: Evidence
) -> Iterator[Clause]:
    """Ranks first a record that has a dropped word after all, and last one that contradicts it.

    A bonus is worked out for every match, so one that no record would earn is left out.
    """
    for word in dropped:
        if evidence.matches(clause_of(without(meaning, [w for w in dropped if w is not word]))):
            yield ConstantScore(_DECISIVE * 2, named_clause(word))
            yield ConstantScore(MINOR, clause_of(word))
        if (contrary := contradicting(word, lexicon)) and evidence.matches(contrary):
            yield ConstantScore(_DECISIVE, Combined(must_not=(contrary,)))


def _needs_only(meaning: Meaning, dropped: Collection[Word]) -> bool:
    words = list(words_of(meaning))
    return bool(words) and all(word in dropped for word in words)


def _is_among(word: Word, keys: frozenset[str]) -> bool:
    key = term_key(word.typed)
    return not keys.isdisjoint([key, *singulars(key)])


def _can_be_seen(word: Word, lexicon: Lexicon) -> bool:
    """Whether the word is an object, a work or a landmark, and no picture itself."""
    entry = lexicon.entry(term_key(word.typed)) if word.kind == "place" else None
    is_a_landmark = entry is not None and contradicting(word, lexicon) is None
    return is_a_landmark or (word.kind in THINGS and not _is_among(word, _PICTURES | _WRITINGS))


def _is_firm(word: Word) -> bool:
    """A long number names one record."""
    return word.is_firm or sum(map(str.isdigit, word.typed)) > _LONGEST_YEAR


def _likeness_to_a_thing(word: Word) -> tuple[bool, ...]:
    is_noun = word.kind not in (*SETTINGS, "verb") and word.role != "unwanted"
    is_thing = is_noun and word.role == "thing"
    return is_thing, word.role != "use", is_noun, word.kind in THINGS


def _worth(word: Word) -> tuple[int, int]:
    by_role = (word.role == "maker") - (word.role == "use")
    return by_role, _KEPT_LONGER.index(word.kind) if word.kind in _KEPT_LONGER else -1
