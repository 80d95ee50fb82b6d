"""Reads words in Latin letters: English, and romanised Mandarin or Taiwanese."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from catalog.derived.periods.timeline import period_called
from catalog.search.clauses import PhraseQuery
from catalog.search.documents.schema import APOSTROPHES, LATIN_NAMES, LATIN_REST, plain_words
from catalog.search.query import english
from catalog.search.query import meanings as points
from catalog.search.query.accidents import outside_other_words
from catalog.search.query.connecting import TURNING_ROLES, connected
from catalog.search.query.meanings import AllOf, AnyOf, Fact, Meaning, Role, Word, either
from catalog.search.query.segmentation import kind_of
from catalog.search.query.senses import Senses
from catalog.search.vocabulary import shipped
from catalog.search.vocabulary.lexicon import dictionary
from catalog.search.vocabulary.shipped import term_key
from catalog.text.numerals import respelt
from catalog.text.readings import Sounds, romanised_readings
from catalog.text.spellings import (
    has_taiwanese_marks,
    other_numbers,
    singulars,
    taiwanese_spellings,
)
from catalog.text.tokens import Phrase, tokens_of

_POSSESSIVE = re.compile(rf"(?<=\w)[{APOSTROPHES}]s$", re.IGNORECASE)
_YEARS = re.compile(r"\d{3}0[’']?s|\d\d?(?:st|nd|rd|th)[ -]century(?: BCE?)?", re.IGNORECASE)
_ORDINAL = re.compile(r"(\d+)(?:st|nd|rd|th)")
_NO_APOSTROPHES = str.maketrans("", "", APOSTROPHES)
_LONGEST_TERM = 6
_MOST_SPELLINGS = 3
# The share of a reading that goes below any mention.
_UNLIKELY = 0.4


def meanings(words: Sequence[str], senses: Senses) -> list[Meaning]:
    """Each term that the words make, taking the longest first: snuff bottle, Qing.

    What follows a preposition has a role, so in "fans with birds" the fans are the thing wanted.
    """
    found: list[Word] = []
    keys = [term_key(each) for each in words]
    start = asked = english.opening_length(keys)
    role: Role = "thing"
    senses.expect(len(words) - start)
    while start < len(words):
        senses.next_word()
        word, end = _longest_term(words, keys, start, role, senses)
        if not word and english.is_wording(keys[start:], is_asked=bool(asked), is_first=not found):
            role = english.role_after(keys[start:], role) if found else role
        else:
            senses.role = english.role_before(keys[end:], role)
            word = word or word_meaning(
                words[start], senses, may_be_period=end < len(words) or role in TURNING_ROLES
            )
            is_alternative = bool(found) and english.offers_a_choice(
                keys[start - 1], found[-1].kind, word.kind
            )
            found.append(replace(word, is_alternative=is_alternative))
        start = end
    needed = connected(found, senses)
    if any(word.role in TURNING_ROLES for word in found):
        # The words may be a title: "Life after 1945".
        typed = AllOf(tuple(senses.as_typed(tokens_of(word)) for word in words))
        return [AnyOf((typed, AllOf(tuple(needed))))]
    return needed


def _longest_term(
    words: Sequence[str], keys: Sequence[str], start: int, role: Role, senses: Senses
) -> tuple[Word | None, int]:
    """The term of several words that starts here, if any, and where the next word starts."""
    for end in range(min(len(words), start + _LONGEST_TERM), start + 1, -1):
        senses.role = english.role_before(keys[end:], role)
        if together := _in_chinese(words[start:end], senses):
            apart = AllOf(tuple(_as_written(word, senses) for word in words[start:end]))
            return _word(" ".join(words[start:end]), [apart, *together], senses), end
    return None, start + 1


def word_meaning(word: str, senses: Senses, *, may_be_period: bool = True) -> Word:
    """One word's meaning. It is a dynasty only before another: Song ceramics, but not a song."""
    found = [_as_written(word, senses), *_in_chinese([word], senses, may_be_period)]
    # Blue-green, if it is no one term.
    if not found[1:] and "-" in word and not taiwanese_spellings(word):
        pieces = [each for each in word.split("-") if each.isalpha() and len(each) > 2]
        if len(pieces) == word.count("-") + 1 and (parts := meanings(pieces, senses)):
            found.append(AllOf(tuple(parts), points.PARTS))
    return _word(word, found, senses)


def _word(typed: str, found: list[Meaning], senses: Senses) -> Word:
    key = term_key(typed)
    kinds = (kind_of((each,), senses.lexicon) for each in (key, *singulars(key)))
    is_dated = any(note.typed == typed and note.kind == "period" for note in senses.notes)
    kind = next((each for each in kinds if each != "word"), "word" if found[1:] else "")
    meaning = outside_other_words(either(found), senses.evidence)
    return Word(typed, meaning, "period" if is_dated else kind, senses.role)


def _as_written(word: str, senses: Senses) -> Meaning:
    """The word in Latin letters, in any of its spellings."""
    tokens, bare = tokens_of(word), _POSSESSIVE.sub("", word)
    plain = plain_words(bare)
    if not plain or any(each[0].isdigit() for each in tokens):
        numerals = _in_numerals(" ".join(tokens))
        senses.note(word, "spelling", numerals)
        return either([senses.as_typed(tokens), *senses.inferred(numerals, points.RESPELT)])
    key = "".join(plain)
    is_english = bool(senses.lexicon.entry(key) or dictionary().translations(key))
    is_other_language = is_english or (
        len(plain) == 1 and len(key) < 6 and romanised_readings(plain)
    )
    may_be_taiwanese = has_taiwanese_marks(bare) or not is_other_language
    romanised = taiwanese_spellings(bare) if may_be_taiwanese else []
    numbered = [] if romanised else other_numbers(plain[-1])
    forms = dict.fromkeys([plain, *romanised, *((*plain[:-1], each) for each in numbered)])
    others = [" ".join(each) for each in forms if each != tokens]
    senses.note(word, "spelling", others)
    found = [senses.as_typed(tokens), *senses.inferred(others, points.RESPELT)]
    # Tin is more likely the metal than the Taiwanese tin1.
    share = _UNLIKELY if is_english and not has_taiwanese_marks(bare) else 1
    toneless = tuple(_without_tones([plain, *romanised], senses))
    return either([*found, *[AnyOf(toneless, share)] * bool(toneless)])


def _in_numerals(word: str) -> list[str]:
    if ordinal := _ORDINAL.fullmatch(word):
        return [f"第{ordinal[1]}", *respelt(f"第{ordinal[1]}")]
    # A lone 三 or 一 is in too many titles.
    return respelt(word) if word.isdigit() and len(word) > 1 else []


def _without_tones(forms: Sequence[tuple[str, ...]], senses: Senses) -> Iterator[Meaning]:
    """Finds the forms in text that has tone digits or apostrophes: tai5-oan5, Ch'ing."""
    # Those fields do not tell one element from another.
    for tokens in () if senses.element else dict.fromkeys(forms):
        if senses.may_add():
            marks = (Phrase(tokens, "loose"),)
            for field, worth in ((LATIN_NAMES, points.TITLE), (LATIN_REST, points.MINOR)):
                yield Fact(PhraseQuery((field,), tokens), worth * points.RESPELT, marks)


def _in_chinese(words: Sequence[str], senses: Senses, may_be_period: bool = True) -> list[Meaning]:
    """What the words mean as one term: by our vocabulary, by their sound, or by the dictionary."""
    typed = " ".join(words)
    bare = _POSSESSIVE.sub("", typed)
    key = term_key(bare.translate(_NO_APOSTROPHES))
    if _YEARS.fullmatch(typed):
        return senses.of_years(typed)
    period = period_called(key)
    if period and (may_be_period or not (period.is_wordlike and senses.lexicon.entry(key))):
        return senses.known(key, typed)
    if entry := next(filter(None, map(senses.lexicon.entry, (key, *singulars(key)))), None):
        return senses.of_entry(entry, typed)
    if not key.isalpha() or english.FILLERS.intersection(map(term_key, (words[0], words[-1]))):
        return []
    translated = next(filter(None, map(dictionary().translations, (key, *singulars(key)))), [])
    romanised = _romanised(bare, senses, is_english=bool(translated))
    if not (terms := list(dict.fromkeys([*romanised, *translated]))):
        return []
    senses.note(typed, "also", terms)
    found: list[Meaning] = []
    for term in romanised:
        spelt = (senses.as_typed(tokens_of(term)), *senses.known(term_key(term), term))
        found.append(AnyOf(spelt, points.RESPELT))
    return [*found, *senses.inferred(terms[len(romanised) :], points.EQUIVALENT)]


def _romanised(text: str, senses: Senses, *, is_english: bool) -> list[str]:
    """Chinese terms that the romanised text may spell, from the vocabulary or the catalogue."""
    words = [
        term_key(each) for each in re.split(r"[\s,-]+", text.translate(_NO_APOSTROPHES)) if each
    ]
    readings = _readings(words)
    if len(parts := text.split()) == 2:
        # The family name may come last.
        readings += _readings([*words[-1:], *words[:-1]]) if "-" not in parts[1] else []
    known = [term for each in readings for term in shipped.terms_by_sound().get(each, ())]
    if is_english:
        # Tang Yin is in the dictionary as English too, but "china" is not 吃那.
        known = [each for each in known if senses.lexicon.is_name(term_key(each))]
        return list(dict.fromkeys(known))[:_MOST_SPELLINGS]
    if not known:
        spelt = senses.evidence.spellings(readings)
        # Characters that only happen to be neighbours are offered if there is nothing better.
        known = [each for each in spelt if senses.lexicon.is_word(term_key(each))] or spelt[:2]
        known = list(dict.fromkeys([*spelt[:1], *known]))
    words_so = (word for each in readings for word in dictionary().sounding(each))
    return list(dict.fromkeys(known or words_so))[:_MOST_SPELLINGS]


def _readings(words: Sequence[str]) -> list[Sounds]:
    """Readings of two syllables or more, since one syllable could be a hundred characters."""
    return [each for each in romanised_readings(words) if len(each) > 1]
