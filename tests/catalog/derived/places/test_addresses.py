import pytest

from catalog.derived.places import other_names
from catalog.derived.places.gazetteer import english_names, name_of, parent_of, places_in
from catalog.derived.places.reading import places_named

# Text, with ¶ between coverage lines | its places.
CASES = """
台南市中西區民族路二段212號 | 臺南市:中西區
700 臺南市 中西區 | 臺南市:中西區
７０００１台南市中西区 | 臺南市:中西區
臺灣省彰化縣鹿港鎮中山路 | 彰化縣:鹿港鎮
中華民國臺灣省南投縣 | 南投縣
位於花蓮縣秀林鄉 | 花蓮縣:秀林鄉
臺灣/臺中市/東區 | 臺中市:東區
臺南市¶東區 | 臺南市:東區
臺南市中西區、東區 | 臺南市:中西區 臺南市:東區
臺北市、高雄市¶臺北市大安區 | 高雄市 臺北市:大安區
基隆至臺北 | 基隆市 臺北市
桃園市桃園區桃園市桃園區富國路 | 桃園市:桃園區
桃園市桃園市中壢區 | 桃園市:中壢區
臺南市新市區 | 臺南市:新市區
臺南市區 | 臺南市
苗栗縣南庄鄉 | 苗栗縣:南庄鄉
臺南縣鹽水鎮 | 臺南市:鹽水區
桃園縣中壢市 | 桃園市:中壢區
桃園縣桃園市 | 桃園市:桃園區
臺北縣 | 新北市
臺北縣(今新北市)板橋市 | 新北市:板橋區
臺北縣士林鎮 | 臺北市:士林區
臺北縣金山鄉 | 新北市:金山區
高雄縣 | 高雄市
高雄縣三民鄉 | 高雄市:那瑪夏區
高雄市三民區 | 高雄市:三民區
臺中縣大安鄉 | 臺中市:大安區
臺南市西區 | 臺南市:中西區
臺北市雙園區 | 臺北市:萬華區
臺北市古亭區 | 臺北市
嘉義縣吳鳳鄉 | 嘉義縣:阿里山鄉
彰化縣員林鎮 | 彰化縣:員林市
嘉義縣嘉義市 | 嘉義市
新竹縣香山鄉 | 新竹市:香山區
臺北州 |
臺南州 |
臺南府 |
臺南州嘉義市 | 嘉義市
臺北州七星郡士林街 | 臺北市:士林區
臺南州 北港郡 北港街 | 雲林縣:北港鎮
高雄州旗山郡美濃庄 | 高雄市:美濃區
花蓮港廳 | 花蓮縣
臺北州宜蘭郡 | 宜蘭縣
臺北州 羅東郡 | 宜蘭縣
臺中州能高郡 | 南投縣
高雄州潮州郡 | 屏東縣
新竹州中壢郡楊梅庄 | 桃園市:楊梅區
虎尾郡 | 雲林縣
臺北州七星郡 |
潮州郡 |
北市大安區 | 臺北市:大安區
106北市中山北路 | 臺北市
高市三民區 | 高雄市:三民區
北縣板橋市 | 新北市:板橋區
竹縣竹北市 | 新竹縣:竹北市
竹北市 | 新竹縣:竹北市
北市場 |
花縣 |
南市區 |
花蓮縣玉里鎮三民里，鐵路臺東縣K70+600處 | 花蓮縣:玉里鎮
新北市坪林區，往宜蘭縣方向 | 新北市:坪林區
新北市坪林區(近宜蘭縣界) | 新北市:坪林區
花蓮縣玉里鎮、臺東縣 | 花蓮縣:玉里鎮 臺東縣
花蓮縣玉里鎮，另一處在臺東縣長濱鄉 | 花蓮縣:玉里鎮 臺東縣:長濱鄉
臺北市；出土於臺東縣 | 臺北市 臺東縣
宜蘭縣、中華民國花蓮縣 | 宜蘭縣 花蓮縣
花蓮縣玉里鎮¶採集於臺東縣 | 花蓮縣:玉里鎮 臺東縣
臺南 | 臺南市
臺南孔廟 | 臺南市
臺灣 臺南 安平 | 臺南市:安平區
臺北 淡水 | 新北市:淡水區
臺北、淡水 | 臺北市 新北市:淡水區
新竹 |
新竹北埔 | 新竹縣:北埔鄉
臺東市 | 臺東縣:臺東市
鹿港 | 彰化縣:鹿港鎮
鹽水鎮 | 臺南市:鹽水區
中壢市 | 桃園市:中壢區
艋舺 | 臺北市:萬華區
臺灣金城鎮 | 金門縣:金城鎮
福建省金門縣 | 金門縣
福建省連江縣南竿鄉 | 連江縣:南竿鄉
臺北市南京東路 | 臺北市
臺北市中山北路 | 臺北市
臺北市基隆路 | 臺北市
高雄市鳳山街 | 高雄市
臺北市大同大學 | 臺北市
臺北市中正區臺中市同鄉會 | 臺北市:中正區
鹿港龍山寺 | 彰化縣:鹿港鎮
日治時期臺南 | 臺南市
清代 臺北 | 臺北市
日本、臺南 | 臺南市
太魯閣 花蓮 | 花蓮縣
東京 台東 |
大甲溪流域 |
臺灣 |
東區 |
大安區 |
臺灣中部 |
臺灣東區 |
臺灣、日本、岡山 |
金城鎮 |
基隆路 |
基隆河 |
淡水河 |
淡水魚 |
新竹市場 |
桃園結義 |
金門大橋 |
日本東京 |
東京都台東区 |
台東区 |
東京都板橋區 |
日本¶板橋區 |
岡山市 |
松山市 |
惠州 淡水 |
上海市金山區 |
常州市新北區 |
福建省福州市連江縣 |
廣東省潮州市 |
高雄市、岡山 | 高雄市
Tainan | 臺南市
No. 212, Sec. 2, Minzu Rd., West Central Dist., Tainan City 700, Taiwan (R.O.C.) | 臺南市:中西區
Taiwan: Nantou Co., Ren-ai Township | 南投縣:仁愛鄉
Da'an District, Taipei City | 臺北市:大安區
Tamsui, Taipei | 新北市:淡水區
New Taipei City | 新北市
Taipei County | 新北市
Hsinchu County | 新竹縣
Hualien City | 花蓮縣:花蓮市
Taoyuan City | 桃園市
Lukang | 彰化縣:鹿港鎮
Taiwan--Kaohsiung | 高雄市
Keelung Road, Taipei | 臺北市
Taipei Road, Wuhan |
Yilan County, Heilongjiang |
Taoyuan County, Hunan, People's Republic of China |
Chinese Taipei |
East District |
Central, Taiwan |
Tokyo, Japan |
"""


@pytest.mark.parametrize("case", CASES.strip().splitlines())
def test_text(case):
    text, places = case.split("|")
    assert list(places_named(tuple(text.strip().split("¶")))) == places.split()


def test_every_place_is_read_from_its_address_in_both_languages():
    english = english_names()
    assert (len(places_in()), len(english)) == (22, 22 + 368)
    for place in english:
        assert places_named((place.replace(":", "").replace("臺", "台") + "中山路1號",)) == (place,)
        address = ", ".join(english[each] for each in (place, parent_of(place)) if each)
        assert places_named((f"{address}, Taiwan",)) == (place,)


def test_the_other_names_are_of_real_places():
    for line in (other_names.RENAMED + other_names.KNOWN_AS).splitlines():
        assert not line or line.split()[0] in english_names()
    stems = {name_of(place)[:-1] for place in english_names()}
    assert set((other_names.DISTINCTIVE + other_names.SHARED).split()) <= stems


@pytest.mark.parametrize("line", ["彰化銀行臺北分行", "Central Asia; Taipei 2007 notes a poem"])
def test_a_business_or_a_citation_is_no_place(line):
    assert places_named((line,)) == ()
