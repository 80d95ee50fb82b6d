"""Tells an object's own dates from those of its life in the archive."""

import re

from catalog.content import Content
from catalog.derived.years.reading import years_in
from catalog.derived.years.spans import Span, shared
from catalog.support.caching import bounded_cache

# Dates in the life of the record, which say nothing of when the thing was made.
_HOUSEKEEPING = re.compile(
    "入藏|入館|典藏日|取得|購[入藏置]|捐贈|登錄|指定|公告|建檔|編目|著錄|數位化|掃描|更新|修改|上傳|"
    "出土|發掘|修復|acqui|accession|digiti|modified|updated|catalog",
    re.IGNORECASE,
)


def own_dates(content: Content) -> tuple[tuple[str, ...], tuple[Span, ...]]:
    """The texts of the object's own dates, and the years that it is known to be from."""
    dates = tuple([line[1:] for line in content.lines if line[0] == "date"])
    return _own(dates, content.spans)


@bounded_cache
def _own(
    dates: tuple[tuple[str, str], ...], spans: tuple[Span, ...]
) -> tuple[tuple[str, ...], tuple[Span, ...]]:
    own = [text for label, text in dates if not _HOUSEKEEPING.search(label)]
    years = [each for text in own if (each := years_in(text))]
    # The mapping's `when` may have chosen one date among several.
    texts = [t for t in own if not spans or any(shared(s, years_in(t) or s) for s in spans)]
    if len(own) < len(dates):
        spans = tuple(span for span in spans if any(shared(span, each) for each in years))
    return tuple(texts), spans
