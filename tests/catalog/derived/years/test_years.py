import csv
import re
from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

from catalog.derived.years.reading import iso_dates, years_in
from catalog.derived.years.spans import span_text

READ = """
民國89年 2000 | 中華民國八十九年 2000 | 民國前二年 1910 | 民國元年 1912 | 民89.10.21 2000
民國一〇五年 2016 | 民國一百零五年 2016 | 民國卅八年 1949 | 民國60-65年 1971 1976
民國60年至65年 1971 1976 | 民國五十年代 1961 1970 | 民國89-10-21 2000 | 民国89年10月21日 2000
民國0891021 2000 | 民國89年10月至12月 2000 | 昭和七年 1932 | 明治28年 1895 | 大正元年 1912
昭和7~10年 1932 1935 | 令和2年 2020 | 昭和 1926 1989 | 昭和7.3.5 1932 | 日治時期 1895 1945
日治昭和十年 1935 | 日本室町時代文明9年（1477）3月9日 1477 | 清 乾隆三十六年 1771
明神宗萬曆四十八年 1620 | 万历四十八年 1620 | 乾隆 1736 1795 | 清 乾隆 1736 1795
清代乾隆年間 1736 1795 | 北宋 真宗 景德年間 1004 1007 | 大清康熙年製 1662 1722 | 乾隆丙午 1786
大德辛丑 1301 | 唐天寶三載 744 | 漢武帝建元二年 -139 | 漢 元始元年 1 | 清天命三年 1618
北魏太和二年 478 | 魏 太和二年 228 | 宋元嘉二年 425 | 明 正德 1506 1521 | 正德二年 1507
周則天武后萬歲通天二年（697） 697 | 光緒二十一年三月初五 1895 | 乾隆至嘉慶 1736 1820
一九九七年 1997 | 二〇〇〇年 2000 | 1997 1997 | １９９７年 1997 | 1997/05/16(首演) 1997
19970516 1997 | 5/16/1997 1997 | 2010-11-15T12:30:00+0800 2010 | 1997-05 1997 | 1895-97 1895 1897
1895-1945 1895 1945 | 1930年代 1930 1939 | 1930s 1930 1939 | ca.1850 1850 | 西元618年 618
1997/05/16-1998/01/02 1997 1998 | 唐(618-907) 618 907 | 西元前221年 -221 | 221 B.C. -221
西元前206年至西元220年 -206 220 | 公元前770-476年 -770 -476 | A.D.79 79 | 2011/4/30 2011
西元19世紀 1801 1900 | 十九世紀 1801 1900 | 十二~十三世紀風格 1101 1300 | 西元前3世紀 -300 -201
西元19世紀晚期至20世紀初期 1801 2000 | 西元前5至3世紀 -500 -201 | 19th century 1801 1900
清 十八世紀 1701 1800 | 清 十七世紀 1644 1700 | 北宋 960 1127 | 明至清 1368 1911
明末清初 1624 1664 | 晚明 1368 1644 | 商晚期 -1600 -1046 | 魏晉 220 420 | 南朝梁 502 557
五代後梁 907 923 | 唐以後 618 907 | 日本 南北朝時代 1336 1392 | 南北朝時代 420 589
唐太宗 618 907 | 宋元 960 1368 | 清末民初 1891 1931
畫幅：中華民國三十年（1941）；書幅：中華民國三十一年（1942） 1941 1942
"""
UNREAD = """
時代待訂 89/10/21 89年 不明 年代不清 不詳 清明節 元旦 金門 文化 大同 太和二年 乾隆九十九年 說明
0000 9999 A1997B2 10月21日 夏季 50周年 100元 平安 新石器時代 第1234號 光緒三十六年
"""


def cases():
    for case in re.split(r"[|\n]", READ.strip()):
        text, first, last = re.fullmatch(r"(.+?) (-?\d+)(?: (-?\d+))?", case.strip()).groups()
        yield text, (int(first), int(last or first))


@pytest.mark.parametrize(("text", "years"), list(cases()))
def test_years_are_read(text, years):
    assert years_in(text) == years


@pytest.mark.parametrize("text", UNREAD.split())
def test_a_year_is_never_guessed(text):
    assert years_in(text) is None


@pytest.mark.parametrize(
    ("text", "years"),
    [
        ("89/10/21", (2000, 2000)),
        ("89/10/26、89/10/27、90/1/3", (2000, 2001)),
        ("105.3.1", (2016, 2016)),
        ("0891021", (2000, 2000)),
        ("八十九年十月", (2000, 2000)),
        ("89", (2000, 2000)),
        ("89/10/21-90/01/03", (2000, 2001)),
        ("1997/05/16", (1997, 1997)),
        ("1997年5月16日", (1997, 1997)),
        ("昭和7年", (1932, 1932)),
        ("10月21日", None),
    ],
)
def test_the_roc_calendar(text, years):
    assert years_in(text, "roc") == years


@pytest.mark.parametrize(
    ("text", "calendar", "iso"),
    [
        ("1997/05/16(首演)", "", "1997-05-16(首演)"),
        ("1997.5.6至1997.6.7", "", "1997-05-06至1997-06-07"),
        ("1997/5/6-1997/6/7", "", "1997-05-06-1997-06-07"),
        ("攝於１９９７年５月１６日（Ａ）", "", "攝於1997-05-16（Ａ）"),
        ("民國八十九年十月二十一日", "", "2000-10-21"),
        ("昭和7年3月5日", "", "1932-03-05"),
        ("1997年5月", "", "1997-05"),
        ("民國89年", "", "2000"),
        ("19970516", "", "1997-05-16"),
        ("89/10/26、89/10/27", "roc", "2000-10-26、2000-10-27"),
        ("0891021", "roc", "2000-10-21"),
        ("89/10/21", "", None),
        ("1997/02/30", "", None),
        ("1895-1945", "", None),
        ("1895-97", "", None),
        ("光緒21年3月5日", "roc", None),
        ("明治3年3月5日", "", None),
        ("版本1.2", "roc", None),
    ],
)
def test_dates_are_rewritten_and_the_rest_is_kept(text, calendar, iso):
    assert iso_dates(text, calendar) == (iso or text)


PIECES = (
    "民國 前 西元 清 乾隆 昭和 元 年 月 日 世紀 至 - / . 0 1 19 97 一 十 百 千 廿 〇 代 甲子 bc ( )"
)


@given(st.lists(st.sampled_from(PIECES.split())).map("".join), st.sampled_from(["", "roc"]))
def test_any_text_gives_ordered_years_or_none(text, calendar):
    years = years_in(text, calendar)
    assert years is None or (0 not in years and years[0] <= years[1] <= 2100)
    assert iso_dates(text, calendar) or not text


def test_spans_are_worded():
    spans = [(-206, 220), (1771, 1771), (1900, None), (None, -1)]
    assert [span_text(*span) for span in spans] == [
        "206 BCE–220",
        "1771",
        "1900 or later",
        "1 BCE or earlier",
    ]


@pytest.fixture(scope="module")
def eras(shared):
    counted = Counter()
    for path in (shared / "data/palace-museum").glob("*.csv"):
        with path.open(encoding="utf-8-sig") as file:
            counted.update(row["era"] for row in csv.DictReader(file) if row["era"].strip())
    return counted


def test_nearly_all_dated_palace_museum_eras_are_read(eras):
    dated = {era: count for era, count in eras.items() if not re.search("待[訂定]", era)}
    read = sum(count for era, count in dated.items() if years_in(era))
    assert read / sum(dated.values()) > 0.99


def test_reign_years_agree_with_the_museums_own_western_years(eras):
    glossed = [found for era in eras if (found := re.fullmatch(r"(\w+年)（(\d+)）", era))]
    agreeing = [each for each in glossed if years_in(each[1]) == (int(each[2]),) * 2]
    assert len(glossed) > 400
    assert len(agreeing) / len(glossed) > 0.96
