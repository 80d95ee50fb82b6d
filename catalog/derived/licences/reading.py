"""Reads a record's licence from its rights lines.

The result is never freer than any one line, and a clause grants a licence only if every word in it
is known.
"""

import re
from dataclasses import dataclass, field
from functools import reduce
from operator import or_

from catalog.content import Content, Line
from catalog.derived.licences import words
from catalog.derived.licences.kinds import (
    CONDITIONS,
    CREATIVE_COMMONS,
    STATEMENTS,
    Condition,
    Licence,
)
from catalog.derived.licences.names import NAME, may_name_one, names_in, number_of
from catalog.derived.licences.words import DESCRIPTION, FILES, PART
from catalog.derived.patterns import compiled
from catalog.support.caching import bounded_cache


def licence_of(content: Content) -> Licence | None:
    return _licence_in(tuple(content.lines_of("rights")))


def reuse_of(content: Content) -> str:
    """Returns `open`, `limited` or `permission`. A record with no licence needs `permission`."""
    licence = licence_of(content)
    return licence.reuse if licence else "permission"


@bounded_cache
def _licence_in(lines: tuple[Line, ...]) -> Licence | None:
    if not any(may_name_one(line.text) and any(_named(line)[1]) for line in lines):
        return None
    wordings = list(map(_wording_of, lines))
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
    # A licence that was set aside above can still make another stricter.
    named = [each for wording in wordings for each in (*wording.granted, *wording.partial)]
    licence = _strictest(granted, named)
    if not licence or any(wording.limits not in licence.conditions for wording in wordings):
        return None
    # A statement is no licence, and usually comes with an explanation in the holder's own words.
    is_sure = licence.code in STATEMENTS or all(each.is_understood for each in wordings)
    return licence if is_sure else None


def _strictest(granted: list[Licence], named: list[Licence]) -> Licence | None:
    """The licence that has the conditions of all those named, or None if there is none."""
    needed = reduce(or_, (each.conditions for each in named))
    for candidates in (granted, named):
        if codes := [each.code for each in candidates if each.conditions == needed]:
            code = max(codes, key=list(CONDITIONS).index)
            return _most_exact({each for each in candidates if each.code == code})
    if any(each.code in STATEMENTS for each in named):
        return None
    code = next(code for code, conditions in CREATIVE_COMMONS.items() if conditions == needed)
    return Licence(code, is_combined=True)


def _most_exact(spellings: set[Licence]) -> Licence:
    """Merges several mentions of one licence. If their versions disagree, it has no version."""
    best = max(spellings, key=lambda each: (each.jurisdiction, bool(each.uri), each.version))
    agree = all(
        each.version in ("", best.version) and each.jurisdiction in ("", best.jurisdiction)
        for each in spellings
    )
    return best if agree else Licence(best.code)


_CLAUSE_END = r"[,。;!|\n]|\.(?: |$)"
_AND = r" ?(?:and(?: the| its)?|[&/、及與和と・]|以及|及び|および) ?"
# 圖片及文字; or each with its own licence, as in 文字 CC0 圖片 CC BY.
_BOTH = "|".join(
    rf"{one}\w{{0,2}}{_AND}\w{{0,2}}{other}|{one}\W*{NAME}\W*{other}\W*{NAME}"
    for one, other in ((FILES, DESCRIPTION), (DESCRIPTION, FILES))
)
_SCOPE = f"{FILES}|{DESCRIPTION}|{PART}"
_KNOWN = f"{words.MARKS}|{FILES}|{words.PLAIN}"
_KNOWN_IN_A_GRANT = f"{NAME}|{_SCOPE}|{_KNOWN}"
_DENIED = rf"(?:not in(?: the)?|非|不屬於?) ?({NAME})"
_LOWER_CASE = re.compile(r"(?<![\w'’])[a-z]{2,}(?!\w)")


@dataclass(slots=True)
class Wording:
    """What one rights line grants and demands."""

    granted: list[Licence] = field(default_factory=list)
    # Licences for only the description or a part. They can only make another licence stricter.
    partial: list[Licence] = field(default_factory=list)
    # The conditions that the line adds in words.
    limits: Condition = Condition.NONE
    is_understood: bool = True
    names_an_owner: bool = False
    # Whether the line is about the work itself, which may be free while its pictures are not.
    is_of_the_work: bool = False
    speaks_of_files: bool = False
    has_a_copyright_sign: bool = False


@bounded_cache
def _wording_of(line: Line) -> Wording:
    text, names = _named(line)
    wording = Wording(
        names_an_owner=bool(
            compiled(words.OWNERSHIP).search(text) or compiled(words.BARE_NAME).fullmatch(text)
        ),
        is_of_the_work=bool(compiled(words.WORK).match(text)),
        speaks_of_files=bool(compiled(FILES).search(text)),
        has_a_copyright_sign=bool(compiled(words.COPYRIGHT_SIGN).search(text)),
    )
    if not names and _only_names_someone(text):
        return wording
    is_partial = False
    for clause in compiled(_CLAUSE_END).split(_without_phrases(text, line, names, wording)):
        named = [names[number_of(mark)] for mark in compiled(NAME).findall(clause)]
        if None in named or not _is_known(clause, names_one=bool(named)):
            wording.is_understood = False
            if named or compiled(words.FORBIDDING).search(clause):
                wording.limits |= Condition.PERMISSION
        elif named:
            # A scope holds until the line gives another.
            if compiled(_SCOPE).search(clause):
                is_partial = _is_partial(clause)
            (wording.partial if is_partial else wording.granted).extend(filter(None, named))
    return wording


@bounded_cache
def _named(line: Line) -> tuple[str, list[Licence | None]]:
    """Finds the licences in a line, whose label may hold part of a name, as in 創用CC：表示."""
    text, names = names_in(line.text)
    if line.label and not names:
        alone, names = names_in(line.value)
        if names:
            return f"{names_in(line.label)[0]}:{alone}", names
    return text, names


def _only_names_someone(text: str) -> bool:
    label = compiled(f"(?:{words.NAMING_LABEL}) ?:").match(text)
    return label is not None and not compiled(words.NO_LABELLED_NAME).search(text[label.end() :])


def _without_phrases(text: str, line: Line, names: list[Licence | None], wording: Wording) -> str:
    """Removes set phrases and people's names, and adds their demands to `wording`."""
    common = set(_LOWER_CASE.findall(line.text)) - words.PARTICLES

    def unless_more_than_a_name(found: re.Match[str]) -> str:
        name = compiled(words.CONTACT_DETAILS).sub("", found[found.lastgroup or 0])
        is_more = compiled(words.NO_NAME).search(name) or common & set(_LOWER_CASE.findall(name))
        return found[0] if is_more else " "

    def unless_a_licence(found: re.Match[str]) -> str:
        if names[number_of(found[1])] != Licence("pdm"):
            return found[0]
        # What is not in the public domain asks at least for credit.
        wording.limits |= Condition.CREDIT
        return " "

    text = compiled(_DENIED).sub(unless_a_licence, compiled(words.PHRASES).sub(" ", text))
    for condition, phrases in words.DEMANDS.items():
        text, count = compiled(phrases).subn(" ", text)
        if count:
            wording.limits |= condition
    return compiled(words.NAMINGS).sub(unless_more_than_a_name, text)


def _is_known(clause: str, *, names_one: bool) -> bool:
    if names_one:
        return not compiled(_KNOWN_IN_A_GRANT).sub("", clause)
    return not (compiled(_KNOWN).sub("", clause) or compiled(words.LICENSED).search(clause))


def _is_partial(clause: str) -> bool:
    is_description = compiled(DESCRIPTION).search(clause) and not compiled(_BOTH).search(clause)
    return bool(is_description or compiled(PART).search(clause))
