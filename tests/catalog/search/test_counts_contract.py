"""On every engine, a value's count is what choosing it finds, and related records differ."""

import random
from urllib.parse import urlencode

import pytest
from django.http import QueryDict

from catalog import search
from catalog.records.items import items_numbered
from catalog.search import FACETS, SearchState
from tests.catalog.search.mixed_records import SEARCHES, publish_mixed_records
from tests.catalogue import content, project, put

pytestmark = pytest.mark.usefixtures("each_engine")


def promises(values):
    for each in values:
        if not each.selected:
            yield each.state, each.count
        yield from promises(each.children)


def broken(promised):
    found = {state: search.overview(state, []).count for state in promised}
    return [
        (state.url, said, found[state]) for state, said in promised.items() if said != found[state]
    ]


def on_a_page(**parameters):
    return SearchState.from_query(QueryDict(urlencode(parameters, doseq=True)), "broad")


@pytest.mark.parametrize("seed", range(len(SEARCHES)))
def test_every_count_is_what_its_choice_finds(seed):
    chance = random.Random(seed)
    publish_mixed_records(chance)
    state = on_a_page(**SEARCHES[seed])
    for step in range(3):
        promised = {bar.state: bar.records for bar in search.search(state).histogram if bar.records}
        for name in FACETS:
            promised |= promises(search.facet_values(state, name).values)
        assert promised or step
        assert broken(promised) == []
        state = chance.choice([*promised] or [state])


def test_a_choice_is_counted_by_its_closest_matches():
    titles = {"宋": ["花青碗"], "明": ["青花碗", "花青碗", "碗花青"], "清": ["花青碗", "碗花青"]}
    put({day + each: content(title=each, date=day) for day in titles for each in titles[day]})
    found = search.search(on_a_page(q="青花碗", match="exact", period="宋"))
    values = found.facets["period"].values
    assert (found.loose, [each.count for each in values]) == (True, [1, 1, 2])
    assert broken(dict(promises(values))) == []


def test_an_opened_row_counts_only_its_own_records():
    put(
        {f"{n}": content(title="碗" if n else "盤", date="明" if n < 3 else "宋") for n in range(4)}
    )
    (others,) = search.service.search_in_rows(on_a_page()).rows.others.values()
    values = search.search(others.state.with_filter("period", "宋")).facets["period"].values
    assert [(each.value, each.count) for each in values] == [("宋", 1), ("明", 2)]


def test_related_records_have_different_titles():
    reigns = [
        "熙寧元寶",
        "熙寧重寶",
        "熙宁重宝",
        "淳熙元寶",
        "紹熙元寶",
        "崇寧通寶",
        "開元通寶",
        "大觀通寶",
    ]
    coins = {f"{title}{n}": content(title=title) for title in reigns for n in range(8)}
    (item,) = items_numbered([put(coins)["熙寧元寶0"]])
    put({"twin": content(title="熙寧元寶")}, project("other"))
    titles = [other.content.title.replace("宁重宝", "寧重寶") for other in search.related(item)]
    assert sorted(titles) == sorted(set(reigns) - {"熙寧元寶", "熙宁重宝"})
