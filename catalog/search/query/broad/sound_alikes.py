"""Finds what a visitor meant who picked the wrong character for the right sound."""

from catalog.search.query.broad.segmentation import Tokens
from catalog.search.query.broad.senses import Senses
from catalog.search.vocabulary import shipped
from catalog.search.vocabulary.dictionary import dictionary
from catalog.text import Phrase, tokens_of
from catalog.text.spellings.mandarin import near_readings

# With this many matches, the typed spelling is taken to be right.
_ENOUGH = 3
_LONGEST = 10
_TRIED = 2


def sound_alike(tokens: Tokens, senses: Senses, *, only_known: bool) -> str:
    """A spelling that the catalogue has more often than the typed one. Empty if there is none."""
    is_word = senses.lexicon.is_word("".join(tokens))
    # Most words of two characters sound like some other. 手機 is no slip for 手蹟.
    readings = near_readings(tokens) if 2 + is_word <= len(tokens) <= _LONGEST else []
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
    if typed >= (1 if is_word else _ENOUGH):
        return ""
    candidates = known if only_known else [*evidence.spellings(readings), *known]
    for spelling in _close(tokens, candidates)[:_TRIED]:
        if evidence.count(Phrase(tokens_of(spelling), element=element)) > typed:
            return spelling
    return ""


def _close(typed: Tokens, spellings: list[str]) -> list[str]:
    """The closest first. A slip changes a character or two, so 飛機 is not offered 肥雞."""
    changes = {
        spelling: sum(one != two for one, two in zip(typed, tokens_of(spelling), strict=False))
        for spelling in spellings
    }
    close = [each for each, changed in changes.items() if 0 < changed <= (len(typed) + 1) // 2]
    return sorted(close, key=changes.__getitem__)
