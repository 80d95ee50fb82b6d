from dataclasses import replace

import pytest

from catalog.content import REGION
from catalog.derived.periods.reading import periods_of
from catalog.derived.periods.timeline import TIMELINE, period_called
from catalog.derived.years.chronology import REIGNS
from catalog.derived.years.reading import years_in
from catalog.search.vocabulary.shipped import term_key
from tests.catalogue import content

DATES = """
1750 =; 西元18世紀 =; 時代待訂 =; 1998年夏 =; 民國前二年 =; 商以前 =; 仿宋 =; 日本 戰國時代 =;
乾隆三十六年 = 清; 清領時期 = 清; 民國89年 = 民國; 昭和7年 = 日治; 明治三十八年 = 日治; 大正 = 日治;
昭和年間 = 日治; 日治時期昭和 = 日治; Meiji 38 = 日治; 明治10年 = 明治; 昭和50年 = 昭和;
日本大正時代12年 = 大正; 日本時代 昭和5年 = 日治; 日本 江戶時代 = 江戶; 日本 平安時代 = 平安;
Qing dynasty = 清; Northern Song = 北宋; 明末清初 = 明 清; 商晚期至西周 = 商 西周; 戰後 = 戰後;
宋徽宗宣和二年（1120） = 北宋; 宋高宗紹興二年 = 南宋; 宋元嘉二年 = 南朝; 明鄭永曆十九年 = 明鄭;
清康熙 成化款 = 清; 新石器時代晚期 = 新石器時代; 良渚文化 = 新石器時代; Neolithic = 新石器時代;
傳 宋 文天祥 = 宋; 嘉慶二年（1979） = 清
"""
TITLES = """
清 乾隆 青花瓶 = 清; 宋蘇軾書前赤壁賦 = 宋; 明宣德青花碗 = 明; 北宋汝窯盤 = 北宋;
【清】玉如意 = 清; 清·鄭燮墨竹 = 清; 漢 銅鏡 = 漢; 商晚期至西周 鼎 = 商 西周; 元明書翰 = 元 明;
宋拓大觀帖 = 宋; 清人山水 = 清; 民國溥儒行書 = 民國; 乾隆通寶 = 清; 光緒十年地契 = 清;
唐代仕女 = 唐; 明唐寅畫松 軸 = 明;
明鄭重畫秋山 軸 = 明; 明鄭時期古井 = 明鄭; 日治時期臺北街景 = 日治; 新石器時代 玉琮 = 新石器時代;
Ming dynasty bowl = 明; 日本 江戶時代 印籠 = 江戶; 清洪亮吉篆書七言聯 = 清; 明王寵草書 = 明
"""
NOT_DYNASTIES = """
明信片 清明上河圖 唐寅畫山水 金門風獅爺 元宵燈會 漢字的故事 宋美齡畫蘭 清水祖師廟 宋江陣
明華園歌仔戲 明華園畫冊 宋江陣畫冊
唐人街 商人 周杰倫 三國演義 戰國策 春秋左傳 民國路 明王立像 明黃緞龍袍 金大中 宋文治山水軸
元豐通寶
清華大學 宋岳庭先生照片 夏荷 五代同堂 東周列國志 新羅山人畫冊 江戶川亂步 康熙字典 大明宣德年製香爐
金銅佛 商代表 漢方藥 清真寺 明月 元旦 唐山過臺灣 晉江 北朝鮮 清 明 Songs
"""


def cases(text):
    pairs = (case.split("=") for case in text.split(";"))
    return [(written.strip(), tuple(periods.split())) for written, periods in pairs]


def test_a_date_gives_the_periods_that_it_names():
    wanted = cases(DATES)
    assert [(date, periods_of(content(date=date))) for date, _ in wanted] == wanted


def test_a_dynasty_that_opens_the_title_gives_its_period():
    wanted = cases(TITLES)
    assert [(title, periods_of(content(title=title))) for title, _ in wanted] == wanted


def test_a_word_that_only_starts_like_a_dynasty_gives_none():
    titles = [*NOT_DYNASTIES.split(), "清 明 上 河 圖", "夏 荷塘", "金 庸", "Song of the sea", ""]
    assert [title for title in titles if periods_of(content(title=title))] == []


@pytest.mark.parametrize(
    ("record", "periods"),
    [
        (content(title="明陳元素畫蘭", date="清順治二年"), ("清",)),
        (content(title="清 玉璧", date="18世紀", years=(1701, 1800)), ("清",)),
        (content(title="清代臺灣史", date="1998", years=(1998, 1998)), ()),
        (content(title="清 玉璧", date=("入藏日期", "民國89年"), years=(2000, 2000)), ("清",)),
        (content(date=["乾隆元年", "民國89年"], years=(1736, 1736)), ("清",)),
        (content(title="日本 蒔繪盒", date="明治30年"), ("明治",)),
    ],
)
def test_dates_and_the_title_are_weighed_together(record, periods):
    assert periods_of(record) == periods


def test_what_visitors_call_a_period():
    wanted = cases(
        """宋 = 宋; 宋朝 = 宋; 大清 = 清; 晚明 = 明; 北宋 = 北宋; 戰國時代 = 戰國; 日據時代 = 日治;
        清領時期 = 清; 荷蘭時期 = 荷西; 新石器時代 = 新石器時代; Ming dynasty = 明; Ch'ing = 清;
        Japanese colonial period = 日治; Japanese era = 日治; neolithic = 新石器時代;
        Ch'ien-lung = 清 乾隆; 万历 = 明 萬曆; 貞觀 = 唐 貞觀; 永和 = 東晉 永和; showa = 日治 昭和;
        明信片 =; 日本 =; 清明 ="""
    )
    called = [(term, period_called(term_key(term))) for term, _ in wanted]
    assert [(term, tuple(filter(None, (n or ())[:2]))) for term, n in called] == wanted
    assert period_called(term_key("乾隆年間")).years == (1736, 1795)


def test_names_that_are_also_words_say_so():
    words = ["明", "清", "金", "唐", "song", "tang", "太平", "大同", "春秋", "周末", "中元"]
    names = ["明代", "明朝", "北宋", "乾隆", "日治", "ming dynasty", "大同年間", "qing"]
    assert [w for w in words + names if period_called(term_key(w)).is_wordlike] == words


def test_every_reign_that_is_known_has_a_period_of_the_timeline():
    called = list(filter(None, map(period_called, REIGNS)))
    assert len(called) > 450
    assert {named.period for named in called} <= TIMELINE.keys()


def dated(date, region="", **elements):
    record = content(date=date, years=years_in(date), **elements)
    return periods_of(replace(record, extras=((REGION, region),) if region else ()))


IN_REGIONS = {
    "taiwan": """1500 =; 1650 = 荷西; 1670 = 明鄭; 18世紀 = 清; 1930 = 日治; 1895-1945 = 日治;
    1945 = 日治 戰後; 1945/03/01 = 日治; 1945年12月 = 戰後; 1890-1900 = 清 日治; 20世紀 =;
    1980 = 戰後; 民國69年 = 民國 戰後; 昭和7年 = 日治; 明治10年 = 明治; 日本 1930 =;
    民國20年 = 日治 民國; 民國 = 民國; 民國三十四年十二月 = 民國 戰後; 1945-12 = 戰後;
    1945/12 = 戰後; 19451201 = 戰後; 1945-03 = 日治; Dec. 1945 = 戰後;
    1945年3月至12月 = 日治 戰後""",
    "china": """1100 = 北宋; 1000-1250 = 宋; 1750 = 清; 1930 = 民國; 1980 =; 昭和7年 = 昭和""",
    "japan": """1750 = 江戶; 1900 = 明治; 1930 = 昭和; 昭和7年 = 昭和; 大正 = 大正""",
    "other": """1930 =; 昭和7年 = 昭和; 乾隆元年 = 清""",
    "": """1930 =; 昭和7年 = 日治""",
}


@pytest.mark.parametrize("region", IN_REGIONS)
def test_the_region_says_whose_periods_the_years_are_in(region):
    wanted = cases(IN_REGIONS[region])
    assert [(date, dated(date, region)) for date, _ in wanted] == wanted


def test_without_a_region_a_place_in_taiwan_makes_the_years_taiwans():
    assert dated("1930", coverage="臺南市") == ("日治",)
    assert dated("1930", coverage="南京") == ()
    assert dated("1930", "china", coverage="臺南市") == ("民國",)
    assert dated("1930", "taiwan", coverage="東京") == ()


def test_a_place_outside_the_colony_is_not_of_its_periods():
    assert dated("民國50年", coverage="臺南市") == ("民國", "戰後")
    assert dated("民國20年", "taiwan", coverage="南京") == ("民國",)
    wanted = cases(
        """上海 =; Paris, France =; 金門縣 = 民國; 連江縣 = 民國; 臺中市上海路 = 日治;
        某某山 = 日治; Mt. Morrison, Formosa = 日治"""
    )
    assert [(place, dated("1930", "taiwan", coverage=place)) for place, _ in wanted] == wanted
    assert dated("1961", coverage="金門縣") == ("戰後",)


def test_a_title_comes_before_years_alone_and_an_acquisition_gives_none():
    assert dated("1900", "taiwan", title="清 玉璧") == ("清",)
    assert dated("1998", "taiwan", title="清代臺灣史") == ("戰後",)
    assert dated("", "japan", title="昭和十年題目碑") == ("昭和",)
    acquired = content(date=("入藏日期", "1930"), years=(1930, 1930), coverage="臺南市")
    assert periods_of(acquired) == ()


def test_a_byline_gives_its_period():
    wanted = cases(
        """唐 玄奘譯 = 唐; 唐玄奘譯 = 唐; 【龍樹菩薩造  姚秦 鳩摩羅什譯】 = 十六國; (清)佚名 = 清;
        【後漢 安世高譯】 = 東漢; 【唐 宗密述  宋 子璿治定】 = 唐 宋; 唐寅 =; 宋 美齡 =;
        梁 啟超著 =; 日本 山田太郎 ="""
    )
    assert [(text, periods_of(content(creator=text))) for text, _ in wanted] == wanted
    assert dated("1998", creator="唐 玄奘譯") == ()
    assert dated("乾隆元年", creator="唐 玄奘譯") == ("清",)
