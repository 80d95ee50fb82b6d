import gc
import tracemalloc

import pytest

from catalog.search.facets.declared import FACETS
from catalog.support import caching
from tests.catalogue import content


def test_a_value_is_worked_out_once_until_long_ones_push_it_out():
    asked = []

    @caching.bounded_cache
    def length(text, *, times=1):
        asked.append(text)
        return len(text) * times

    assert [length("玉"), length("玉"), length("玉", times=2), len(asked)] == [1, 1, 2, 2]
    length("璧" * 2_000_000)
    assert (length("玉"), len(asked)) == (1, 4)


@pytest.mark.parametrize("element", ["subject", "creator", "coverage", "rights", "date"])
@pytest.mark.slow
def test_facets_do_not_keep_every_long_value(element, monkeypatch):
    monkeypatch.setattr(caching, "MOST_CHARACTERS", 5000)

    def read(numbers):
        for number in numbers:
            words = (f"{chr(0x4E00 + number)}{chr(0x5000 + place)}" for place in range(70))
            record = content(title="玉", **{element: "；".join(words)})
            for facet in FACETS.values():
                facet.terms(record)

    # The first reading loads patterns and tables.
    read(range(2))
    tracemalloc.start()
    read(range(2, 400))
    # This empties the interpreter's own lists of spare tuples.
    gc.collect()
    kept = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert kept < 200_000
