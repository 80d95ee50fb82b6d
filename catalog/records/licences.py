"""A record's licence, from its rights lines. It never gives more freedom than any of them does."""

from functools import reduce
from operator import or_

from catalog.content import Content, Line
from catalog.records.licence_kinds import CONDITIONS, CREATIVE_COMMONS, STATEMENTS, Licence
from catalog.records.licence_wording import names_a_licence, wording_of
from catalog.support.caching import bounded_cache

_RANK = {code: place for place, code in enumerate(CONDITIONS)}


def licence_of(content: Content) -> Licence | None:
    lines = content.lines_of("rights")
    return _licence_in(tuple(lines)) if lines else None


def reuse_of(content: Content) -> str:
    """`open`, `limited`, or `permission`, which is also that of a record that does not say."""
    licence = licence_of(content)
    return licence.reuse if licence else "permission"


@bounded_cache
def _licence_in(lines: tuple[Line, ...]) -> Licence | None:
    if not any(map(names_a_licence, lines)):
        return None
    wordings = list(map(wording_of, lines))
    if not (granted := [each for wording in wordings for each in wording.granted]):
        return None
    licence = _strictest(granted, [each for wording in wordings for each in wording.partial])
    if not licence or any(wording.limits not in licence.conditions for wording in wordings):
        return None
    denied = [each for wording in wordings for each in wording.denied]
    return licence if all(_outlives(licence, each) for each in denied) else None


def _strictest(granted: list[Licence], partial: list[Licence]) -> Licence | None:
    named = granted + partial
    needed = reduce(or_, (each.conditions for each in named))
    for candidates in (granted, partial):
        if codes := [each.code for each in candidates if each.conditions == needed]:
            code = max(codes, key=_RANK.__getitem__)
            return _most_exact({each for each in candidates if each.code == code})
    if any(each.code in STATEMENTS for each in named):
        return None
    code = next(code for code, conditions in CREATIVE_COMMONS.items() if conditions == needed)
    return Licence(code, is_combined=True)


def _most_exact(spellings: set[Licence]) -> Licence:
    """Of one licence, named more than once. Versions that disagree give none."""
    best = max(spellings, key=lambda each: (each.jurisdiction, bool(each.uri), each.version))
    agree = all(
        each.version in ("", best.version) and each.jurisdiction in ("", best.jurisdiction)
        for each in spellings
    )
    return best if agree else Licence(best.code)


def _outlives(licence: Licence, denied: Licence) -> bool:
    """Whether it still stands, as CC BY does beside "not in the public domain"."""
    if denied.code == licence.code:
        return False
    if denied.code == "pdm" or licence.reuse == "permission":
        return True
    return licence.conditions not in denied.conditions
