"""A record's licence, from its rights lines. It never gives more freedom than any of them does."""

from functools import reduce
from operator import or_

from catalog.content import Content, Line
from catalog.derived.licences.kinds import CONDITIONS, CREATIVE_COMMONS, STATEMENTS, Licence
from catalog.derived.licences.wording import names_a_licence, wording_of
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
    is_owned = any(each.names_an_owner for each in wordings)
    claims = [each for each in wordings if each.speaks_of_files and not each.granted]
    files_are_copyright = any(each.has_a_copyright_sign for each in claims)
    granted = [
        each
        for wording in wordings
        if not (wording.is_of_the_work and claims)
        for each in wording.granted
        if not (each.code == "pdm" and is_owned)
        if not (each.code == "cc0" and files_are_copyright and not wording.speaks_of_files)
    ]
    if not granted:
        return None
    # One that no longer grants can still make another stricter.
    named = [each for wording in wordings for each in (*wording.granted, *wording.partial)]
    licence = _strictest(granted, named)
    if not licence or any(wording.limits not in licence.conditions for wording in wordings):
        return None
    # A statement is no licence, and usually comes with an explanation in the holder's own words.
    is_sure = licence.code in STATEMENTS or all(each.is_understood for each in wordings)
    return licence if is_sure else None


def _strictest(granted: list[Licence], named: list[Licence]) -> Licence | None:
    needed = reduce(or_, (each.conditions for each in named))
    for candidates in (granted, named):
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
