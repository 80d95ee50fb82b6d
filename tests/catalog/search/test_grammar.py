"""The query's grammar, on each engine. UNIONCAT_QUERIES sets how many queries are generated."""

import os
import random

import pytest

from catalog.search import OverLimit
from catalog.search.limits import MAX_BRACKET_DEPTH, MAX_QUERY_LENGTH
from catalog.search.suggestions import suggest
from catalog.text.highlighting import marked
from tests.catalogue import content, put

QUERIES = int(os.environ.get("UNIONCAT_QUERIES", "100"))

RECORDS = {
    "blue bowl": content(title="青花碗", creator="景德鎮", date="明"),
    "blue dish": content(title="青花盤", description="注意：仿品"),
    "rose bowl": content(title="粉彩碗", coverage="臺南"),
    "rose dish": content(title="粉彩盤", creator="William Blake", subject="觀音"),
    "sutra": content(title="觀音經", creator="玄奘", description="作者:佚名"),
    "life": content(title="玄奘傳 William Blake"),
    "model": content(title="三希堂法帖（一）", creator="(清)梁詩正"),
    "other model": content(title="三希堂法帖 冊一", description="清 梁詩正"),
}
FOUND = {
    "(青花 碗) OR (粉彩 盤)": {"blue bowl", "rose dish"},
    "(青花 碗)OR(粉彩 盤)": {"blue bowl", "rose dish"},
    "青花 碗 OR 盤": {"blue bowl", "blue dish"},
    "(青花 OR 粉彩)碗": {"blue bowl", "rose bowl"},
    "碗 OR 盤 -(青花 OR 觀音)": {"rose bowl"},
    "碗 OR 盤 NOT (青花 碗)": {"blue dish", "rose bowl", "rose dish"},
    "盤 -(青花 -仿品)": {"blue dish", "rose dish"},
    "碗 (青花 OR 粉彩": {"blue bowl", "rose bowl"},
    ") 青花 ) 碗) ()": {"blue bowl"},
    "作者:玄奘": {"sutra"},
    "題名：觀音": {"sutra"},
    "主题: 觀音": {"rose dish"},
    "著作者:玄奘 OR 地點:臺南 OR 年代:明": {"sutra", "rose bowl", "blue bowl"},
    "Creator:Blake": {"rose dish"},
    'title:"william blake"': {"life"},
    "title:Bla*": {"life"},
    "玄奘 -作者:玄奘": {"life"},
    "題名:(觀音 OR 作者:Blake)": {"sutra", "rose dish"},
    "注意：仿品": {"blue dish"},
    '"作者:佚名"': {"sutra"},
    '"三希堂法帖（一）"': {"model"},
}


@pytest.fixture
def catalogue(each_engine):
    return put(RECORDS)


@pytest.mark.parametrize("match", ["exact", "broad"])
def test_brackets_operators_and_elements(catalogue, keys, match):
    assert {query: set(keys(query, match=match)) for query in FOUND} == FOUND


def test_brackets_within_a_word_are_text(catalogue, keys):
    for query in ("三希堂法帖（一）", "三希堂法帖(一)", "(清)梁詩正", "(法帖(一) OR 無)"):
        assert keys(query) == ["model"], query
    assert keys("（青花 碗） OR （粉彩 盤）") == []


def test_a_pasted_title_with_an_elements_name_before_its_colon_is_still_found(catalogue, keys):
    put({"book": content(title="The Amis language: its grammar")})
    assert keys("The Amis language: its grammar") == ["book"]
    assert keys("creator: Blake") == ["rose dish"]
    assert keys("language:its") == []


def test_suggestions_keep_an_element_and_do_not_undo_a_not(catalogue):
    assert suggest("作者:玄") == ["作者:玄奘"]
    assert suggest("title：bla") == ['title："玄奘傳 William Blake"']
    assert suggest("玄奘傳 will") == ["玄奘傳 William Blake"]
    assert suggest("奘傳 -will") == suggest("(" * 20 + "玄") == []


def test_an_advanced_field_has_brackets_but_its_colons_are_text(catalogue, keys):
    assert set(keys(in_title="(青花 碗) OR (粉彩 盤)")) == {"blue bowl", "rose dish"}
    assert keys(in_description="作者:佚名") == ["sutra"]


def test_a_whole_title_comes_first_after_its_element_too(each_engine, keys):
    put({"longer": content(title="觀音像"), "whole": content(title=["一幅很長的畫", "觀音"])})
    assert keys("題名:觀音") == ["whole", "longer"]


@pytest.mark.parametrize("match", ["exact", "broad"])
def test_a_close_match_keeps_every_not_bracket_and_element(catalogue, ask, match):
    found = ask("花青 -(仿品 OR 粉彩)", match=match)
    assert [item.key for item in found.items] == ["blue bowl"]
    for query in ("青花 (鼎 OR 爵)", "(青花 鼎) OR (粉彩 爵)", "青花 鼎 OR -青花", "作者:青花碗"):
        assert ask(query, match=match).count == 0, query


@pytest.mark.parametrize("match", ["exact", "broad"])
def test_only_what_is_wanted_is_marked_and_only_in_its_element(catalogue, ask, match):
    found = ask("(題名:青花 OR 地點:臺南) -(碗 仿品)", match=match)
    for element, marks in (("title", ["青花"]), ("coverage", ["臺南"]), ("description", [])):
        pieces = marked("青花，碗，臺南，仿品", found.phrases_for(element))
        assert [each.text for each in pieces if each.marked] == marks


def test_brackets_have_a_deepest_depth(catalogue, ask, client):
    deepest = "(鼎 OR -(爵 " * (MAX_BRACKET_DEPTH // 2) + "碗"
    assert ask(deepest).count == ask(deepest, match="broad").count == len(RECORDS)
    with pytest.raises(OverLimit):
        ask(f"({deepest}")
    for path in ("/search", "/api/records", "/search/download.csv"):
        assert client.get(path, {"q": f"({deepest}"}).status_code == 400
    assert "10 層" in client.get("/search", {"q": f"({deepest}"}).text
    assert client.get(f"/item/{catalogue['life']}/", {"q": f"({deepest}"}).status_code == 200


# Generated queries. Each is made together with its own test of a record, without the parser.

HAN, LATIN = "青花碗盤玉龍", ("jade", "jar", "bowl", "blue")
NAMES = {"title": ("題名", "title"), "creator": ("作者", "Creator"), "date": ("年代", "日期")}


def some_text(chance, most):
    if chance.random() < 0.3:
        return " ".join(chance.choices(LATIN, k=chance.randint(1, min(most, 3))))
    return "".join(chance.choices(HAN, k=chance.randint(1, most)))


def a_term(chance, element):
    text = some_text(chance, 2)
    typed = f'"{text}"' if " " in text or chance.random() < 0.2 else text
    sought = f" {text} " if text.isascii() else text
    if typed in LATIN and chance.random() < 0.3:
        typed, sought = f"{text[:2]}*", f" {text[:2]}"
    return typed, lambda r: any(sought in f" {r[name]} " for name in r if element in ("", name))


def an_operand(chance, element, depth):
    prefix = ""
    if chance.random() < 0.25:
        element = chance.choice(list(NAMES))
        prefix = chance.choice(NAMES[element]) + chance.choice(":：")
    if depth and chance.random() < 0.4:
        inner, holds = a_query(chance, element, depth - 1)
        typed = prefix + chance.choice(["({})", "( {} )"]).format(inner)
    else:
        term, holds = a_term(chance, element)
        typed = prefix + term
    if chance.random() < 0.25:
        return chance.choice(["-", "NOT "]) + typed, lambda record: not holds(record)
    return typed, holds


def a_query(chance, element="", depth=3):
    groups = [
        [an_operand(chance, element, depth) for _ in range(chance.randint(1, 2))]
        for _ in range(chance.randint(1, 2))
    ]
    parts = (" OR ".join(typed for typed, _ in group) for group in groups)
    typed = chance.choice([" ", " AND ", "\u3000"]).join(parts)
    return typed, lambda r: all(any(holds(r) for _, holds in group) for group in groups)


def test_generated_queries_agree_with_a_plain_scan(each_engine, ask):
    chance, sizes = random.Random(23), set()
    records = {str(n): {name: some_text(chance, 4) for name in NAMES} for n in range(40)}
    put({key: content(**lines) for key, lines in records.items()})
    for _ in range(QUERIES):
        typed, holds = a_query(chance)
        if len(typed) > MAX_QUERY_LENGTH:
            continue
        typed = typed.rstrip(") ") if chance.random() < 0.2 else typed
        expected = {key for key, record in records.items() if holds(record)}
        sizes.add(len(expected))
        for match in ("exact", "broad"):
            found = ask(typed, per_page=100, match=match)
            keys = set() if found.loose else {item.key for item in found.items}
            assert keys == expected if match == "exact" else keys >= expected, (typed, match)
    assert len(sizes) > 20


PIECES = [
    *'(())   -－"“*:：（）\\_/~^\n碗的々ゞび˙\u200b\u0301Ⅷ𠊎😀',
    *(" OR ", " AND ", " NOT ", "ISBN ", "pr 291"),
    *[
        "OR",
        "NOT",
        "作者:",
        "title:",
        "全文:",
        "issn",
        "青花",
        "請問",
        "清代",
        "臺南",
        "蘇東坡",
        "blake",
        "the",
        "1930s",
    ],
    *["978-957-000-123-5", "9570001232", "0378-5955", "{!", "${", "<b>"],
]


def test_no_query_is_an_error(catalogue, client):
    chance = random.Random(23)
    for _ in range(QUERIES):
        typed = "".join(chance.choices(PIECES, k=chance.randint(1, 12)))
        for path in ("/search", "/api/records"):
            assert client.get(path, {"q": typed}).status_code == 200, typed


@pytest.mark.parametrize("match", ["exact", "broad"])
def test_syntax_needs_no_space_where_it_can_be_nothing_else(keys, each_engine, match):
    put({title: content(title=title, creator="林阿山") for title in ("青花碗", "粉彩碗", "青花盤")})
    put({"book": content(title="茶經", identifier="978-957-000-123-5")})
    assert sorted(keys("碗(青花 OR 粉彩)", match=match)) == ["粉彩碗", "青花碗"]
    assert keys("作者：林阿山，題名：盤", match=match) == ["青花盤"]
    assert (
        keys("9789570001235？", match=match) == keys("茶經9789570001235", match=match) == ["book"]
    )
