"""A small catalogue whose records have several values of each facet, and searches of it."""

from dataclasses import replace

from tests.catalogue import content, project, put

THEMES = ["器物:瓷:碗", "器物:瓷:盤", "器物:玉", "書畫:法書", "书画:法书", "書畫", "檔案:甲：乙"]
VALUES = {
    "date": ["北宋", "南宋", "宋", "明", "清乾隆", "日治時期", "1935"],
    "coverage": ["臺南市中西區", "台南市安平區", "臺南市", "高雄市旗津區", "花蓮縣"],
    "subject": ["瓷器、禮器", "礼器", "Tea ware", "tea  ware", "a&b=c", "玉器；瓷器"],
    "creator": [
        *("李奇茂", "李奇茂 繪", "李奇茂 绘", "清 王翬", "清王翬", "王翬", "（清）（佚名）"),
        *("指揮：陳澄雄 鋼琴：陳郁秀", "陳郁秀", "清 編輯", "編輯"),
    ],
    "type": ["實體物件", "靜態圖像"],
    "language": ["中文", "日文"],
    "rights": ["CC BY 4.0", "CC BY-NC 4.0"],
}
TITLES = ["青花碗", "青花盤", "花青碗", "白玉碗", "白玉璧", "青瓷花插", "臺南地圖"]
# Among them are close matches, and matches that are close only under the chosen filter.
SEARCHES = [
    {},
    {"match": "exact", "theme": "器物:瓷:碗"},
    {"q": "碗", "period": "北宋"},
    {"q": "碗青", "place": "臺南市:中西區"},
    {"q": "青花插", "match": "exact", "period": ["宋", "清"]},
    {"year_from": 1100, "year_to": 1800, "reuse": "open"},
    {"project": ["p0", "p1"], "has_image": "1", "creator": "清 王翬"},
]


def publish_mixed_records(chance):
    def some(values):
        return chance.sample(values, chance.randint(0, 2))

    def record():
        first = chance.randrange(-200, 1950)
        made = content(
            title=chance.choice(TITLES),
            themes=some(THEMES),
            images=some(["https://example.org/1.jpg", "https://example.org/2.jpg"]),
            years=chance.choice([None, (first, first), (first, first + 60)]),
            **{element: some(values) for element, values in VALUES.items()},
        )
        if made.years == (first, first + 60) and first % 2:
            spans = ((first, first + 1), (first + 60, first + 60), (first + 700, first + 705))
            return replace(made, years=(first, first + 705), extras=(("spans", spans),))
        return made

    for n in range(3):
        put({str(key): record() for key in range(30)}, project(f"p{n}", f"計畫{n}", f"館{n % 2}"))
