"""Reign marks, which later potters and founders often copied: 清康熙 成化款 is of the Kangxi."""

from catalog.derived.years.mentions import Kind, Mention, shared
from catalog.derived.years.patterns import TO, compiled

_MARK = compiled(r"年?(?:御?[製造])?[」』\"”']?(?:[四六]字|[楷篆]書|青花|寄託|[偽仿底])*款| ?mark")
# With no 款 this is a true date, unless it stands straight after a later one.
_MADE = compiled("年[製造]")
_NOTHING = compiled(r"[代朝初早中晚末期年間 ,(「『\"“]*大?")
_MAY_HAVE_ONE = compiled("[款製造]|mark")
_TO = compiled(TO)


def without_copied_marks(mentions: list[Mention], text: str) -> list[Mention]:
    if not _MAY_HAVE_ONE.search(text):
        return mentions
    dropped: list[Mention] = []
    for index, reign in enumerate(mentions):
        if reign.kind not in (Kind.REIGN, Kind.ERA_YEAR) or not reign.years:
            continue
        is_mark = _MARK.match(text, reign.end)
        if not (is_mark or _MADE.match(text, reign.end)):
            continue
        # The 明 of 大明成化年製 is part of the mark.
        first = index - (index > 0 and _is_dynasty_of(mentions[index - 1], reign))
        if first:
            other = mentions[first - 1]
            between = text[other.end : mentions[first].start]
        elif is_mark and index + 1 < len(mentions):
            other = mentions[index + 1]
            between = text[reign.end : other.start]
        else:
            continue
        is_beside = _NOTHING.fullmatch(between) or (is_mark and not _TO.search(between))
        if is_beside and other.years and reign.years[1] <= other.years[0]:
            dropped += mentions[first : index + 1]
    return [each for each in mentions if each not in dropped]


def _is_dynasty_of(period: Mention, reign: Mention) -> bool:
    is_next = period.kind is Kind.PERIOD and period.end == reign.start
    return bool(is_next and period.years and reign.years and shared(period.years, reign.years))
