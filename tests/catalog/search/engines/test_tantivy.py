"""The embedded engine's pairs of characters, its scores, and its cached and threaded counts."""

import random
from itertools import product

import pytest

from catalog.search.clauses import (
    EVERYTHING,
    Between,
    Combined,
    ConstantScore,
    DisMax,
    PhraseQuery,
    Terms,
)
from catalog.search.engines.base import Order, Request
from catalog.search.engines.configured import engine
from catalog.search.engines.tantivy import snapshot
from tests.catalogue import content, put

pytestmark = pytest.mark.django_db

CHARACTERS = "甲乙丙丁"


def run_of(chance, longest):
    return "".join(chance.choices(CHARACTERS, (8, 4, 2, 1), k=chance.randint(1, longest)))


@pytest.fixture
def records(db):
    """The lines of each, by element, in order of number."""
    chance = random.Random(1)
    made = [
        {
            element: [run_of(chance, 6) for _ in range(chance.randint(1, 2))]
            for element in ("title", "description")
        }
        for _ in range(120)
    ]
    put({f"{place:03}": content(**lines) for place, lines in enumerate(made)})
    return made


def search(clause, **options):
    return engine().snapshot().search(Request(clause, **{"limit": 200, **options}))


def test_pairs_find_just_the_titles_that_hold_a_run_within_one_line(records):
    numbers = search(EVERYTHING, order=Order("number")).numbers
    for length in range(2, 6):
        for run in product(CHARACTERS[:3], repeat=length):
            holding = [
                number
                for number, lines in zip(numbers, records, strict=True)
                if any("".join(run) in line for line in lines["title"])
            ]
            assert search(PhraseQuery(("title",), run), order=Order("number")).numbers == holding


def test_words_are_not_taken_for_others_that_join_alike(keys):
    put({each: content(title=each) for each in ("ab c", "a bc", "abc", "a b", "ab")})
    assert keys('"a bc"') == ["a bc"]
    assert keys('"a b"') == ["a b"]


def any_clause(chance, depth):
    def some(least, most):
        return tuple(any_clause(chance, depth - 1) for _ in range(chance.randint(least, most)))

    if not depth or chance.random() < 0.2:
        fields = chance.choice([("title",), ("description",), ("title", "description")])
        phrase = PhraseQuery(fields, tuple(run_of(chance, 3)))
        leaf = chance.choice([phrase] * 6 + [Terms("title", ("丁",)), Between("number", 20, None)])
        return ConstantScore(chance.randint(1, 9), leaf)
    if chance.random() < 0.4:
        return DisMax(some(1, 3))
    must = some(0, 3)
    if not must and chance.random() < 0.5:
        return ConstantScore(1, Combined(must_not=some(1, 2)))
    return Combined(must, some(not must, 2), some(0, 1), minimum=int(not must))


def test_leaving_out_weak_matches_changes_no_page(records, monkeypatch):
    chance, answers = random.Random(3), []
    strong = snapshot.EmbeddedSnapshot.pruned_top

    def noted(self, request):
        answers.append(strong(self, request))
        return answers[-1]

    monkeypatch.setattr(snapshot.EmbeddedSnapshot, "pruned_top", noted)
    monkeypatch.setattr(snapshot, "WORTH_A_THREAD", 0)
    for _ in range(400):
        bonus = ConstantScore(chance.choice((1, 4, 200)), PhraseQuery(("title",), ("丁", "甲")))
        text = DisMax(tuple(any_clause(chance, depth) for depth in (0, 0, 2)))
        clause = Combined((text,), (bonus,))
        page = {"offset": chance.choice((0, 10)), "limit": chance.choice((1, 5, 20))}
        # Only a search that counts leaves them out.
        counted = search(clause, **page, sizes={"title_group": 3})
        assert counted._replace(counts={}) == search(clause, **page), clause
    assert sum(map(bool, answers)) > 100


def test_points_for_what_a_record_lacks_add_up(records):
    def has(character):
        return PhraseQuery(("description",), (character,))

    lacking = (ConstantScore(n, Combined(must_not=(has(c),))) for n, c in [(4, "丙"), (2, "丁")])
    ranked = search(Combined((ConstantScore(1, has("乙")),), tuple(lacking))).numbers
    numbers = search(EVERYTHING, order=Order("number")).numbers
    texts = {n: "".join(lines["description"]) for n, lines in zip(numbers, records, strict=True)}
    kinds = [("丙" in texts[number], "丁" in texts[number]) for number in ranked]
    assert sorted(ranked) == [number for number in numbers if "乙" in texts[number]]
    assert kinds == sorted(kinds)
    assert len(set(kinds)) == 4


@pytest.mark.parametrize(
    "clause", [EVERYTHING, Terms("title", ("丁",)), Between("number", 90, None)]
)
def test_browsing_finds_the_first_by_number_wherever_they_lie(records, clause):
    every = search(clause, order=Order("number"))
    for offset in (0, 7, every.total - 2):
        page = search(
            clause, order=Order("number"), offset=offset, limit=5, sizes={"project": None}
        )
        assert (page.total, page.numbers) == (every.total, every.numbers[offset : offset + 5])


@pytest.mark.parametrize("least_for_a_thread", [0, 100])
def test_a_facet_that_all_records_share_is_counted_until_one_differs(
    ask, monkeypatch, least_for_a_thread
):
    def counts(query):
        return {each.value: each.count for each in ask(query).facets["subject"].values}

    monkeypatch.setattr(snapshot, "WORTH_A_THREAD", least_for_a_thread)
    put({title: content(title=title, subject="玉器") for title in ("璧甲", "璧乙", "琮")})
    assert (counts("璧"), counts("鼎")) == ({"玉器": 2}, {})
    put({"璧丙": content(title="璧丙")})
    assert counts("璧") == {"玉器": 2}
    put({"璧丙": content(title="璧丙", subject=["玉器", "禮器"])})
    assert counts("璧") == {"玉器": 3, "禮器": 1}
