"""A record is not found in the years between two separate dates."""

import random
from dataclasses import replace

import pytest
from django.utils import timezone

from tests.catalogue import content, put

pytestmark = pytest.mark.usefixtures("each_engine")


def dated(spans):
    made = content(title="書信", years=(spans[0][0], spans[-1][1]))
    return replace(made, extras=(("spans", spans),)) if spans[1:] else made


def test_filters_and_bars_follow_each_span(ask):
    chance = random.Random(1)

    def spans():
        reach = chance.choice([12, 100, 3000])
        years = sorted(chance.sample(range(2000 - 2 * reach, 2000, 2), chance.choice([2, 4, 6])))
        return tuple(zip(years[::2], years[1::2], strict=True))

    records = {str(key): spans() for key in range(40)}
    put({key: dated(each) for key, each in records.items()})

    def within(first, last):
        return {
            key for key, each in records.items() if any(a <= last and first <= b for a, b in each)
        }

    ends = [
        year + step for each in records.values() for year in sum(each, ()) for step in (-1, 0, 1)
    ]
    for first in chance.sample(ends, 40):
        last = first + chance.choice([0, 1, 7, 90, 10**9 - 2000])
        found = ask(year_from=first, year_to=last, per_page=50)
        assert {item.key for item in found.items} == within(first, last)
        bars = found.histogram
        assert [bar.records for bar in bars] == [len(within(bar.first, bar.last)) for bar in bars]


def test_the_chart_ends_at_the_present(ask):
    put({"old": dated(((1800, 1800),)), "new": dated(((2001, 2100),))})
    assert ask().histogram[-1].last == timezone.localdate().year
    assert [bar.records for bar in ask(year_from=2090).histogram] == [1]
