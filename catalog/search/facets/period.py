"""Dynasties and periods in historical order, where 宋 takes in 北宋 and 南宋."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

from catalog.content import Content
from catalog.records.periods import periods_of
from catalog.search.facets.base import Facet, FieldTerms, Projects
from catalog.search.query.clauses import Clause, Terms
from catalog.text.folding import key_of
from catalog.years.period_names import period_called
from catalog.years.timeline import TIMELINE, lineage

_BY_KEY = {key_of(period): period for period in TIMELINE}


@dataclass(frozen=True, kw_only=True)
class PeriodFacet(Facet):
    kind: str = "period"
    # All of them: cut short, a list in order of time would lose its latest.
    shown: int = len(TIMELINE)
    description: str = (
        "A dynasty or period, such as `清`, `北宋` or `日治`. `宋` takes in `北宋` and `南宋`. "
        "Several mean any of them. It is counted only with `match=broad`."
    )

    is_single = True
    is_in_exact_api = False

    def terms(self, content: Content) -> FieldTerms:
        periods = periods_of(content)
        return {self.field: _with_wider(periods)} if periods else {}

    def clean(self, typed: Sequence[str]) -> list[str]:
        """Takes 清代 for 清. An unknown name stays, and finds nothing."""
        return list(dict.fromkeys(map(_as_listed, super().clean(typed))))

    def clauses(self, chosen: Sequence[str], projects: Projects) -> Iterable[Clause]:
        return [Terms(self.field, tuple(chosen))]

    def sizes(self, chosen: Sequence[str]) -> Mapping[str, int | None]:
        return {self.field: None}

    def ordered(self, counted: Mapping[str, int]) -> list[str]:
        return [period for period in TIMELINE if period in counted]

    def parent(self, value: str) -> str:
        return TIMELINE[value].parent if value in TIMELINE else ""

    def opened(self, chosen: Sequence[str]) -> Collection[str]:
        return _with_wider(tuple(chosen))


@lru_cache(maxsize=1024)
def _with_wider(periods: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(each for period in periods for each in lineage(period)))


def _as_listed(typed: str) -> str:
    key = key_of(typed)
    if key in _BY_KEY:
        return _BY_KEY[key]
    named = period_called(key)
    return named.period if named and not named.reign else typed
