"""Reads a Chinese sentence as the words that carry its meaning, each in its role.

有沒有畫著梅花的扇子 is 梅花 as a subject and 扇子 as the thing wanted. The wording around them is
matched by cues, which compete with the dictionary's words: the 有 of 有田燒 is no cue.
"""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from catalog.derived.patterns import compiled
from catalog.search.query.meanings import Role
from catalog.search.query.segmentation import (
    CHARACTER,
    PEOPLE,
    SETTINGS,
    TERM,
    THINGS,
    UNKNOWN,
    Tokens,
    cheapest_ways,
    kind_of,
    words_from,
)
from catalog.search.vocabulary.lexicon import Lexicon
from catalog.text.tokens import PAUSE

MOST_READINGS = 4
_WAYS_TRIED = 12
# A dearer way than this takes a known word apart.
_MARGIN = 0.75


class Part(NamedTuple):
    """One word of a reading."""

    tokens: Tokens
    kind: str
    role: Role = "modifier"
    # Whether it follows the word before with no cue between them.
    is_joined: bool = False


Parts = tuple[Part, ...]


class _Cue(NamedTuple):
    """Wording that no record need have."""

    pattern: re.Pattern[str]
    cost: float
    # The role of the word before it, and of the words after it.
    of_last: Role | None = None
    of_next: Role | None = None
    # The kinds of word that it can follow, if not any.
    follows: tuple[str, ...] | None = None
    # Whether it is a cue only between two known words. Elsewhere it is part of a name: 王之渙.
    joins: bool = False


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
_USING = "使用|佩[帶戴]|[出發]土|發現|出版|發行|生產|流通|流傳|舉辦|舉行|保存|供奉|祭祀|收藏|居住"
_SHOWING = "[畫繪刻雕繡印寫飾鑄帶鑲嵌題]"
_MADE = "[譯寫撰著編畫繪拍攝作題臨刻雕做製織繡唱蓋建燒鑄造]"
_ASKING = f"""
    請問一?下?|想?請教|謝謝|[你您]好|不好意思|麻煩你?|(?:請|可以|能不?能?|可不可以)?[幫給替]我{_SEEK}?
    |(?:請|可以)?告訴我|我們?正?(?:想要?|要|需要|在|希望){_SEEK}|我們?(?:想要?|要|需要)|想要?{_SEEK}
    |^[要請]?(?:尋?找|查詢|搜尋|列出|顯示|推薦|介紹)一?下?|有沒有|是否有?|有無|是不是
    |[還都]?[有是]?(?:哪一?幾?{_MEASURE}|什麼|甚麼|啥|多少{_MEASURE}?|幾{_MEASURE})
    |[在到去]?哪[裡裏邊兒]?(?:有|(?:可以|能)?{_SEEK}|可以|能)?|(?:可以|能夠?|值得|適合)(?:{_SEEK}|[逛玩]|參考)
    |長(?:什麼|怎)樣子?|[怎如][麼何]樣?|是?誰.?的?$|[你這][們裡]有?|(?:館[內裡]|典藏中)有?
    |所有|全部|任何|一些|各種|各式|最?(?:有名|著名|知名|出名|重要|經典|漂亮|好看|精美|珍貴)的
    |現存|保存下來|留下來?|(?:館藏|[收典]藏|相關|有關|方面|之類)的
    |是?誰(?:{_MAKING}|{_MADE})?的?|為什麼|[何幾]時|什麼時候|有多[少大重高長久]|(?<=.)一下
"""
_FILLERS = "年間|時期|時代|期間|相關|有關|地區|附近|一帶|境內|作品|文物|資料|東西|物品|藏品|以及"
# Words of grammar, which cost as much as any word, so that a title that has one is still read.
_GRAMMAR = (
    "[我你他她它](?:們的?|的)|[這那][個些種裡邊]|可以|可否|能否|能不能|應該|比較|非常|還有|就是|然後|"
    "或者|或是|還是|大概|到底|目前|現在|以前|當時|曾經|已經|裡面|之中|當中|其中|一[個件張幅本座篇]|"
    "想要|喜歡|很?[有感]?興趣|(?:長得|看起來)像|參考|類似|等等"
)
# What a visitor wants to know about a thing.
_ASPECTS = (
    "歷史|由來|來歷|起源|生平|故事|介紹|簡介|內容|意[義思]|特色|用途|作者|年代|位置|[大尺][小寸]"
)
_OWN_WORKS = "的?(?:作品|真[跡蹟]|著作|譯作|[大畫]作(?!品))|所[譯撰著繪攝作書]|[譯撰著]$"
_TITLES = "先生|女士|[大法禪牧老醫律]師|居士|和尚|教授|博士|將軍|總統|皇帝|神父|醫生"
_NAMED = ("", *SETTINGS, "material")
_OF_ONE_CHARACTER = CHARACTER - 0.1

_CUES = (
    _Cue(compiled("".join(_ASKING.split())), 0.6),
    _Cue(compiled(f"{_FILLERS}|的|{PAUSE}"), TERM - 0.05),
    _Cue(compiled(_GRAMMAR), TERM - 0.05),
    _Cue(compiled("^[跟和與](?=.+[有相]關)|^[我你](?=..)"), _OF_ONE_CHARACTER),
    # Dearer than a character of a name, so that it is tried only if the name finds nothing.
    _Cue(compiled("[對要找很也都就還又把被讓叫去來看跟從到]"), UNKNOWN + 0.05),
    _Cue(compiled("^有|[嗎呢吧啊呀喔]+(?=_|$)|(?<=.)[有是](?=..)"), _OF_ONE_CHARACTER),
    _Cue(compiled("朝|時候?|[初末]年"), TERM, follows=("period",)),
    _Cue(compiled(_TITLES), 0.9, follows=PEOPLE),
    _Cue(compiled("[和與跟及之在]"), CHARACTER - 0.05, joins=True),
    _Cue(compiled("位[於在]|來自|出自|屬於"), 0.6),
    _Cue(compiled("^在|(?<=[有些])在|由(?=.+的)"), _OF_ONE_CHARACTER),
    # Who made it, and of what.
    _Cue(
        compiled(f"{_HIMSELF}?所?(?:{_MAKING})(?:出來|過)?[的過了]"), 1.05, "maker", follows=_NAMED
    ),
    _Cue(compiled(f"{_HIMSELF}?所?{_MADE}(?:過?的|[過了])"), 1.05, "maker"),
    _Cue(compiled(f"{_HIMSELF}|{_OWN_WORKS}|(?:{_MAKING})(?=.)"), 0.9, "maker", follows=PEOPLE),
    _Cue(compiled("(?:材質|質地|材料)的?|製的?"), 0.9, "material", follows=("material",)),
    _Cue(compiled("(?:[使採]?用|以)(?=.+的)"), _OF_ONE_CHARACTER, of_next="material"),
    # What it was for, which records seldom say.
    _Cue(compiled(f"所?(?:{_USING}|[用穿戴住去送裝放喝吃拿看讀聽玩])過?的"), 1.05, "use"),
    _Cue(compiled("用來|拿來|用於|適合"), 0.7, of_next="use"),
    _Cue(compiled("給(?=.+的)"), _OF_ONE_CHARACTER, of_next="use"),
    _Cue(compiled(f"{_MADE}給"), 0.9, "maker", "use"),
    _Cue(compiled("[送贈獻寄]給"), 0.9, of_next="use"),
    _Cue(compiled(f"的(?=(?:{_ASPECTS})(?:$|[_是有在嗎]))"), TERM - 0.1, of_next="use"),
    # What it shows.
    _Cue(compiled(f"(?:上面?)?(?:{_SHOWING}|裝飾|雕刻)[有著了]|上面?有"), 0.7, of_next="subject"),
    _Cue(compiled("[畫繪刻雕繡講談寫](?=.+的.)"), _OF_ONE_CHARACTER, of_next="subject"),
    _Cue(compiled("有?關於|描[寫繪述]|敘述|講述|記載|提到|談到|介紹|討論"), 0.7, of_next="subject"),
    _Cue(compiled("為(?:主題|題材|題)|(?:圖案|圖樣|造型|形狀|主題|題材)(?=的)"), 0.9, "subject"),
)


def readings(tokens: Tokens, lexicon: Lexicon) -> list[Parts]:
    """The likeliest readings, the best first. One with no part is all cues, as 請問 is."""
    # One character for each token, so that a pattern's places are the tokens' places.
    text = "".join(token if len(token) == 1 else "a" for token in tokens)

    def pieces_from(start: int) -> Iterator[tuple[int, float, Tokens | tuple[_Cue, Tokens]]]:
        if tokens[start] != PAUSE:
            yield from words_from(tokens, start, lexicon)
        for cue in _CUES:
            if found := cue.pattern.match(text, start):
                yield found.end(), cue.cost, (cue, tokens[start : found.end()])

    ways = cheapest_ways(len(tokens), pieces_from, _WAYS_TRIED)
    read = [(cost, parts) for cost, way in ways if (parts := _parts(way, lexicon)) is not None]
    best = [parts for cost, parts in read if cost <= read[0][0] + _MARGIN]
    found = list(dict.fromkeys(best))[: MOST_READINGS - 2] or [(Part(tokens, "", "thing"),)]
    return list(dict.fromkeys([*found, _without_makers(found[0]), _thing_apart(found[0], lexicon)]))


def _parts(way: Sequence[Tokens | tuple[_Cue, Tokens]], lexicon: Lexicon) -> Parts | None:
    """The words of one way to cut the sentence. None if it has a cue where that cannot stand."""
    parts: list[Part] = []
    role: Role = "modifier"
    is_joined = awaits_word = False
    # Where the words after the last 的 begin.
    main = 0
    for piece in way:
        if not isinstance(cue := piece[0], _Cue):
            word = tuple(map(str, piece))
            kind = kind_of(word, lexicon)
            if awaits_word and not kind:
                return None
            if is_joined and not kind and not parts[-1].kind:
                # Neighbouring characters that make no known word are likely a name: 李奇茂.
                parts[-1] = parts[-1]._replace(tokens=parts[-1].tokens + word)
            else:
                is_setting = role == "use" and kind in SETTINGS
                parts.append(Part(word, kind, "modifier" if is_setting else role, is_joined))
            is_joined, awaits_word = True, False
            continue
        last = parts[-1] if is_joined else None
        if (cue.of_last or cue.follows or cue.joins) and not parts:
            return None
        if cue.follows and parts[-1].kind not in cue.follows and parts[-1].role != "material":
            return None
        if cue.joins and not (last and last.kind):
            return None
        if cue.of_last == "use":
            # All of 古代喝酒 in 古代喝酒用的爵.
            start = max(n for n, part in enumerate(parts) if not part.is_joined)
            parts[start:] = [p._replace(role=_role_by("use", p)) for p in parts[start:]]
        elif cue.of_last:
            parts[-1] = parts[-1]._replace(role=_role_by(cue.of_last, parts[-1]))
        main = len(parts) if piece[1][-1] == "的" else main
        role, is_joined, awaits_word = cue.of_next or "modifier", False, cue.joins
    return None if awaits_word else _with_a_thing(parts, main)


def _role_by(said: Role, part: Part) -> Role:
    """The role of a word before a verb: 象牙做的 is a material, and 清代做的 only a time."""
    if said != "maker":
        return part.role if said == "use" and part.kind in SETTINGS else said
    if part.role == "material" or part.kind == "material":
        return "material"
    return "maker" if part.kind in ("person", "name", "") else part.role


def _with_a_thing(parts: list[Part], main: int) -> Parts:
    """Marks the thing wanted: the last noun that has no other role, or else the last word."""
    nouns = [n for n, part in enumerate(parts) if part.kind not in (*SETTINGS, "verb")]
    free = [n for n in nouns if parts[n].role == "modifier"]
    # In 燈塔值得一遊, a thing that we know ends its phrase, and other words only follow.
    ends = {n for n in free if n + 1 not in free or not parts[n + 1].is_joined}
    free = [n for n in free if n >= main and n in ends and parts[n].kind in THINGS] or free
    # In 畫有梅花扇子, nothing says where the subject ends.
    for place in free[-1:] or [n for n in nouns[-1:] if parts[n].is_joined]:
        parts[place] = parts[place]._replace(role="thing")
    return tuple(parts)


def _without_makers(parts: Parts) -> Parts:
    """A concert's programme names its composer, but is not by him."""
    return tuple(p._replace(role="modifier") if p.role == "maker" else p for p in parts)


def _thing_apart(parts: Parts, lexicon: Lexicon) -> Parts:
    """Reads a thing that only the dictionary knows as a kind of one that we know: 酒杯 as 杯."""
    for place, (tokens, kind, role, is_joined) in enumerate(parts):
        is_plain = role == "thing" and kind == "word" and not lexicon.is_name("".join(tokens))
        for cut in range(1, len(tokens)) if is_plain else ():
            if kind_of(tokens[cut:], lexicon) == "object":
                first = Part(tokens[:cut], kind_of(tokens[:cut], lexicon), "modifier", is_joined)
                last = Part(tokens[cut:], "object", "thing", is_joined=True)
                return (*parts[:place], first, last, *parts[place + 1 :])
    return parts
