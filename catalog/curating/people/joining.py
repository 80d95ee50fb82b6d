"""Tells which people of a new authority the site has already, from another."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple, TypeVar

from catalog.derived.people.mentions import name_key
from catalog.derived.years.spans import Span, shared

# Authorities turn lunar years and ages into Western years differently.
_YEARS_APART = 2
# Where both years are known and the headings are one, sources may disagree by more.
_LIVES_APART = 7
# How long a person is taken to have lived, where only one year is known.
_USUAL_LIFE = 50

T = TypeVar("T")


class Listed(NamedTuple):
    """One person as an authority lists them."""

    # The authority's own id, with the authority's name before a colon.
    origin: str
    # The heading comes first.
    names: tuple[str, ...]
    born: int | None = None
    died: int | None = None
    dynasty: str = ""
    era: Span | None = None
    addresses: tuple[str, ...] = ()

    @property
    def authority(self) -> str:
        return self.origin.partition(":")[0]


def same_people(new: Iterable[Listed], known: Iterable[tuple[int, Listed]]) -> Mapping[str, int]:
    """For each new person who is one of the known, by origin, that person's root.

    They share a name that heads one of them, their times agree, and neither has a rival.
    """
    by_key: dict[str, list[tuple[int, Listed]]] = defaultdict(list)
    authorities: dict[int, set[str]] = defaultdict(set)
    for root, listed in known:
        authorities[root].add(listed.authority)
        for key in set(map(name_key, listed.names)):
            by_key[key].append((root, listed))
    found: dict[str, tuple[int, int]] = {}
    for listed in new if by_key else ():
        evidence: Counter[int] = Counter()
        for place, key in enumerate(map(name_key, listed.names)):
            for root, other in by_key.get(key, ()):
                headings = (place == 0) + (name_key(other.names[0]) == key)
                if headings and listed.authority not in authorities[root]:
                    evidence[root] = max(evidence[root], _agreement(listed, other, headings == 2))
        if best := _only_best(evidence):
            found[listed.origin] = best, evidence[best]
    rivals: dict[int, Counter[str]] = defaultdict(Counter)
    for origin, (root, weight) in found.items():
        rivals[root][origin] = weight
    return {winner: root for root, each in rivals.items() if (winner := _only_best(each))}


def _only_best(evidence: Counter[T]) -> T | None:
    best = [each for each in evidence.most_common(2) if each[1]]
    return best[0][0] if best and (not best[1:] or best[0][1] > best[1][1]) else None


def _agreement(one: Listed, other: Listed, has_one_heading: bool) -> int:
    """2 if their years agree, 1 if only their eras and headings do, and else 0."""
    pairs = ((one.born, other.born), (one.died, other.died))
    if gaps := [abs(a - b) for a, b in pairs if a and b]:
        is_close = max(gaps) <= (_LIVES_APART if has_one_heading and gaps[1:] else _YEARS_APART)
        # A year of birth is often a guess.
        return 2 * (is_close or (has_one_heading and bool(one.died) and one.died == other.died))
    times = _time(one), _time(other)
    return int(has_one_heading and bool(times[0] and times[1] and shared(times[0], times[1])))


def _time(listed: Listed) -> Span | None:
    if year := listed.born or listed.died:
        return listed.born or year - _USUAL_LIFE, listed.died or year + _USUAL_LIFE
    return listed.era
