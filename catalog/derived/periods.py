"""A record's periods, from its dates or else from the start of its title."""

import re
from itertools import product, starmap

from catalog.content import Content
from catalog.derived.years import years_in
from catalog.derived.years.date_periods import periods_in_date
from catalog.derived.years.mentions import Span, shared
from catalog.derived.years.timeline import TIMELINE, narrowest
from catalog.derived.years.title_periods import periods_in_title
from catalog.support.caching import bounded_cache

# Dates in the life of the record, which say nothing of when the thing was made.
_HOUSEKEEPING = re.compile(
    "入藏|入館|典藏日|取得|購[入藏置]|捐贈|登錄|指定|公告|建檔|編目|著錄|數位化|掃描|更新|修改|上傳|"
    "出土|發掘|修復|acqui|accession|digiti|modified|updated|catalog",
    re.IGNORECASE,
)
_IN_JAPAN = re.compile("日本(?!時[代期]|統治|殖民)|東京|京都|大阪|奈良|橫濱|神戶|長崎|北海道|Japan")
# A reign may begin before its dynasty's conventional start, as the Qing's first two do.
_LEEWAY = 30


def periods_of(content: Content) -> tuple[str, ...]:
    title = content.title
    dates = tuple([line[1:] for line in content.lines if line.element == "date"])
    periods, spans = _from_dates(dates, content.spans, _is_of_japan(content))
    if periods:
        return periods
    periods = periods_in_title(title)
    # A book of 1998 on 清代臺灣 is not of the Qing.
    return periods if not spans or any(starmap(_fits, product(periods, spans))) else ()


def _is_of_japan(content: Content) -> bool:
    places = content.values_of("coverage")
    return content.title.startswith(("日本 ", "日本\u3000")) or (
        bool(places) and all(map(_IN_JAPAN.match, places))
    )


@bounded_cache
def _from_dates(
    dates: tuple[tuple[str, str], ...], spans: tuple[Span, ...], is_abroad: bool
) -> tuple[tuple[str, ...], tuple[Span, ...]]:
    """The periods, and the years that the thing is known to be of."""
    own = [text for label, text in dates if not _HOUSEKEEPING.search(label)]
    periods = [
        period
        for text in own
        # The mapping's `when` may have chosen one date among several.
        if not spans or any(shared(each, years_in(text) or each) for each in spans)
        for period in periods_in_date(text, is_abroad=is_abroad) or _before_a_name(text)
    ]
    is_housekeeping = len(own) < len(dates) and not any(map(years_in, own))
    return narrowest(periods), () if is_housekeeping else spans


def _fits(period: str, years: Span) -> bool:
    first, last = TIMELINE[period].years
    return shared((first - _LEEWAY, last + 1), years) is not None


def _before_a_name(date: str) -> tuple[str, ...]:
    """A date may be written as a title is: 傳 宋 文天祥."""
    return () if years_in(date) else periods_in_title(date)
