"""Finds what was meant by a term whose characters were chosen wrongly for their sound."""

from catalog.search.query.segmentation import Tokens
from catalog.search.query.senses import Senses
from catalog.search.vocabulary import shipped
from catalog.search.vocabulary.lexicon import dictionary
from catalog.text.readings import near_readings
from catalog.text.tokens import Phrase, tokens_of

# With this many matches, the typed spelling is taken to be right.
_ENOUGH_MATCHES = 3
_LONGEST_SLIP = 10
_SPELLINGS_TRIED = 2


def sound_alike(tokens: Tokens, senses: Senses, *, only_known: bool) -> str:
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
