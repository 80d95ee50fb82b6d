"""Both engines search the text of documents and transcripts alike."""

import random

import pytest

from catalog.search.index import sync
from catalog.search.query.syntax import parse, terms_of
from catalog.text.highlighting import has_match
from tests.catalogue import content, put
from tests.texts import with_cues, with_pages, with_paragraphs

pytestmark = pytest.mark.usefixtures("each_engine")


def report():
    return with_pages(
        content(title="調查報告"),
        "臺灣的糖廠，始於1901年。",
        "",
        "Sugar refineries of Formosa. 蘇軾未曾到過。",
        "五分車載運甘",
        "蔗進廠。",
    )


def talk():
    return with_cues(
        content(title="阿嬤訪談"), {0: "小時候我在糖", 754.5: "廠旁邊長大", 3700: "種香蕉"}
    )


def shown(found, key):
    """Each passage's label and marked words."""
    (item,) = (each for each in found.items if each.key == key)
    passages = found.passages[item.number].shown
    return [(q.label, [piece.text for piece in q.pieces if piece.marked]) for q in passages]


def test_in_text_takes_the_grammar_and_looks_nowhere_else(keys):
    put({"report": report(), "talk": talk(), "photograph": content(title="糖廠 香蕉")})
    cases = {
        "report talk": ["糖廠", "糖", "甘蔗 OR 香蕉", "廠 (formosa OR 小時候)"],
        "report": ["台湾", "於1901年", "1901", '"refineries of formosa"', "refin*", "糖廠 -香蕉"],
        "talk": ["糖廠 香蕉", "蕉", "糖廠 NOT (甘蔗 sugar)", '"我在糖廠旁"'],
        "": ["調查", "糖廠始於", "廠糖", "refin", '"sugar formosa"', "190", "甘蔗 香蕉", "蘇東坡"],
    }
    for match in ("exact", "broad"):
        for wanted, queries in cases.items():
            for query in queries:
                assert sorted(keys(in_text=query, match=match)) == wanted.split(), query
    assert keys("訪談", in_text="糖廠") == ["talk"]


def test_in_text_agrees_with_a_scan_and_shows_every_match(ask):
    chance, parts = random.Random(7), [*"臺台糖廠，。 \nの", " a ", " ab ", "1", "É", "𠊎", "々"]
    texts = {str(n): "".join(chance.choices(parts, k=40)) for n in range(12)}
    put({key: with_paragraphs(content(title=key), text) for key, text in texts.items()})
    for _ in range(60):
        start = chance.randrange(36)
        query = chance.choice([*texts.values()])[start : start + chance.randint(1, 6)]
        for term in terms_of(parse(f'"{query}"')):
            found = ask(in_text=f'"{query}"')
            wanted = {key for key, text in texts.items() if has_match(text, [term.phrase])}
            assert {item.key for item in found.items} == wanted, query
            assert all(shown(found, key) for key in wanted), query


def test_a_phrase_does_not_run_from_one_file_into_the_next(keys):
    put({"a": with_paragraphs(with_pages(content(title="甲"), "old 糖"), "廠 new")})
    assert keys(in_text="糖 廠 old new") == ["a"]
    assert keys(in_text="糖廠") == []


def test_a_broad_search_ranks_texts_last_and_an_exact_one_leaves_them_out(keys):
    mention = content(title="一張題名相當長的老照片", description="糖廠與甘蔗")
    half = with_pages(content(title="糖廠"), "甘蔗")
    put({"report": report(), "half": half, "mention": mention})
    assert keys("糖廠", match="broad") == ["half", "mention", "report"]
    assert keys("糖廠 甘蔗", match="broad") == ["mention", "half", "report"]
    assert keys('"糖廠" "甘蔗"', match="broad") == ["mention", "half", "report"]
    assert keys("糖廠 甘蔗", match="exact") == ["mention"]


def test_a_broad_search_finds_other_names_in_texts_but_no_scattered_characters(ask, keys):
    put({"report": report()})
    assert shown(ask("蘇東坡", match="broad"), "report") == [("Page 3", ["蘇軾"])]
    assert keys("糖廠", match="broad", project="another") == []
    for query in ("蔗", "廠糖車"):
        assert ask(query, match="broad").count == 0
    assert ask(in_text="廠糖車", match="broad").count == 0


def test_not_reads_the_text_only_of_a_record_that_needs_it(keys):
    put({"report": report(), "talk": talk()})
    assert keys("糖廠 -香蕉", match="broad") == ["report"]
    assert keys("糖廠 -報告", match="broad") == ["talk"]
    assert keys("訪談 -香蕉", match="broad") == ["talk"]


def test_a_match_is_shown_where_it_starts(ask):
    put({"report": report(), "talk": talk()})
    found = ask(in_text="糖廠 OR 甘蔗")
    assert shown(found, "report") == [("Page 1", ["糖廠"]), ("Page 4", ["甘\n蔗"])]
    assert shown(found, "talk") == [("0:00", ["糖\n廠"])]
    assert shown(ask(in_text="香蕉 -甘蔗"), "talk") == [("1:01:40", ["香蕉"])]
    assert not ask("報告").passages


def test_the_passage_that_has_the_words_together_comes_first(ask):
    filler = "此處從略。" * 40
    pages = [f"糖廠{filler}"] * 5 + [f"糖廠{filler}甘蔗", f"{filler}糖廠的甘蔗", "甘蔗"]
    cues = dict(enumerate(["糖廠", filler] * 5 + ["糖廠裡", "都是甘蔗"]))
    put({"a": with_pages(content(title="甲"), *pages), "b": with_cues(content(title="乙"), cues)})
    found = ask(in_text="糖廠 甘蔗")
    both = ["糖廠", "甘蔗"]
    assert shown(found, "a") == [("Page 7", both), ("Page 6", both), ("Page 1", ["糖廠"])]
    assert shown(found, "b")[0] == ("0:10", both)


def test_a_text_goes_with_its_version(keys):
    put({"a": report()})
    sync.rebuild()
    assert keys(in_text="甘蔗") == ["a"]
    put({"a": talk()})
    assert (keys(in_text="甘蔗"), keys(in_text="香蕉")) == ([], ["a"])
    for gone in (None, content(title="調查報告")):
        put({"a": report()})
        assert keys("甘蔗", match="broad") == ["a"]
        put({"a": gone})
        assert keys(in_text="甘蔗") == keys("甘蔗", match="broad") == []


def test_the_longest_queries_can_be_asked(ask):
    put({"report": report()})
    for count in (80, 99):
        words = [chr(0x4E00 + n) + "甲" for n in range(count)]
        assert ask(" ".join(words), match="broad").count == 0


def test_a_broad_search_finds_what_holds_of_the_lines_alone_or_with_the_text(keys):
    chance, words = random.Random(3), ["糖廠", "甘蔗", "香蕉", "鐵道"]
    has = {str(n): (chance.sample(words, n % 3), chance.sample(words, n % 4)) for n in range(18)}
    put(
        {
            key: with_pages(content(title="，".join([key, *lines])), "前言", "，".join(text))
            for key, (lines, text) in has.items()
        }
    )

    def generated(depth):
        """A query, and a test of whether it holds of some words."""
        if not depth:
            word = chance.choice(words)
            return f'"{word}"', lambda found: word in found
        (a, holds_a), (b, holds_b) = (generated(chance.randrange(depth)) for _ in "ab")
        return chance.choice(
            [
                (f"({a} {b})", lambda found: holds_a(found) and holds_b(found)),
                (f"({a} OR {b})", lambda found: holds_a(found) or holds_b(found)),
                (f"({a} -{b})", lambda found: holds_a(found) and not holds_b(found)),
                (f"({a} OR -{b})", lambda found: holds_a(found) or not holds_b(found)),
            ]
        )

    for query, holds in (generated(3) for _ in range(40)):
        first = {key for key, (lines, _text) in has.items() if holds(lines)}
        last = {key for key, (lines, text) in has.items() if holds(lines + text)} - first
        found = keys(query, match="broad")
        assert (set(found[: len(first)]), set(found[len(first) :])) == (first, last), query
