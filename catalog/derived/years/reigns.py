"""Reign names, and which of several namesakes a text means."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from importlib.resources import files
from typing import NamedTuple

from catalog.derived.years.periods import JAPAN, PRESENT, Period
from catalog.text.folding import fold

_MAJOR_REALMS = frozenset(map(fold, ("西漢", "東漢", "隋", "唐", "宋", "元", "明", "南明", "清")))
_STATE = fold("國")
STEMS, BRANCHES = fold("甲乙丙丁戊己庚辛壬癸"), fold("子丑寅卯辰巳午未申酉戌亥")


class Reign(NamedTuple):
    realm: str
    first: int
    last: int
    # As it is usually written.
    name: str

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

    def is_of(self, dynasty: str) -> bool:
        """北宋 and 宋 are one realm, but 民國 and 滿洲國 are not."""
        name = dynasty if dynasty.endswith(_STATE) else dynasty[-1:]
        return bool(name) and name in self.realm

    @property
    def is_well_known(self) -> bool:
        return self.realm in _MAJOR_REALMS or (self.realm == JAPAN and self.first >= 1868)


def _load() -> dict[str, list[Reign]]:
    reigns = defaultdict(list)
    for line in files(__package__).joinpath("reigns.tsv").read_text("utf-8").splitlines():
        if not line.startswith("#"):
            realm, name, first, last = line.split("\t")
            reigns[fold(name)].append(Reign(fold(realm), int(first), int(last) or PRESENT, name))
    return dict(reigns)


REIGNS = _load()
_OPENINGS = frozenset(name[:2] for name in REIGNS)
_FIRST_CHARACTER = re.compile(f"[{''.join(sorted({name[0] for name in REIGNS}))}]")
_LENGTHS = sorted({len(name) for name in REIGNS}, reverse=True)


def reign_names(text: str) -> Iterator[tuple[int, str]]:
    """Each with its place. They may overlap, so that a name which is none hides no other."""
    for first in _FIRST_CHARACTER.finditer(text):
        start = first.start()
        if text[start : start + 2] in _OPENINGS:
            names = (text[start : start + length] for length in _LENGTHS)
            if name := next((name for name in names if name in REIGNS), None):
                yield start, name


def meant(candidates: list[Reign], dynasty: str, period: Period | None) -> Reign | None:
    """The one candidate that fits the dynasty named before it. None if several do."""
    if len(candidates) == 1 and candidates[0].is_well_known:
        return candidates[0]
    if period:
        # The 光武 of 漢光武 is an emperor, and not Korea's reign.
        candidates = [
            reign
            for reign in candidates
            if reign.is_well_known or reign.is_of(dynasty) or reign.first < period.last + 100
        ]
    tests: list[Callable[[Reign], bool]] = [
        lambda reign: reign.is_of(dynasty),
        lambda reign: period is not None and period.first <= reign.first <= period.last,
        lambda reign: reign.is_well_known,
    ]
    for test in tests:
        candidates = list(filter(test, candidates)) or candidates
    return candidates[0] if len({reign.first for reign in candidates}) == 1 else None
