import pytest

from catalog.derived.people.known import well_known
from catalog.derived.people.titles import people_in_title
from catalog.text.folding import key_of

# A maker is written plain, another person after ~, and a name that is only possible after ?.
MAKERS = """
宋蘇軾書尺牘 = 蘇軾; 宋苏轼书尺牍 = 苏轼; 宋 范寬 谿山行旅圖 軸 = 范寬; 【清】鄭燮 竹石圖 = 鄭燮;
(傳)宋 李唐 江山小景 = 李唐; 五代南唐趙幹江行初雪圖 卷 = 趙幹; 唐寅畫山水 = 唐寅;
宋美齡畫蘭 = 宋美齡; 明唐寅畫松 軸 = 唐寅; 明鄭重畫秋山 軸 = 鄭重; 清林阿山行書七言聯 軸 = 林阿山;
清林山書五言詩 軸 = 林山; 民國王震宇畫梅 軸 = 王震宇; 清林阿書致阿水函 = 林阿書;
宋林山書尺牘 冊 = 林山; 清福阿山畫山水 成扇 = 福阿山; 清 林阿山 雕橄欖核舟 = 林阿山;
清林阿山陳阿水致友人函 = 林阿山 陳阿水; 宋徽宗文會圖 軸 = 宋徽宗; 清乾隆御筆詩 冊 = 乾隆;
宋拓王羲之蘭亭序 冊 = 王羲之; 陳澄波油畫 淡水 = 陳澄波;
清林阿山畫山水陳阿水書詩 成扇 = 林阿山 陳阿水; 明申時行書扇 = 申時行; 清戴山七言絕句 = 戴山;
韓國吳相焞草書杜甫秋興詩 軸 = 吳相焞 ~杜甫; 韓國瑜書法 軸 = 韓國瑜; 元錢選觀鵝圖 卷 = 錢選
"""
LEAVES = """
三希堂法帖（一） 冊 晉王羲之快雪時晴帖 = 王羲之; 某帖　冊　晉王山平安帖 = 王山;
某帖 冊 晉王山之平安帖 = 王山之; 某帖 冊 唐某州刺史林阿山書春帖 = 林阿山;
某帖 冊 唐太宗春帖 = 唐太宗;
明人尺牘 冊 林山尺牘 = 林山; 宋元墨寶 冊 宋米芾尺牘 = 米芾; 明董其昌雜書 冊 第五幅 = 董其昌;
明董其昌雜書 冊 張照跋 = 張照; 明董其昌臨古 冊 晉王羲之平安帖 = 董其昌 ~王羲之;
清林阿山畫山水陳阿水書詩 成扇 陳阿水書詩 = 陳阿水;
明文董書扇集冊 冊 董其昌行書五言古詩一首 = 董其昌; 某帖 冊 晉王羲之愛鵝帖 = 王羲之
"""
NOT_MAKERS = """
清陳書仿王蒙夏日山居圖 = 陳書 ~王蒙; 明文徵明書蘇軾赤壁賦 卷 = 文徵明 ~蘇軾;
臨王羲之蘭亭序 = ~王羲之;
明唐寅款山水 軸 = ~唐寅; 元人畫蘇軾像 軸 = ~蘇軾; 宋太祖坐像 軸 = ~宋太祖; 蘇軾書法研究 = ~蘇軾;
蘇東坡傳 = ~蘇東坡; 林獻堂致蔡培火函 = 林獻堂 ~蔡培火; 宋緙絲米芾書絕句 軸 = ~米芾;
林阿山攝蔣中正總統 = 林阿山 ~蔣中正; 蔣中正攝於慈湖 = ~蔣中正; 晉陶淵明歸去來圖 卷 = ~陶淵明;
清張照書乾隆御製詩 軸 = 張照 ~乾隆; 李梅樹紀念館 = ~李梅樹; 明太祖實錄 冊 = ~明太祖;
杜甫詩一首 = ~杜甫; 林語堂書齋 = ~林語堂; 王羲之觀鵝圖 = ~王羲之; 李梅樹畫室 = ~李梅樹
"""
POSSIBLE = """
明王阿溪橋訪友 軸 = ?王阿溪/王阿; 黃山畫冊 = ?黃山; 清張照臨林阿山帖 冊 = 張照 ~?林阿山/林阿;
明華園畫冊 = ?華園; 宋江陣畫冊 = ?江陣
"""
NOBODY = """
明信片; 清明上河圖; 清人山水 成扇; 宋人法書（一） 冊; 明人尺牘 冊 無款尺牘; 清 乾隆 青花瓶;
清 乾隆 畫琺瑯碗; 清 黃花梨 筆筒; 清黃楊木雕觀音; 唐三彩馬; 宋版書; 清代臺灣書院; 林家畫廊開幕;
高雄書展海報; 明清書畫展; 林森北路街景; 向陽花木; 函李濟深; 宋羅漢畫 軸; 民國丁亥年畫; 漢孔某碑 軸;
清; 宋 冊 宋; 「張良私印」銅印
"""


def read(title):
    return " ".join(
        ("" if each.is_maker else "~") + (each.name or "?" + "/".join(each.readings))
        for each in people_in_title(title)
    )


@pytest.mark.parametrize("cases", [MAKERS, LEAVES, NOT_MAKERS, POSSIBLE], ids=range(4))
def test_a_title_gives_its_makers_and_its_other_people_apart(cases):
    wanted = dict(case.strip().split(" = ") for case in cases.split(";"))
    assert {title: read(title) for title in wanted} == wanted


def test_words_that_only_look_like_names_give_nobody():
    assert {title: read(title) for title in map(str.strip, NOBODY.split(";")) if read(title)} == {}


@pytest.mark.parametrize(
    ("title", "alive"),
    [
        ("宋蘇軾書尺牘", (960, 1279)),
        ("唐寅畫山水", None),
        ("明人尺牘 冊 林山尺牘", (1368, 1644)),
        ("宋拓某帖 冊 王羲之平安帖", None),
    ],
)
def test_only_the_makers_own_dynasty_dates_them(title, alive):
    assert people_in_title(title)[0].alive == alive


def test_the_vocabulary_dates_its_people_and_knows_its_artists():
    su, poet, painter = (well_known()[key_of(name)] for name in ("蘇東坡", "杜甫", "陳澄波"))
    assert (su.heading, su.years) == (key_of("蘇軾"), (960, 1368))
    assert (su.is_artist, poet.is_artist, painter.is_artist) == (True, False, True)


def test_an_albums_dynasty_is_not_that_of_a_later_colophon():
    assert people_in_title("元人臨漢晉各帖 冊 文徵明行書跋趙孟頫臨王羲之帖")[0].alive is None
    assert people_in_title("元人法書 冊 虞集書題畫詩")[0].alive == (1271, 1368)
