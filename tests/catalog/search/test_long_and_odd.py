"""Queries that grow when they are folded, and values of any length."""

import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from catalog.derived.keywords import keywords
from catalog.search import OverLimit
from catalog.search.clauses import Combined, PhraseQuery
from catalog.search.engines.base import Request
from catalog.search.engines.tantivy import queries
from catalog.search.index import recovery, sync
from catalog.text import folding, highlighting
from catalog.text.highlighting import marked, snippet
from catalog.text.tokens import Phrase, tokens_of
from tests.catalogue import content, put

FILLER = "花木青山，灣臺 quiet, singing veins. "


@pytest.fixture
def repairs(monkeypatch):
    """A reader takes the publisher's lock only to repair the index."""
    asked, lock = [], recovery.lock
    monkeypatch.setattr(
        recovery, "lock", lambda name, **how: asked.append(name) or lock(name, **how)
    )
    return asked


def test_queries_that_grow_when_folded_get_a_results_page(each_engine, client, repairs):
    long = "Ⅷ" * 280
    put({"a": content(title=[f"{long} vase", "Ⅷ" * 299, "㍿" * 100, "ﷺ" * 9, "ﬃ" * 299])})
    queries = [character * 299 + "*" for character in "Ⅷﬃ㍿ﷺ㎯⑽aωდ"]
    queries += [f'"{long} v*"', f"{long}-v*", "㍿" * 298 + "a*", "ﷺ" * 298 + "a*", "Ⅷ" * 300]
    for query in queries:
        for path in ("/search", "/api/records", "/api/suggest"):
            assert client.get(path, {"q": query}).status_code == 200, (path, query)
    assert repairs == []


def test_long_words_are_found_by_their_start(each_engine, keys):
    long = "Ⅷ" * 249
    put({"a": content(title=f"{long}x vase"), "b": content(title=f"{long}y vase"), "c": None})
    assert sorted(keys(f"{long}*")) == ["a", "b"]
    assert keys(f"{long}x-va*") == ["a"]
    assert keys(f"vase-{long}*") == []


def test_a_query_that_the_engine_refuses_is_no_damage(each_engine, repairs, monkeypatch):
    put({"a": content(title="玉璧")})
    sync.catch_up()
    monkeypatch.setattr(queries, "LONGEST_PATTERN", 10**6)
    words = [
        PhraseQuery(("title",), (f"{n}{'a' * 2000 * (n == 0)}",), prefix=True) for n in range(1100)
    ]
    with pytest.raises(OverLimit, match="too complex"):
        recovery.read(lambda index: index.search(Request(Combined(tuple(words)))))
    assert repairs == []


@pytest.mark.parametrize("query", ["青花", "qing", "臺灣 vase"])
@pytest.mark.parametrize("place", ["start", "end", "everywhere", "title"])
def test_a_long_value_is_hardly_read_for_its_snippet(db, client, monkeypatch, query, place):
    match, filler = "青花 Qīng 台湾 Vase ", FILLER * 3000
    values = {"start": match + filler, "end": filler + match, "everywhere": match * 5000}
    put(
        {
            "a": content(
                title=match * (place == "title") or "瓶", description=values.get(place, filler)
            )
        }
    )
    folded, compose = [], highlighting.spelt_out
    monkeypatch.setattr(
        highlighting, "spelt_out", lambda text: folded.append(len(text)) or compose(text)
    )
    page = client.get("/search", {"q": query}).text
    assert "<mark>" in page
    assert sum(folded) < 5000


def test_matches_that_follow_each_other_do_not_make_a_long_snippet():
    pieces = snippet("青花" * 45_000, [Phrase(("青", "花"))])
    assert sum(len(piece.text) for piece in pieces) < 400


WORDS = [*"臺台灣， Ⅷガé㍿株式ⓐa○_\u200b", "vase", "VASES", "viii", "ｶﾞ", "e\u0301"]
texts = st.lists(st.sampled_from(WORDS), min_size=1, max_size=4).map("".join)


@given(st.lists(st.tuples(st.integers(0, 1400), texts), max_size=6), texts, st.booleans())
def test_a_snippet_marks_the_first_match_of_the_whole_text(parts, query, starred):
    text = "".join((FILLER * 100)[:gap] + words for gap, words in parts)
    phrases = [Phrase(t, "prefix" if starred else "exact") for t in [tokens_of(query)] if t]

    def first_mark(pieces):
        marks = [place for place, piece in enumerate(pieces) if piece.marked]
        return marks and ("".join(p.text for p in pieces[: marks[0]])[-15:], pieces[marks[0]])

    assert first_mark(snippet(text, phrases)) == first_mark(marked(text, phrases))


def test_every_character_that_folds_to_another_is_known():
    others = set(map(chr, [*range(0x32400), *range(0xE0000, 0xE0200), sys.maxunicode]))
    others -= folding.foldable_characters()
    assert [each for each in others if folding.fold_character(each) not in ("", each)] == []


def test_keywords_are_not_cut_inside_nested_or_many_brackets():
    assert keywords("subject", "甲（乙、（丙、丁）、戊）、己)、(庚、辛") == [
        *("甲（乙、（丙、丁）、戊）", "己)", "(庚", "辛")
    ]
    assert keywords("subject", "甲(、)、" * 18_000) == ["甲(、)"] * 18_000
