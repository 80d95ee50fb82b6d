import pytest

from catalog.derived.people.identifying import Bearer, era_of, identify, keys_wanted
from catalog.derived.people.mentions import mentions_of, name_key
from tests.catalogue import content

# Each is an id, the names with the heading first, the years of birth and death, and the dynasty.
PEOPLE = [
    (1, "蘇軾 子瞻 東坡居士", 1037, 1101, "北宋"),
    (2, "鄭清之 鄭燮", 1176, 1251, "南宋"),
    (3, "王蒙 叔明", 1308, 1385, "元"),
    (4, "王蒙", 1934, None, ""),
    (5, "林阿山 山伯", 1500, 1560, "明"),
    (6, "法海", None, None, "唐"),
    (7, "法海", None, None, "隋"),
    (8, "法雲", None, None, "唐"),
    (9, "法雲", 700, 760, "唐"),
    (10, "玄奘 三藏法師", 602, 664, "唐"),
    (11, "玄奘", 684, 415, "唐"),
    (12, "戴笠", 1614, 1682, "清"),
    (13, "陳阿水", None, None, ""),
    (14, "賴阿土 土伯", None, None, ""),
    (15, "寶雲", 376, 449, "劉宋"),
    (16, "王阿", 1450, 1520, "明"),
    (17, "唐憲宗", 778, 820, "唐"),
    (18, "林則徐", 1785, 1850, "清"),
    (19, "李文忠 思本", 1339, 1384, "明"),
    (20, "釋明光 陳志明", None, None, "民國"),
    (21, "江濤 林志明", None, None, ""),
    (22, "劉虯 劉德明", 438, 495, "南齊"),
    (23, "王磐 王文忠", None, None, "元"),
    (24, "林小滿 滿堂居士 林滿堂", None, None, ""),
    (25, "賴和 懶雲 甫三", None, None, ""),
    (26, "張阿海", 1830, 1900, "清"),
    (27, "明心", 700, 760, "唐"),
    (28, "范寬", 950, 1032, "北宋"),
    (29, "王阿行", 1450, 1520, "明"),
]
BEARERS = {name_key("張阿火"): [Bearer(99, "張阿火", True, None, None, None, 0)]}
for number, written, born, died, dynasty in PEOPLE:
    heading, *others = written.split()
    for name in (heading, *others):
        life = (born, died, era_of(dynasty))
        bearer = Bearer(number, heading, name == heading, *life, 1, bool(others))
        BEARERS.setdefault(name_key(name), []).append(bearer)


def identified(year=None, **elements):
    dates = {"date": str(year), "years": (year, year)} if year else {}
    mention = mentions_of(content(**elements, **dates))[-1]
    return identify(mention, {key: BEARERS.get(key, ()) for key in keys_wanted(mention)})


@pytest.mark.parametrize(
    ("creator", "year", "person"),
    [
        # Other names, the authority's or the vocabulary's, and a famous person reprinted.
        ("東坡居士", None, 1),
        ("子瞻", None, 1),
        ("蘇東坡", None, 1),
        ("蘇軾", 1998, 1),
        ("土伯", 1950, 14),
        # Namesakes.
        ("元 王蒙", None, 3),
        ("王蒙", 1350, 3),
        ("王蒙", 1990, 4),
        ("王蒙(1934-)", None, 4),
        ("王蒙", None, None),
        ("隋 法海譯", None, 7),
        ("唐 法雲撰", None, None),
        ("唐 玄奘譯", None, 10),
        ("宋 寶雲譯", None, 15),
        # One bearer, who is somebody else.
        ("鄭燮", None, None),
        ("清 鄭燮", None, None),
        ("宋 鄭燮", None, 2),
        ("蘇軾", 900, None),
        ("戴笠", 1946, None),
        ("林阿山", 1980, None),
        ("林阿山(1900-1980)", None, None),
        ("林阿山", None, 5),
        ("陳阿水", None, None),
        ("李純", None, None),
        ("三藏法師", None, None),
        (("窯口", "林阿山"), None, None),
        ("王濛", 1350, None),
        ("范寬", 2005, 28),
        # An ordinary name that is only somebody's other name.
        ("林文忠", 2005, None),
        ("陳志明", 2005, None),
        ("林志明", 2005, None),
        ("劉德明", None, None),
        ("劉德明", 480, 22),
        ("王文忠", None, None),
        ("元 王文忠", None, 23),
        # A site's own table, with no years.
        ("滿堂居士", 2005, 24),
        ("林滿堂", 2005, 24),
        ("懶雲", 1930, 25),
        ("甫三", None, 25),
        # A namesake who is long dead.
        ("李文忠", 2005, None),
        ("張阿海", 2005, None),
        ("張阿海", 1910, 26),
        ("明心", 2005, None),
    ],
)
def test_a_name_is_a_person_of_the_authority_only_on_evidence(creator, year, person):
    assert identified(year, creator=creator)[1] == person


@pytest.mark.parametrize(
    ("line", "wanted"),
    [
        ({"title": "清陳書仿王蒙夏日山居圖"}, ("王蒙", 3)),
        ({"title": "明王阿溪橋訪友 軸"}, ("王阿", 16)),
        ({"title": "清王阿溪橋訪友 軸"}, ("", None)),
        ({"title": "明王阿行書詩 軸"}, ("王阿行", 29)),
        ({"title": "清王阿行書詩 軸"}, ("王阿", None)),
        ({"subject": "林阿山"}, ("林阿山", 5)),
        ({"subject": "張阿火"}, ("張阿火", None)),
        ({"subject": "黃花梨"}, ("", None)),
    ],
)
def test_a_reading_counts_only_if_somebody_fits_it(line, wanted):
    assert identified(**line) == wanted


def test_an_authoritys_dynasties_give_years():
    wanted = {
        "北宋": (960, 1127),
        "明    清": (1368, 1911),
        "陳": (557, 589),
        "日本": None,
        "": None,
    }
    assert {text: era_of(text) for text in wanted} == wanted
