import pytest

from catalog.derived.people.mentions import MOST_MENTIONS, makers_named, mentions_of, name_key
from tests.catalogue import content


def roles(**elements):
    return [(each.name, each.role) for each in mentions_of(content(**elements))]


BYLINES = {
    "唐 玄奘譯": "玄奘",
    "唐玄奘譯": "玄奘",
    "[唐]玄奘譯": "玄奘",
    "唐 三藏法師玄奘奉詔譯": "玄奘",
    "【世親菩薩造  唐 玄奘譯】": "世親菩薩 玄奘",
    "【護法等菩薩造 唐 玄奘譯】": "護法 玄奘",
    "【後秦 佛陀耶舍共竺佛念譯】": "佛陀耶舍 竺佛念",
    "【尊者瞿沙造  失譯】": "尊者瞿沙",
    "唐 清素．澄淨述": "清素 澄淨",
    "(宋)蘇軾撰 (清)王文誥輯註": "蘇軾 王文誥",
    "宋 蘇軾書": "蘇軾",
    "傳 宋 文天祥": "文天祥",
    "清 梁同書": "梁同書",
    "唐寅畫": "唐寅",
    "唐君毅著": "唐君毅",
    "宋美齡": "宋美齡",
    "林阿山/陳阿水等2人合繪": "林阿山 陳阿水",
    "國立故宮博物院編": "國立故宮博物院",
    "表演者：林阿山老師": "林阿山",
    "林老師": "林老師",
    "明華園": "明華園",
    "川端康成著 葉渭渠譯": "川端康成 葉渭渠",
    "(美)海明威著": "海明威",
    "[美]海明威(Ernest Hemingway)著 宋碧雲譯": "海明威 宋碧雲",
    "(法)雨果著": "雨果",
    "張大千 Chang Dai-chien": "張大千",
    "指導教授：王大明": "王大明",
    "(漢)司馬遷撰 (唐)司馬貞索隱": "司馬遷 司馬貞",
    "(清)蔣毓英修 (清)季麒光纂": "蔣毓英 季麒光",
    "(清)王昶修 (清)林山纂": "王昶 林山",
    "宋 歐陽修": "歐陽修",
    "清 陳正義": "陳正義",
}


def test_a_creator_gives_each_maker_without_dynasty_or_verb():
    got = {text: " ".join(name for name, _ in roles(creator=text)) for text in BYLINES}
    assert got == BYLINES
    assert {text: " ".join(makers_named(text)) for text in BYLINES} == BYLINES


@pytest.mark.parametrize(
    ("creator", "names"),
    [
        ("林良著 趙國宗繪", "林良|趙國宗"),
        ("李臨秋作詞 鄧雨賢作曲", "李臨秋|鄧雨賢"),
        ("李臨秋詞；鄧雨賢曲", "李臨秋|鄧雨賢"),
        ("陳澄波 廖繼春", "陳澄波|廖繼春"),
        ("王大文 李小文", "王大文|李小文"),
        ("林田 金次", "林田 金次"),
        ("John Smith and Jane Doe", "John Smith|Jane Doe"),
        ("J. Smith, Al Roe & Jane Doe", "J. Smith|Al Roe|Jane Doe"),
        ("Currier and Ives", "Currier and Ives"),
        ("John Smith and Sons Ltd", "John Smith and Sons Ltd"),
        ("7/3： 1.雙簧管/ 林阿山   2.鋼  琴/ 陳阿水", "林阿山|陳阿水"),
        ("[20250815] 此物件為整本手冊，包含多場，故不著錄。 ****** 林阿山", "林阿山"),
    ],
)
def test_a_line_is_parted_into_whole_names(creator, names):
    assert [name for name, _ in roles(creator=creator)] == names.split("|")


def test_placeholders_and_notes_name_nobody():
    words = "不著撰人|(清)不著撰者|未填|待補|同上|12345|7/3： 1.|來文號總(74)164號|此物件為整本手冊"
    assert [word for word in words.split("|") if roles(creator=word) or makers_named(word)] == []


def test_words_for_nobody_name_nobody():
    words = "佚名|不詳|無款|宋人|清 佚名|(清)佚名撰|作者不詳|無注明|【失譯】|unknown Spanish|Anon."
    assert [word for word in words.split("|") if roles(creator=word)] == []


@pytest.mark.parametrize(
    ("line", "wanted"),
    [
        ({"creator": ("譯者", "林阿山")}, [("林阿山", "maker")]),
        ({"creator": ("人名", "林阿山")}, [("林阿山", "maker")]),
        ({"creator": ("捐贈者", "林阿山")}, [("林阿山", "contributor")]),
        ({"creator": ("相關人物", "林阿山")}, [("林阿山", "subject")]),
        ({"creator": ("作者國籍", "日本")}, []),
        ({"creator": "仿王蒙"}, [("王蒙", "subject")]),
        ({"creator": "after Rembrandt"}, [("Rembrandt", "subject")]),
        ({"contributor": "攝影：林阿山"}, [("林阿山", "contributor")]),
        (
            {"subject": ("人名", "阿山(山伯)，Jo Lin(林喬)")},
            [("阿山", "subject"), ("Jo Lin", "subject")],
        ),
        ({"subject": ("人物", "仕女")}, []),
        ({"subject": "山水、陳澄波、向陽"}, [("陳澄波", "subject")]),
        ({"subject": "林阿山(1900-1980)"}, [("林阿山", "subject")]),
        ({"subject": "Scopes, John, 1900-1970--Trials"}, [("Scopes, John", "subject")]),
        ({"subject": "World War, 1939-1945"}, []),
        ({"description": "蘇軾"}, []),
    ],
)
def test_the_element_and_the_label_give_the_role(line, wanted):
    assert roles(**line) == wanted


def test_a_keyword_that_is_shaped_like_a_name_is_only_a_reading():
    (mention,) = mentions_of(content(subject="林阿山、高雄市、漆器"))
    assert (mention.name, mention.readings) == ("", ("林阿山",))


def test_organisations_and_kilns_are_makers_but_not_people():
    lines = ["Sanborn Map Company", "花蓮縣文化局", ("窯口", "龍泉"), "林阿山"]
    mentions = mentions_of(content(creator=lines))
    assert {each.role for each in mentions} == {"maker"}
    assert [each.is_body for each in mentions] == [True, True, True, False]


def test_a_named_creator_outranks_the_title():
    title = "宋蘇軾書尺牘"
    assert roles(title=title, creator="林阿山") == [("林阿山", "maker"), ("蘇軾", "subject")]
    assert roles(title=title, creator="蘇東坡") == [("蘇東坡", "maker")]
    assert roles(title=title, creator="佚名") == [("蘇軾", "maker")]
    assert ("蘇軾", "maker") in roles(title=title, creator="某某出版社")
    assert mentions_of(content(title=title, creator="蘇軾"))[0].alive == (960, 1279)


def test_a_mention_has_the_dates_that_tell_namesakes_apart():
    (dated,) = mentions_of(content(creator="清 鄭燮(1693-1766)", date="1750", years=(1750, 1750)))
    assert (dated.alive, dated.life, dated.dated) == ((1644, 1911), (1693, 1766), (1750, 1750))
    acquired = content(creator="鄭燮", date=("入藏日期", "1990"), years=(1990, 1990))
    assert mentions_of(acquired)[0].dated is None


def test_a_name_counts_once_in_a_role_and_makers_are_kept_first():
    assert roles(creator=["蘇軾", "苏轼"], subject="蘇軾") == [
        ("蘇軾", "maker"),
        ("蘇軾", "subject"),
    ]
    crowd = "、".join(f"林{chr(0x4E00 + n)}山" for n in range(2 * MOST_MENTIONS))
    found = roles(subject=("人名", crowd), creator="陳阿水")
    assert (len(found), found[0]) == (MOST_MENTIONS, ("陳阿水", "maker"))


@pytest.mark.parametrize(
    "spellings",
    [
        "蘇軾|苏轼|蘇 軾",
        "林臺峰|林台峯",
        "陳羣|陳群|陈群",
        "趙雲|赵云",
        "劉志傑|刘志杰",
        "鍾阿山|钟阿山",
        "文徵明|文征明",
        "范寬|範寬|范宽",
        "亨利‧梅哲|亨利·梅哲|亨利．梅哲|亨利梅哲",
        "Blake, William|William Blake|WILLIAM BLAKE",
        "Hancock, John, Jr.|John Hancock, Jr.|John Hancock Jr",
        "釋聖嚴|聖嚴|聖嚴法師",
        "龍樹菩薩|聖者龍樹|龍樹",
        "乾隆|乾隆皇帝|清高宗",
    ],
)
def test_the_spellings_of_a_name_have_one_key(spellings):
    assert len(set(map(name_key, spellings.split("|")))) == 1


def test_other_names_have_other_keys():
    names = [
        "釋林山",
        "林山",
        "釋迦稱",
        "迦稱",
        "蘇軾",
        "蘇東坡",
        "John Hancock",
        "John Hancock Jr",
    ]
    names += [
        "王濛",
        "王蒙",
        "林志杰",
        "林志傑",
        "余山",
        "餘山",
        "范山",
        "範山",
        "于山",
        "於山",
        "鍾山",
        "鐘山",
        "王雲",
        "王云",
    ]
    assert len(set(map(name_key, names))) == len(names)
