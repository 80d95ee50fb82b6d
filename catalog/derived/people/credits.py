"""Reads the people in a keyword that is known to name people, with the dates beside them."""

import re
from typing import NamedTuple

from catalog.derived.patterns import HAN, compiled, lazy_pattern
from catalog.derived.people.bylines import DYNASTIES, DYNASTY, Dynasty, bylines_in, dynasty_beside
from catalog.derived.people.creator_names import plain_names
from catalog.derived.people.known import PLAIN_SURNAME, SURNAME, is_nobody, well_known
from catalog.support.caching import bounded_cache
from catalog.text.folding import fold, fold_in_place, key_of

Life = tuple[int | None, int | None]

_IMITATED = lazy_pattern(
    rf"^[(（]?[仿倣摹臨][)）]? ?(?={HAN}{{2}})| ?[(（][仿倣摹][)）]$"
    rf"|(?<={HAN}{{2}}) ?[(（]?(?:款|風格)[)）]?$"
    r"|^(?:(?:copy )?after|(?:in the )?(?:style|manner) of|(?:follower|imitator|circle) of) ",
    re.IGNORECASE,
)
_LIFE = lazy_pattern(r"(?<![\d前])(\d{3,4})\??年? ?[-–—－~～] ?(?:ca\. ?)?(\d{3,4})?(?!\d| ?B)")
_NO_LIFE = lazy_pattern(r"fl\.|active|活躍|民國 ?\d")
_LONGEST_LIFE = 120
_RUN_ON_DYNASTY = compiled(rf"傳?({DYNASTY})(?={HAN}{{2}})")
_RUN_ON_VERBS = fold("書畫作著編造述製題")
_SURNAME = compiled(SURNAME)
FULL_NAME = compiled(f"{PLAIN_SURNAME}{HAN}{{1,2}}")
_ADDRESSED = compiled(f"({PLAIN_SURNAME}{HAN}{{2}}) ?(?:老師|教授|博士|藝師)")


class Credit(NamedTuple):
    name: str
    dynasty: Dynasty | None = None
    # The years of birth and death.
    life: Life = (None, None)
    # 仿王蒙, after Rembrandt.
    is_imitated: bool = False


@bounded_cache
def credits_in(keyword: str) -> tuple[Credit, ...]:
    """The people in a keyword. A name is empty where only a dynasty is given: 清 佚名."""
    if (bylines := bylines_in(keyword)) is not None:
        return tuple(Credit("" if is_nobody(name) else name, dynasty) for name, dynasty in bylines)
    dynasty, rest = dynasty_beside(keyword)
    if is_nobody(rest):
        return (Credit("", dynasty),)
    model = _IMITATED.sub("", rest)
    is_imitated = model != rest and (model.isascii() or may_be_a_name(model))
    names = plain_names(model if is_imitated else rest)
    life = _life_in(keyword) if len(names) == 1 else (None, None)
    credits = (_without_run_ons(Credit(name, dynasty, life, is_imitated)) for name in names)
    return tuple(each._replace(name="") if is_nobody(each.name) else each for each in credits)


def may_be_a_name(text: str) -> bool:
    key = key_of(text)
    return len(key) > 3 or key in well_known() or _SURNAME.match(key) is not None


def _without_run_ons(credit: Credit) -> Credit:
    """Takes off what cannot be part of the name: the 宋 and 書 of 宋蘇軾書, or a 老師."""
    name, folded, known = credit.name, fold_in_place(credit.name), well_known()
    if folded in known:
        return credit
    if addressed := _ADDRESSED.fullmatch(folded):
        return credit._replace(name=name[: addressed.end(1)])
    # 陳 and 吳 are nearly always surnames: 陳李白 is not 李白.
    if (opening := _RUN_ON_DYNASTY.match(folded)) and opening[1] not in fold("周秦魏吳齊梁陳金"):
        start = opening.end()
        rest = _without_run_ons(credit._replace(name=name[start:], dynasty=DYNASTIES[opening[1]]))
        famous = known.get(key_of(rest.name))
        if (famous and famous.is_plain) or (
            not _SURNAME.match(folded) and FULL_NAME.fullmatch(folded, start)
        ):
            return rest
    # 陳進書 may be somebody's name, but not 唐寅畫 or 宋 蘇軾書.
    is_verb = credit.dynasty or len(folded) > 3 or folded[-1] in fold("畫著")
    if is_verb and folded[-1] in _RUN_ON_VERBS and folded[:-1] in known:
        return credit._replace(name=name[:-1])
    return credit


def _life_in(keyword: str) -> Life:
    found = _LIFE.search(keyword)
    if not found or _NO_LIFE.search(keyword):
        return None, None
    born, died = int(found[1]), int(found[2]) if found[2] else None
    return (born, died) if died is None or 0 < died - born < _LONGEST_LIFE else (None, None)
