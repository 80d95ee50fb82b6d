"""The wording of a Chinese question that no record need have, and what it says of other words."""

import re
from typing import NamedTuple

from catalog.derived.patterns import compiled
from catalog.search.query.meanings import Role
from catalog.search.query.segmentation import CHARACTER, PEOPLE, SETTINGS, TERM, UNKNOWN


class Cue(NamedTuple):
    # It matches folded tokens, in which `_` is punctuation.
    pattern: re.Pattern[str]
    # As a word's cost in `segmentation.py`.
    cost: float
    # The role of the word before it, and of the words after it.
    of_last: Role | None = None
    of_next: Role | None = None
    # The kinds of word that it can follow, if not any.
    follows: tuple[str, ...] | None = None
    # Whether it is a cue only between two known words. Elsewhere it is part of a name: 王之渙.
    joins: bool = False
    # Whether either of the words beside it will do.
    is_or: bool = False


_SEEK = (
    "(?:尋?找|查[詢找]?|看看?|搜尋?|知道|[了瞭]解|認識|研究|參觀|欣賞|[聽讀問去買借]|下載)"
    "(?:一?下|找?看|得?到)?"
)
_MEASURE = "[個件幅座部本間張首場種些位處棟卷]"
_HIMSELF = "(?:本人|親筆|親手|親自|自己)"
_MAKING = (
    "翻譯|書寫|撰寫|撰述|編寫|編著|編纂|繪製|拍攝|創作|作曲|作詞|譜寫|題寫|臨摹|雕刻|雕製|設計|指揮|"
    "演奏|演唱|演出|註解|製作|製造|打造|製成|做成|雕成|刻成|織成|鑄造|燒製|建造|興建"
)
_MADE = "[譯寫撰著編畫繪拍攝作題臨刻雕做製織繡唱蓋建燒鑄造]"
_USING = "使用|佩[帶戴]|[出發]土|發現|出版|發行|生產|流通|流傳|舉辦|舉行|保存|供奉|祭祀|收藏|居住"
_SHOWING = "[畫繪刻雕繡印寫飾鑄帶鑲嵌題]"
_OWN_WORKS = "的?(?:作品|真[跡蹟]|著作|譯作|[大畫]作(?!品))|所[譯撰著繪攝作書]|[譯撰著]$"
_TITLES = "先生|女士|[大法禪牧老醫律]師|居士|和尚|教授|博士|將軍|總統|皇帝|神父|醫生"

# Only a question has these.
ASKS = compiled("請問|有沒有|想[要找看請知]|[幫給]我|哪[些裡]|什麼")

_ASKING = (
    "請問一?下?|想?請教|想請問|謝謝[你您]?|[你您]好|不好意思|麻煩[你您]?|(?:請|可以)?告訴我",
    # Who asks, and why.
    "(?:我們?(?:是|正?在|最近)|最近|因為)[^_]*_(?=.*(?:請問|有沒有|是否|想|找|哪))",
    f"(?:請|可以|能不?能?|可不可以)?[幫給替]我{_SEEK}?|想要?{_SEEK}",
    f"我們?正?(?:想要?|要|需要|在|希望){_SEEK}|我們?(?:想要?|要|需要)",
    "^[要請]?(?:尋?找|查詢|搜尋|列出|顯示|推薦|介紹)一?下?|有沒有|(?<=有)沒有|是否有?|有無|是不是",
    f"[還都]?[有是]?(?:哪一?幾?{_MEASURE}|什麼|甚麼|啥|多少(?:錢|{_MEASURE})?|幾{_MEASURE})",
    f"[在到去]?哪[裡裏邊兒]?(?:有|(?:可以|能)?{_SEEK}|可以|能)?",
    f"(?:可以|能夠?|值得|適合)(?:{_SEEK}|[逛玩]|參考)",
    f"是?(?:誰|[何幾]時|什麼時[候代]|哪一?年|怎麼|[在從]哪[裡裏]?)(?:{_MAKING}|{_MADE}|來)?的?",
    "長(?:什麼|怎)樣子?|[怎如][麼何]樣?|為什麼|有多[少大重高長久]|(?<=.)一下",
    "(?:[你這][們裡]|貴館|館[內裡]|典藏中)有?|所有|全部|任何|一些|各種|各式",
    "最?(?:有名|著名|知名|出名|重要|經典|漂亮|好看|精美|珍貴)的",
    "現存|保存下來|留下來?|(?:館藏|[收典]藏|相關|有關|方面|之類)的",
    "(?:[好有行]嗎|可以嗎|好不好|可不可以|(?:可以)?給[^_的]{1,4}[看用]|來?[做寫](?:報告|作業|功課))(?=_|$)",
)
_FILLERS = "的|_|年間|時期|時代|期間|相關|有關|地區|附近|一帶|境內|作品|文物|資料|東西|物品|藏品"
# These cost as much as any word, so that a title that has one is still read.
_GRAMMAR = (
    "[我你他她它](?:們的?|的)|[這那][個些種裡邊]|可以|可否|能否|能不能|應該|比較|非常|還有|就是|然後|"
    "大概|到底|目前|現在|當時|曾經|已經|裡面|之中|當中|其中|一[個件張幅本座篇]|"
    "想要|喜歡|很?[有感]?興趣|(?:長得|看起來)像|參考|類似|等等"
)
_SURE, _LIKELY, _PLAIN = 0.6, 0.9, TERM - 0.05
# A verb with its 的 costs a little more than 的 alone, so that 山水畫的 keeps its 畫.
_VERB = TERM + 0.05
_ONE_CHARACTER = CHARACTER - 0.1
_NAMED = ("", *SETTINGS, "material")


def _cue(
    pattern: str, cost: float, of_last: Role | None = None, of_next: Role | None = None
) -> Cue:
    return Cue(compiled(pattern), cost, of_last, of_next)


def _after(kinds: tuple[str, ...], pattern: str, cost: float, role: Role | None = None) -> Cue:
    return Cue(compiled(pattern), cost, role, follows=kinds)


CUES = (
    *(_cue(each, _SURE) for each in _ASKING),
    _cue(f"{_FILLERS}|{_GRAMMAR}", _PLAIN),
    _cue("位[於在]|來自|出自|屬於", _SURE),
    _cue("[跟和與](?=.+[有相]關)|^[我你](?=..)|^[有在]|(?<=[有些])在|由(?=.+的)", _ONE_CHARACTER),
    _cue("[嗎呢吧啊呀喔耶啦囉]+(?=_|$)|(?<=.)[有是](?=..)", _ONE_CHARACTER),
    # Dearer than a character of a name, so that it is tried only if the name finds nothing.
    _cue("[我想對要找很也都就還又把被讓叫去來看跟從到]", UNKNOWN + 0.05),
    _after(("period",), "朝|時候?|[初末]年", TERM),
    _after(PEOPLE, _TITLES, _LIKELY),
    # And, or, and not.
    Cue(compiled("以及|[和與跟及之在]"), CHARACTER - 0.05, joins=True),
    Cue(compiled("或[是者]?|還是"), _PLAIN, is_or=True),
    _cue(
        "(?:(?<!有)沒有|(?<!是)不是|不[含帶]|非)(?=.+的.)|不要|不包[含括]|除了",
        0.7,
        None,
        "unwanted",
    ),
    _cue("[以之]外|除外", 0.7, "unwanted"),
    _after(("period",), "[以之]?前", 0.7, "before"),
    _after(("period",), "[以之]?後", 0.7, "after"),
    _after(("period",), "以[來降]|至今", 0.7, "since"),
    # Who made it, and of what.
    _after(_NAMED, f"{_HIMSELF}?所?(?:{_MAKING})(?:出來|過)?[的過了]", _VERB, "maker"),
    _cue(f"{_HIMSELF}?所?{_MADE}(?:過?的|[過了])", _VERB, "maker"),
    _after(PEOPLE, f"{_HIMSELF}|{_OWN_WORKS}|(?:{_MAKING})(?=.)", _LIKELY, "maker"),
    _after(("material",), "(?:材質|質地|材料)的?|製的?", _LIKELY, "material"),
    _cue("(?:[使採]?用|以)(?=.+的)", _ONE_CHARACTER, None, "material"),
    # What it was for, which records seldom say.
    _cue(f"所?(?:{_USING}|[用穿戴住去送裝放喝吃拿看讀聽玩])過?的", _VERB, "use"),
    _cue("(?<=..)專?用(?=[^的]{2,}$)", _ONE_CHARACTER, "use"),
    _cue("用來|拿來|用於|適合|[送贈獻寄]給", 0.7, None, "use"),
    _cue("給(?=.+的)", _ONE_CHARACTER, None, "use"),
    _cue(f"{_MADE}給", _LIKELY, "maker", "use"),
    # What it shows.
    _cue(f"(?:上面?)?(?:{_SHOWING}|裝飾|雕刻)[有著了]|上面?有", 0.7, None, "subject"),
    _cue("[畫繪刻雕繡講談寫](?=.+的.)", _ONE_CHARACTER, None, "subject"),
    _cue("有?關於|描[寫繪述]|敘述|講述|記載|提到|談到|介紹|討論", 0.7, None, "subject"),
    _cue("為(?:主題|題材|題)|(?:圖案|圖樣|造型|形狀|主題|題材)(?=的)", _LIKELY, "subject"),
)
