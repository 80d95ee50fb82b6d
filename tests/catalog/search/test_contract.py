"""What every engine must answer."""

import csv
import random
import re
from collections import Counter

import pytest

from catalog import search
from catalog.dublin_core import ELEMENTS
from catalog.records.items import items_numbered
from catalog.search import SearchState
from catalog.search.engines.configured import engine
from catalog.search.index import sync
from catalog.search.service import neighbouring_rows
from catalog.text.folding import fold
from catalog.text.highlighting import marked
from tests.catalogue import content, project, put

pytestmark = pytest.mark.usefixtures("each_engine")


def titled(*titles):
    return put({title: content(title=title) for title in titles})


def values(results, facet):
    return {each.value: each.count for each in results.facets[facet].values}


def test_any_run_of_characters_is_found(keys):
    wanted = {
        "白玉璧": ["玉"],
        "清代青花瓷瓶": ["青花"],
        "館藏DVD光碟": ["dvd", "ＤＶＤ", "光碟", "藏dvd光"],
        "Tâi-gí": ["tai-gi", "TAI GI"],
        "清 乾隆": ["清乾隆"],
        "𠊎講客": ["𠊎", "𠊎講"],
        "ひらがなとカタカナ": ["がなと", "ｶﾀｶﾅ"],
        "ㄅㄆㄇ歌": ["ㄆㄇ"],
        "《記得香港》海報": ["《記得香港》海報", "記得香港"],
    }
    titled(*wanted)
    for title, queries in wanted.items():
        for query in queries:
            assert keys(query) == [title], query
    assert keys("dv") == []


def test_variants_find_each_other_in_every_element_and_show_as_catalogued(ask):
    pairs = [
        "臺南府城 台南府城",
        "商務印書館 商务印书馆",
        "竹籐編 竹藤編",
        "宗敎 宗教",
        "文芸 文藝",
    ]
    spellings = [pair.split() for pair in pairs]
    put(
        {
            f"{element} {text}": content(**{"title": "題", element: text})
            for element in ELEMENTS
            for pair in spellings
            for text in pair
        }
    )
    for pair in spellings:
        for typed in pair:
            found = ask(typed, per_page=100)
            assert (found.count, found.loose) == (30, False)
            for item in found.items:
                element, text = item.key.split()
                assert marked(text, found.phrases_for(element)) == [(text, True)]


def test_what_differs_stays_apart(keys):
    titled("研究", "山峰", "千里", "北管、葉美景", "大象", "完工")
    put(
        {
            "two": content(
                title=["臺灣", "大學"], subject=("主題類別", "音樂"), rights="甲", source="乙"
            )
        }
    )
    for query in (
        "圳究",
        "山峄",
        "干里",
        "臺灣大學",
        "管葉",
        "主題類別",
        "大像",
        "煙工",
        "甲乙",
        "乙甲",
    ):
        assert keys(query) == [], query


def test_labels_are_not_even_a_close_match(ask):
    put({"a": content(title="抄本", subject=("主題類別", "音樂"))})
    assert ask("主題類別").count == 0


def test_identifiers(keys):
    numbers = ["FC-BW-AW-1.1", "FC-BW-AW-3.1", "FC-BW-AX-1.1"]
    put({each: content(title="影片", identifier=each) for each in numbers})
    assert keys("FC-BW-AW-1.1") == numbers[:1]
    assert sorted(keys("FC-BW-AW*")) == numbers[:2]
    assert sorted(keys("fc-bw-a*")) == numbers
    assert keys("F-BW-A*") == []


@pytest.mark.slow
def test_a_star_may_stand_for_very_many_words(ask):
    put({str(n): content(title="瓶", identifier=f"故瓷{n:06}") for n in range(17_000)})
    assert ask("故瓷0*").count == ask("0*").count == 17_000
    assert ask("故瓷0001*").count == 100


def test_operators(keys):
    titled("青花碗", "青花盤", "白瓷碗", "Taiwan opera", "opera in Taiwan")
    cases = {
        "青花 碗": "青花碗",
        "青花\u3000AND 碗": "青花碗",
        "盤 OR 白瓷": "白瓷碗,青花盤",
        "碗 青花 OR 盤": "青花碗",
        "碗 -青花": "白瓷碗",
        "碗 NOT 青花": "白瓷碗",
        "-碗 -opera": "青花盤",
        "盤 OR -青花 -opera": "白瓷碗,青花盤",
        '"taiwan opera"': "Taiwan opera",
        "“taiwan opera”": "Taiwan opera",
        'opera -"taiwan opera"': "opera in Taiwan",
        "oper*": "Taiwan opera,opera in Taiwan",
    }
    for query, found in cases.items():
        assert ",".join(sorted(keys(query))) == found, query


def test_whatever_is_typed_is_answered(ask):
    titled("玉璧")
    typed = ['"', "-", "OR", "NOT", "\\", "(", "{!lucene}x", "${a}", "title:x", "a\\u0", "[* TO *]"]
    typed += ["/.*/", "\0", "\x1f", "_", "~", "x^2", "🙂", "a" * 300, " ".join("臺灣大學研究" * 25)]
    typed += ["".join(map(chr, range(0x4E00, 0x4E00 + length))) for length in (60, 300)]
    typed += [" ".join(map(chr, range(0x4E00, 0x4E00 + 150)))]
    for query in typed:
        assert ask(query).count == (1 if query in ("\0", "\x1f") else 0), query
        assert ask(subject=query, theme=query, creator=query).count == (query in ("\0", "\x1f"))
        assert search.suggest(query) == []
    assert ask("*").count == 1


def test_the_advanced_fields_each_search_one_element(keys):
    put({name: content(**{"title": "題", name: "北管"}) for name in ELEMENTS})
    for name in ELEMENTS:
        assert keys(**{f"in_{name}": "北管"}) == [name]
    assert keys("北管", in_title="題", in_rights="北") == ["rights"]


def test_ranking(keys):
    put(
        {
            "rest": content(title="器", description="玉璧玉璧玉璧", rights="玉璧", source="玉璧"),
            "subject": content(title="器", subject="玉璧"),
            "long title": content(title="清乾隆仿古雲紋玉璧"),
            "title": content(title="白玉璧"),
            "whole title": content(title="玉璧"),
        }
    )
    assert keys("玉璧") == ["whole title", "title", "long title", "subject", "rest"]
    put(
        {
            "part": content(title="A1", identifier="A1-2"),
            "whole": content(title="器", identifier="A1-"),
        }
    )
    assert keys("A1-") == ["whole", "part"]


def test_the_spelling_that_was_typed_ranks_first(keys):
    titled("乾隆", "天干地支", "樹幹", "台南府", "臺南府")
    assert [keys(typed)[0] for typed in "乾干幹"] == ["乾隆", "天干地支", "樹幹"]
    assert keys("臺南府") == keys("台南府")[::-1] == ["臺南府", "台南府"]


def test_close_matches_say_that_they_are(ask):
    titled("婦女與婚姻", "《記得香港》海報", "女婚婦姻", "Formosa views", "玉璧")
    closest = {
        "婦女婚姻": "婦女與婚姻",
        "記得香港海報": "《記得香港》海報",
        "記得香港節目": "《記得香港》海報",
        "formossa": "Formosa views",
        "玉璧 恐龍": "玉璧",
    }
    for query, title in closest.items():
        found = ask(query)
        assert (found.loose, found.items[0].key) == (True, title), query
    assert not ask("婦女").loose
    assert ask('"婦女婚姻"').count == 0


def test_keyword_and_creator_facets(ask, keys):
    put(
        {
            "a": content(title="甲", subject="圓雕(六面雕、立體雕), 龍柱", creator="張大千"),
            "b": content(title="乙", subject=["龍柱", "龙柱"], creator="张大千"),
            "c": content(
                title="丙", creator="張大千、溥心畬", images=["https://example.org/c.jpg"]
            ),
        }
    )
    found = ask()
    assert values(found, "subject") == {"龍柱": 2, "圓雕(六面雕、立體雕)": 1}
    assert values(found, "creator") == {"張大千": 3, "溥心畬": 1}
    assert values(found, "has_image") == {"0": 2, "1": 1}
    assert keys(creator="张大千") == ["a", "b", "c"]
    assert keys(creator=["张大千", "溥心畬"]) == keys(has_image="1") == ["c"]


def test_projects_and_institutions(ask, keys):
    for slug, institution in [("a", "甲館"), ("b", "甲館"), ("c", "乙館")]:
        put({slug: content(title="器")}, project(slug, f"{slug}計畫", institution))
    assert values(ask(), "institution") == {"甲館": 2, "乙館": 1}
    assert keys(institution="甲館") == keys(project=["a", "b"]) == ["a", "b"]
    assert keys(project="nowhere") == []


def test_the_theme_tree_opens_along_the_chosen_path(ask):
    themes = {"a": ["器物:玉器:璧"], "b": ["器物:玉器:琮", "器物:禮器"], "c": ["書畫:法書"]}
    put({key: content(title="器", themes=paths) for key, paths in themes.items()})

    def tree(branches):
        return {each.label.split()[-1]: (each.count, tree(each.children)) for each in branches}

    assert tree(ask().facets["theme"].values) == {"器物": (2, {}), "書畫": (1, {})}
    assert tree(ask(theme="器物:玉器").facets["theme"].values) == {
        "器物": (2, {"玉器": (2, {"璧": (1, {}), "琮": (1, {})}), "禮器": (1, {})})
    }


def test_counts_are_exact_across_many_publishes(ask):
    chance, counted = random.Random(1), Counter()
    for batch in range(4):
        # Common within one publish, and rare in each of the others.
        words = [
            [f"w{batch}{n % 9}", f"r{batch}x{n // 2}", f"s{batch}x{n // 2}"] for n in range(500)
        ]
        words += [[f"w{other}{n}"] for other in range(4) for n in range(9) if chance.random() < 0.8]
        put({f"{batch}-{n}": content(title="器", subject=each) for n, each in enumerate(words)})
        counted.update(word for each in words for word in each)
    shown = ask().facets["subject"]
    assert shown.has_more
    assert all(each.count == counted[each.value] > 50 for each in shown.values)
    listed = search.facet_values(SearchState(), "subject").values
    assert len(listed) == 1000
    assert all(each.count == counted[each.value] for each in listed)


def test_years_filter_by_overlap_and_fill_the_histogram(ask, keys):
    spans = {"han": (-206, 220), "ming": (1368, 1644), "day": (1771, 1771), "none": None}
    put({key: content(title="器", years=years) for key, years in spans.items()})
    assert keys(year_from=1600, year_to=1800) == ["ming", "day"]
    assert keys(year_to=-1) == ["han"]
    assert keys(year_from=1772) == []
    bars = ask().histogram
    assert (bars[0].first, bars[-1].last) == (-206, 1771)
    assert all(bar.records == search.search(bar.state).count for bar in bars)


def test_sorting_paging_and_neighbours(ask, keys):
    numbers = put({"b": content(title="B", years=(1900, 1950)), "c": content(title="《C》")})
    numbers |= put({"a": content(title="a", years=(-5, 1))})
    assert keys(sort="title") == keys(sort="year") == ["a", "b", "c"]
    assert keys(sort="newest")[0] == "a"
    assert keys(sort="title", per_page=2, page=2) == ["c"]
    assert (ask(page=9).count, keys(page=9)) == (3, [])
    (item,) = items_numbered([numbers["b"]])
    place = neighbouring_rows(SearchState(sort="title", per_page=2), item)
    assert (place.previous.number, place.next.number) == (numbers["a"], numbers["c"])
    assert place.next.state.page == 2


def test_suggestions_and_related_records():
    numbers = put(
        {
            "a": content(title="臺南府城圖", subject="地圖"),
            "b": content(title="臺南孔廟圖", subject="地圖", creator="台南測量所"),
            "c": content(title="玉璧", subject="玉器", type="臺南不該出現"),
        }
    )
    assert set(search.suggest("台南")) == {"臺南府城圖", "臺南孔廟圖", "台南測量所"}
    (item,) = items_numbered([numbers["a"]])
    assert [other.key for other in search.related(item)] == ["b"]


def test_what_is_withdrawn_or_replaced_leaves_no_trace(ask):
    gone = content(title="秘密玉璧", creator="张大千", subject="機密")
    kept = {
        str(n): content(title="山水", creator="張大千" if n == 0 else "佚名") for n in range(30)
    }
    put({"a": gone, "b": gone, **kept})
    put({"a": None, "b": content(title="花鳥")})
    assert ask("秘密").count == 0
    assert (values(ask(), "creator"), values(ask(), "subject")) == ({"張大千": 1}, {})
    assert search.suggest("秘") == search.suggest("機") == []
    assert search.suggest("张") == ["張大千"]


def test_a_rebuild_swaps_in_an_equal_index(keys):
    titled("玉璧", "玉琮")
    meanwhile = []
    sync.rebuild(lambda *progress: meanwhile.append(keys("玉")))
    assert meanwhile == [keys("玉")] == [["玉璧", "玉琮"]]
    assert list(sync.differences()) == []
    assert engine().is_intact()


@pytest.mark.slow
def test_search_agrees_with_a_plain_scan_of_real_records(shared, ask):
    chance, rows = random.Random(7), []
    for path in sorted((shared / "data/palace-museum").glob("*.csv")):
        with path.open(encoding="utf-8-sig") as file:
            rows += chance.sample(list(csv.DictReader(file)), 150)
    fields = {"title": "name", "description": "desc", "date": "era", "format": "size"}
    lines = {
        str(n): {name: row[field] for name, field in fields.items()} for n, row in enumerate(rows)
    }
    put({key: content(**each) for key, each in lines.items()})
    scanned = {
        key: ["".join(fold(v).split()) for v in each.values()] for key, each in lines.items()
    }
    runs = re.findall("[\u3400-\u9fff]+", " ".join(row["name"] + " " + row["desc"] for row in rows))
    for run in chance.sample(runs, 150):
        start = chance.randrange(len(run))
        query = run[start : start + chance.randint(1, 5)]
        for typed in (query, query[::-1]):
            holding = {
                key for key, texts in scanned.items() if any(fold(typed) in t for t in texts)
            }
            found = ask(f'"{typed}"', per_page=100)
            assert found.count == len(holding), typed
            assert {item.key for item in found.items} <= holding
