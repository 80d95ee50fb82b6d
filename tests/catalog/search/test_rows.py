"""Records of one title and project take one row, on every engine."""

import random
from dataclasses import replace

import pytest
from django.http import QueryDict

from catalog import search
from catalog.search import SearchState, grouping
from catalog.search.engines.tantivy import snapshot
from catalog.search.index.recovery import Reader
from catalog.search.service import neighbouring_rows, search_in_rows
from catalog.search.state import SORTS
from tests.catalogue import content, project, put

pytestmark = pytest.mark.usefixtures("each_engine")


@pytest.fixture
def narrow_windows(monkeypatch):
    """So that a few records take several windows."""
    monkeypatch.setattr(grouping, "FIRST_WINDOW", 2)
    monkeypatch.setattr(grouping, "FIRST_WINDOW_BY_TEXT", 2)
    monkeypatch.setattr(grouping, "HITS_PER_ROW", 1)
    monkeypatch.setattr(grouping, "WIDENING", 2)


@pytest.fixture
def windows_read_in_part(monkeypatch):
    monkeypatch.setattr(snapshot, "GROUPS_AT_ONCE", 3)


@pytest.fixture
def requests(monkeypatch):
    asked, answer = [], Reader.search
    monkeypatch.setattr(
        Reader, "search", lambda index, request: asked.append(request) or answer(index, request)
    )
    return asked


def coins(count, title="乾隆通寶", **more):
    return {f"{title}{n}": content(title=title, **more) for n in range(count)}


def pages_from(state):
    while state:
        yield (found := search_in_rows(state))
        state = found.next_page


def rows_of(found):
    others = found.rows.others
    return [
        (item.content.title, others[item.number].count if item.number in others else 0)
        for item in found.items
    ]


@pytest.mark.parametrize(("window", "few"), [(100, 24), (2, 24), (2, 0)])
def test_a_row_is_one_title_in_one_project_and_counts_only_matches(monkeypatch, window, few):
    monkeypatch.setattr(grouping, "FIRST_WINDOW", window)
    monkeypatch.setattr(grouping, "HITS_PER_ROW", 0)
    monkeypatch.setattr(grouping, "FEW_GROUPS", few)
    put(
        coins(3, subject="錢")
        | coins(1, "乾隆通宝", subject="錢")
        | {"x": content(title="乾隆通寶")}
    )
    put(coins(2, subject="錢"), project("other"))
    put({key: content(subject="錢") for key in ("untitled", "untitled too")})
    state = SearchState(q="錢")
    found = search_in_rows(state)
    assert sorted(count for _title, count in rows_of(found)) == [0, 0, 1, 3]
    assert (found.count, found.pages, found.goes_on) == (8, 1, False)
    assert len(search.search(state).items) == 8


@pytest.mark.parametrize("windows", ["narrow_windows", "windows_read_in_part"])
def test_pages_of_rows_reach_every_record_once_in_every_order(request, windows):
    request.getfixturevalue(windows)
    chance = random.Random(1)
    titles = [
        f"錢{'甲' * (n % 3)}{n}"
        for n, size in enumerate([14, 9, 3, 2] + [1] * 7)
        for _ in range(size)
    ]
    chance.shuffle(titles)
    for part in (range(20), range(20, len(titles))):
        put({str(n): content(title=titles[n], years=(chance.randint(1, 9), 9)) for n in part})
    states = (SearchState(q=q, sort=sort, per_page=4) for q in ("", "錢") for sort in SORTS)
    for state in (each for each in states if each.is_in_rows):
        expected = {}
        for item in search.search(replace(state, per_page=100)).items:
            expected.setdefault(item.content.title, []).append(item.number)
        opened = []
        for found in pages_from(state):
            assert found.count == len(titles)
            for item in found.items:
                others = found.rows.others.get(item.number)
                numbers = search.matching_numbers(others.state, 100) if others else [item.number]
                assert (numbers[0], len(numbers) - 1) == (
                    item.number,
                    others.count if others else 0,
                )
                opened.append(numbers)
        assert opened == list(expected.values()), state
        assert (found.pages, found.goes_on) == (3, False)


def test_an_opened_row_is_flat_and_has_a_chip_to_leave_it():
    put(coins(3) | coins(1, "乾隆御筆"))
    state = SearchState(q="乾隆", sort="title")
    (others,) = search_in_rows(state).rows.others.values()
    opened = search_in_rows(SearchState.from_query(QueryDict(others.state.query_string)))
    assert (opened.count, len(opened.items), opened.rows) == (3, 3, None)
    assert [(chip.label, chip.state) for chip in opened.chips] == [("乾隆通寶", state)]
    emptied = search_in_rows(others.state.with_years(1, 2))
    assert (emptied.count, emptied.chips[-1].label) == (0, "乾隆通寶")
    assert others.state.with_query("玉").group is others.state.without_filters().group is None
    unknown = search_in_rows(state.with_group(0))
    assert (unknown.count, [chip.state for chip in unknown.chips]) == (0, [state])


def test_a_row_of_close_matches_opens_to_the_same():
    put(coins(3))
    found = search_in_rows(SearchState(q="通寶乾隆"))
    (others,) = found.rows.others.values()
    assert (found.loose, others.count, search_in_rows(others.state).count) == (True, 2, 3)


@pytest.mark.usefixtures("narrow_windows")
def test_steps_go_from_row_to_row_and_within_an_opened_one():
    numbers = put(coins(1, "a") | coins(9, "b") | coins(1, "c") | coins(1, "d"))
    items = {item.key: item for item in search.search(SearchState()).items}
    state = SearchState(per_page=2)
    for key in ("b0", "b5"):
        place = neighbouring_rows(state, items[key])
        assert (place.previous.number, place.next.number) == (numbers["a0"], numbers["c0"])
        assert (place.state.page, place.next.state.page) == (1, 2)
    assert neighbouring_rows(state.with_page(2), items["d0"]).next is None
    assert neighbouring_rows(state.with_query("a"), items["d0"]) is None
    opened = search_in_rows(state).rows.others[numbers["b0"]].state
    assert neighbouring_rows(opened, items["b0"]).next.number == numbers["b1"]


@pytest.mark.usefixtures("narrow_windows")
def test_neither_one_title_nor_all_different_ones_take_many_passes(requests):
    put(coins(40) | {str(n): content(title=f"玉{n}") for n in range(40)})
    state = SearchState(q="乾隆", per_page=2)
    assert (rows_of(search_in_rows(state)), len(requests)) == ([("乾隆通寶", 39)], 4)
    requests.clear()
    found = search_in_rows(replace(state, q="玉", page=15))
    assert (len(found.items), found.goes_on, len(requests)) == (2, True, 2)


def test_results_that_fit_one_window_take_one_pass(requests):
    put(coins(30))
    assert (rows_of(search_in_rows(SearchState())), len(requests)) == ([("乾隆通寶", 29)], 1)


@pytest.mark.usefixtures("narrow_windows")
def test_paging_that_gives_up_says_so(monkeypatch):
    monkeypatch.setattr(grouping, "MOST_WINDOWS", 2)
    put(coins(10, "a") | coins(10, "b") | coins(10, "c"))
    found = search_in_rows(SearchState(per_page=3))
    assert (rows_of(found), found.next_page, found.goes_on) == ([("a", 9), ("b", 9)], None, True)
