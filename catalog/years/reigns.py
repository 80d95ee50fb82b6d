"""Reign names, and which of several namesakes a text means."""

from collections import defaultdict
from collections.abc import Callable
from importlib.resources import files
from typing import NamedTuple

from catalog.text import fold
from catalog.years.periods import PRESENT, Period

JAPAN = fold("日本")
_MAJOR_REALMS = frozenset(map(fold, ("西漢", "東漢", "隋", "唐", "宋", "元", "明", "清")))
STEMS, BRANCHES = fold("甲乙丙丁戊己庚辛壬癸"), fold("子丑寅卯辰巳午未申酉戌亥")


class Reign(NamedTuple):
    realm: str
    first: int
    last: int

    def year(self, count: int) -> int | None:
        year = self.first + count - 1
        # There is no year 0.
        year += self.first < 0 <= year
        # Inscriptions go on using a reign's name until the news of its end arrives.
        return year if count > 0 and year <= self.last + 1 else None

    def year_named(self, stem_and_branch: str) -> int | None:
        wanted = STEMS.index(stem_and_branch[0]), BRANCHES.index(stem_and_branch[1])
        years = [
            year
            for year in range(self.first, self.last + 1)
            if year and ((year + (year < 0) - 4) % 10, (year + (year < 0) - 4) % 12) == wanted
        ]
        return years[0] if len(years) == 1 else None

    @property
    def is_well_known(self) -> bool:
        return self.realm in _MAJOR_REALMS or self.first >= 1868


def _load() -> dict[str, list[Reign]]:
    reigns = defaultdict(list)
    for line in files(__package__).joinpath("reigns.tsv").read_text("utf-8").splitlines():
        if not line.startswith("#"):
            realm, name, first, last = line.split("\t")
            reigns[fold(name)].append(Reign(fold(realm), int(first), int(last) or PRESENT))
    return dict(reigns)


REIGNS = _load()


def meant(candidates: list[Reign], dynasty: str, period: Period | None) -> Reign | None:
    """The one candidate that fits the dynasty named before it. None if several do."""
    tests: list[Callable[[Reign], bool]] = [
        lambda reign: bool(dynasty) and dynasty[-1] in reign.realm,
        lambda reign: period is not None and period.first <= reign.first <= period.last,
        lambda reign: reign.is_well_known,
    ]
    for test in tests:
        candidates = list(filter(test, candidates)) or candidates
    return candidates[0] if len({reign.first for reign in candidates}) == 1 else None
