"""What a broad search must find, and in what order, on every engine."""

import random

import pytest

from catalog.derived.years.reading import years_in
from catalog.search.query.broad import MOST_TERMS
from tests.catalogue import content, put
from tests.texts import with_pages

pytestmark = pytest.mark.usefixtures("each_engine")


@pytest.fixture
def broadly(keys):
    return lambda q="", **parameters: keys(q, match="broad", **parameters)


def titled(*titles):
    put({title: content(title=title) for title in titles})


def dated(date, **elements):
    return content(date=date, years=years_in(date), **elements)


def test_a_phrase_is_taken_apart_into_period_place_and_thing(broadly):
    put(
        {
            "mirror": dated("東漢", title="規矩鏡", subject="銅器"),
            "later mirror": dated("唐", title="海獸葡萄鏡", subject="銅器"),
            "inkstone": dated("清 康熙", title="松花石硯"),
            "inkstone by year": dated("清 1700", title="端石硯"),
            "later inkstone": dated("清 乾隆", title="澄泥硯"),
            "temple": content(title="開元寺", subject="寺廟", coverage="臺南市北區"),
            "other temple": content(title="龍山寺", subject="寺廟", coverage="臺北市萬華區"),
        }
    )
    assert (
        broadly("漢代銅鏡") == broadly("漢朝的鏡子") == broadly("Han dynasty mirrors") == ["mirror"]
    )
    assert broadly("康熙年間的硯台") == ["inkstone", "inkstone by year"]
    assert broadly("台南廟宇") == broadly("temples in Tainan") == ["temple"]
    assert broadly("臺南縣的寺廟") == ["temple"]
    assert broadly("銅鏡 -唐") == ["mirror"]
    assert sorted(broadly("漢代 OR 唐代")) == ["later mirror", "mirror"]


def test_a_period_is_not_only_its_years_and_ranks_above_a_mention(broadly):
    put(
        {
            "print": dated("1750", title="A view of London"),
            "map": dated("1935", title="臺灣鳥瞰圖"),
            "postcard": dated("1935", title="車站明信片", coverage="臺中市"),
            "shrine": dated("明治30年", title="神宮", coverage="東京"),
            "foreign map": dated("1935", title="巴黎地圖"),
            "mention": content(title="仿古瓶", description="仿清代樣式"),
            "bowl": dated("清 乾隆", title="青花碗"),
            "late bowl": dated("清 光緒", title="粉彩大碗"),
        }
    )
    assert broadly("清代") == ["bowl", "late bowl", "mention"]
    assert broadly("清 碗") == ["bowl", "late bowl"]
    assert broadly("日治時期") == ["postcard", "map"]
    assert sorted(broadly("1930s")) == ["foreign map", "map", "postcard"]
    assert broadly("清末") == ["late bowl"]
    assert broadly("18世紀") == broadly("18th century") == ["bowl", "print"]


def test_a_search_among_creators_finds_makers_whom_only_titles_name(broadly):
    put(
        {
            "letter": content(title="宋蘇軾書尺牘"),
            "copy": content(title="明文徵明臨蘇軾帖 卷"),
            "couplet": content(title="清林阿山行書七言聯 軸"),
        }
    )
    assert broadly(in_creator="蘇軾") == broadly(in_creator="蘇東坡") == ["letter"]
    assert broadly(in_creator="林阿山") == ["couplet"]


def test_words_are_not_taken_apart_at_a_particle_or_a_dynasty(broadly):
    titled("目的地", "明信片", "清明上河圖", "書目與地圖")
    put({"letter": dated("明", title="書信殘片"), "river": dated("清", title="上河圖 明月")})
    for word in ("目的地", "明信片", "清明上河圖"):
        assert broadly(word) == [word]


def test_works_rank_above_mentions_and_quotes_keep_other_names_out(broadly, keys):
    put(
        {
            "by": content(title="寒食帖", creator="蘇軾"),
            "named": content(title="蘇軾像"),
            "typed": content(title="元人畫蘇東坡笠屐圖軸"),
            "typed as creator": content(title="尺牘", creator="蘇東坡"),
        }
    )
    assert broadly("蘇東坡") == ["typed as creator", "by", "typed", "named"]
    assert broadly('"蘇東坡"') == keys("蘇東坡", match="exact") == ["typed", "typed as creator"]
    assert broadly(in_creator="蘇東坡") == ["typed as creator", "by"]


def test_a_whole_word_ranks_above_neighbouring_characters(broadly):
    titled("十五日本府", "鑲金刀鞘日本刀", "鋼琴三重奏", "方法國家")
    put(
        {
            "temple": content(title="先嗇宮", coverage="新北市三重區"),
            "tour": content(title="樂團巡迴", description="赴法國演出"),
        }
    )
    assert broadly("日本") == ["鑲金刀鞘日本刀", "十五日本府"]
    assert broadly("三重") == ["temple", "鋼琴三重奏"]
    assert broadly("法國") == ["tour", "方法國家"]


@pytest.mark.parametrize(
    "wanted",
    [
        {
            "A farmer's horse": ["farmers horses", "farmer’s horses"],
            "Two ladies with knives": ["lady knife"],
            "Chʻing robe": ["Ch'ing", "ching"],
            "玉鼻煙壺": ["snuff bottles", "jade snuff bottle", "biyanhu"],
            "李奇茂速寫": ["Li Qimao", "Li Ch'i-mao", "qimao li"],
            "唐寅山水": ["Tang Bohu", "T'ang Yin"],
            "挖土機": ["excavators"],
            "貝多芬第九號交響曲": ["Beethoven's 9th symphony", "貝多芬第9號"],
        },
        {"Ch'ien-lung period": ["chien-lung", "Chʻien-lung"], "蘇東坡像": ["蘇東波"]},
        {
            "Peh8-oe7-ji7 e5 chheh": ["Pe̍h-ōe-jī", "Pe̍h-uē-jī", "peh-oe-ji", "peh8-ue7-ji7"],
            "Tâi-uân gí": ["Tâi-oân", "tai5-oan5", "tai-oan", "taioan"],
            "Kó͘-siaⁿ": ["kóo-siann", "kou2-siaN"],
            "Chheng1-thiN": ["tshing-thinn", "chheng-thiⁿ"],
            "二○○八年報": ["二〇〇八", "2008"],
            "十二生肖": ["12生肖"],
            "108羅漢": ["一百零八羅漢"],
            "乾隆卅六年詔": ["乾隆36年", "乾隆三十六年"],
        },
    ],
    ids=["english and mandarin", "names", "taiwanese and numbers"],
)
def test_other_spellings_are_found(broadly, wanted):
    titled(*wanted)
    for title, queries in wanted.items():
        for query in queries:
            assert broadly(query)[:1] == [title], query


def test_accession_numbers_may_be_typed_loosely(broadly):
    numbers = [
        "故書001037N000000000",
        "故書010370N000000000",
        "PR000000291",
        "FC-BW-007",
        "79.66.115",
    ]
    numbers.append("故扇00098500000")
    put({number: content(title="藏品", identifier=number) for number in numbers})
    assert broadly("故書1037") == broadly("故-書-001037") == broadly("故書 1037") == numbers[:1]
    assert broadly("故書0103") == [numbers[1]]
    assert broadly("pr291") == broadly("PR 291") == broadly("pr-0291") == ["PR000000291"]
    assert broadly("故扇985") == ["故扇00098500000"]
    assert broadly("fcbw7") == ["FC-BW-007"]
    assert broadly("79-066-115") == ["79.66.115"]


def test_a_slip_is_offered_a_spelling_that_the_catalogue_has(ask, broadly):
    titled("玉鼻煙壺", "李奇茂速寫", "肥雞圖", "手蹟")
    put({"dated": dated("清", title="瑪瑙鼻煙壺")})
    assert ask("李其茂 速寫", match="broad").reading.did_you_mean == "李奇茂 速寫"
    assert broadly("李其茂") == ["李奇茂速寫"]
    assert ask("清代鼻煙湖", match="broad").reading.did_you_mean == "清代鼻煙壺"
    assert broadly("清代鼻煙湖") == ["dated"]
    for query in ("毛公頂", "飛機", "手機", "鼻煙壺"):
        assert not ask(query, match="broad").reading.did_you_mean


def test_a_withdrawn_spelling_is_not_offered(ask):
    titled("李奇茂速寫", "其他")
    assert ask("李其茂", match="broad").reading.did_you_mean
    put({"李奇茂速寫": None})
    assert not ask("李其茂", match="broad").reading.did_you_mean


def test_all_that_an_exact_search_finds_is_found(ask, keys, broadly):
    terms = "清代 的 銅鏡 蘇東坡 台南 年間 金 12 十二 、 日本 刀"
    words = f"{terms} the of snuff bottle Tâi-oân A-7 it's".split()
    chance = random.Random(7)
    texts = [chance.choice(["", " "]).join(chance.choices(words, k=4)) for _ in range(40)]
    put({str(n): content(**{chance.choice(["title", "rights"]): t}) for n, t in enumerate(texts)})
    queries = [*words, *texts[:15], *(text[1:-1] for text in texts[15:30]), "the of", "的 -金"]
    for query in queries:
        exact = set(keys(query, per_page=50))
        assert exact <= set(broadly(query, per_page=50, insist=1)), query
        # Leaving a word out only adds to them.
        assert exact <= {item.key for item in ask(query, match="broad", per_page=50).items}, query


def test_a_query_full_of_known_terms_stays_within_the_engines_limits(ask):
    titled("蘇軾書法")
    # Documents double a query, and each name of a person adds to it.
    put({"report": with_pages(content(title="報告"), "無關的文字")})
    names = [
        surname + given
        for surname in "王李張劉陳楊黃趙吳徐孫胡"
        for given in ("玉清", "金龍", "馬梅")
    ]
    put({name: content(title=f"{name}像", creator=name) for name in names})
    terms = [
        "書法",
        "寺廟",
        "蘇東坡",
        "calligraphy",
        "Tâi-oân",
        "瓷器",
        "佛像",
        "打狗",
        "日本",
        "樂器",
    ]
    assert len(terms) == MOST_TERMS
    assert ask(" OR ".join(terms), match="broad").count == 1
    assert ask("清代台南的青銅器書法寺廟瓷器佛像樂器" * 2, match="broad").count == 0
    for query in (
        "清代台南的青銅器書法寺廟瓷器佛像樂器",
        "請問有沒有清代台南東南亞畫有龍和馬和梅花和動物用玉器和金做的蘇東坡的書法佛像",
        "日本 玉器 動物 horses dragons 梅花 蘇東坡 唐伯虎 金 書法",
    ):
        assert ask(query, match="broad", insist=1).reading.notes, query
        assert ask(query, match="broad").count < len(names), query


def test_names_and_english_words_are_not_taken_for_periods(ask, broadly):
    put(
        {
            "inkstone": dated("北宋", title="端硯"),
            "song": content(title="採茶歌謠"),
            "gate": dated("金", title="金漆門"),
            "street": content(title="會館", coverage="彰化縣鹿港鎮金門街"),
            "island": content(title="陳氏宗祠古厝", coverage="金門縣金城鎮"),
        }
    )
    assert broadly("song") == broadly("songs") == ["song"]
    assert broadly("Song inkstone") == ["inkstone"]
    assert broadly("金門") == ["island", "street"]


def test_accidents_are_looked_for_among_the_filtered_records(broadly):
    put({f"{n}": content(title="日本", type="甲") for n in range(40)})
    put({title: content(title=title, type="乙") for title in ("十五日本府", "鑲金刀鞘日本刀")})
    assert broadly("日本", type="乙") == ["鑲金刀鞘日本刀", "十五日本府"]
