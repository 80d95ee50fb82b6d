"""Prepares a date's text for the finders.

Each thing gets a single spelling, romanised names become Han characters, and numbers and words that
only look like dates are masked.
"""

import re

from catalog.derived.patterns import HAN, any_of, rewriter
from catalog.derived.years.chronology import (
    AMBIGUOUS_NAMES,
    COUNTRY_NAMES,
    HAN_NAMES,
    ROMANISED_REIGNS,
)
from catalog.text.folding import fold
from catalog.text.numerals import CHINESE_DIGITS, NUMBER, number

TO = r"(?:[-~至到迄]+|(?<![a-z])(?:to|through|until)(?![a-z]))"
OR = r"(?:[、或及與&]|(?<![a-z])(?:or|and)(?![a-z]))"
ORDINAL = r"(?:st|nd|rd|th)"
_ORDINALS = """
first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth
thirteenth fourteenth fifteenth sixteenth seventeenth eighteenth nineteenth twentieth
twenty-first
"""
_ROMAN = "i ii iii iv v vi vii viii ix x xi xii xiii xiv xv xvi xvii xviii xix xx xxi"
_ORDINAL_NUMBERS = {
    word: n for words in (_ORDINALS, _ROMAN) for n, word in enumerate(words.split(), 1)
}
_JAPANESE_REIGNS = {
    short: name
    for name, initial in zip(("明治", "大正", "昭和", "平成", "令和"), "mtshr", strict=True)
    for short in (name[0], initial)
}
_BANKERS_NUMERALS = str.maketrans(fold("壹貳參叁肆伍陸柒捌玖拾佰"), "一二三三四五六七八九十百")
_SIGNS = str.maketrans("‐‑‒–—―−─〜〔〕【】‘’ʻʼ`", "--------~[][]'''''")
_UNITS = "[一二三四五六七八九]"
_CENTURY = r"(?:centur(?:y|ies)|cent\b\.?|c\b\.?)"
_FOREIGN_CENTURY = r"(?:siecles?|secolo|jahrhunderts?|jhd?t?\b\.?)"
# Where a word starts. `\b` will not do, since a Han character is a letter to it.
_START = r"(?<![a-z])"
_END = r"(?![a-z])"


def _ordinal(found: re.Match[str]) -> str:
    return f"{_ORDINAL_NUMBERS[found[1]]}th" if found[1] in _ORDINAL_NUMBERS else found[0]


def _decade_of_century(found: re.Match[str]) -> str:
    century, decade = number(found[1]), number(found[2])
    is_decade = 10 < century <= 21 and decade < 100 and decade % 10 == 0
    return str(century * 100 - 100 + decade) if is_decade else found[0]


def _with_shared_tens(found: re.Match[str]) -> str:
    """Spells out the tens that two years share: 四十五、六年 becomes 四十五、四十六年."""
    first, second = number(found["first"] or "0"), number(found["second"])
    is_next = second == first + 1
    # Years before an era count down, and two that each have their 年 may be far apart.
    is_ambiguous = found["unit"] or "前" in found.string[max(0, found.start() - 2) : found.start()]
    if not (is_next or (second > first and found["joint"] and not is_ambiguous)):
        return found[0]
    tens = found["tens"]
    return f"{tens}{found['first']}{found['joint'] or '、'}{tens}{found['second']}"


def _with_shared_zero(found: re.Match[str]) -> str:
    """Spells out the zero that two decades share: 五、六十年代 becomes 五十、六十年代."""
    first, joint, second, zero = found.groups("")
    is_short = number(first) < number(second) and (joint or zero == "十")
    return f"{first}{zero}{joint or '、'}{second}{zero}" if is_short else found[0]


english_respelt = rewriter(
    (r"(?<=[a-z], )b\.?c\.?(?=,? (?:1[89]|20)(?!00)[0-9]{2})", ""),  # British Columbia
    (rf"{_START}(?:b\.? ?c\.?(?: ?e\.?)?|v\. ?chr\.?|av\.? ?j\.?-?c\.?){_END}", "bc"),
    (rf"{_START}(?:a\.? ?d\.?|c\.? ?e\.?|n\. ?chr\.?){_END}", "ad"),
    (r"\b((?:twenty-)?[a-z]+(?:th|st|nd|rd))\b(?=.{0,40}\b(?:cent|millenni|year))", _ordinal),
    (rf"\b([ivx]+)(?:e|eme|th)?(?=(?:-[ivx]+e?)? (?:{_FOREIGN_CENTURY}|centur))", _ordinal),
    (
        rf"(?<![0-9])([0-9]{{1,2}})(?:\.|e|eme)?(?=(?:[-/][0-9]+[.e]?)? ?{_FOREIGN_CENTURY})",
        r"\1th",
    ),
    (rf"(?<=[0-9]){ORDINAL}[ -]?(?:{_CENTURY}|{_FOREIGN_CENTURY})", "世紀"),
    (r"(?<![0-9])([0-9]{1,2})(?: centur(?:y|ies)|c\b)", r"\1世紀"),
    (rf"\bc([0-9]{{1,2}}){ORDINAL}\b", r"\1世紀"),
    (rf"(?<=[0-9]){ORDINAL}[ -]millenni(?:um|a)", "千紀"),
    # 約 is kept, since it shows that ca. 750 is a year.
    (rf"{_START}(?:circa|ca?|about|around|approx(?:imately)?|um|vers)\.? ?(?=[0-9]|ad|bc)", "約"),
    (r"(?<![a-z0-9])(?:p|cop\.?)(?=(?:19|20)[0-9]{2}(?![0-9a-z]))", ""),
    # A cataloguer's correction of what is printed.
    (r"[0-9]{4},? ?\[?i\. ?e\.,? ?(?=[0-9]{4})", ""),
    (
        r"(?<![a-z0-9])([mtshr])\.?(?=(?:[0-9]{1,2}|元)(?:年|[./][0-9]{1,2}(?![0-9])))",
        lambda found: fold(_JAPANESE_REIGNS[found[1]]),
    ),
)

numbers_respelt = rewriter(
    ("公元|西曆|公曆|西紀|紀元(?=前|[一1][^千]|[0-9]{1,3}年)(?<!黃帝紀元)", "西元"),
    (r"(?<![0-9,])([0-9]{1,2}),(?=[0-9]{3}(?![0-9]).{0,12}(?:bc|bp|b\.p|年|years))", r"\1"),
    (
        "[壹貳參叁肆伍陸柒捌玖拾佰][壹貳參叁肆伍陸柒捌玖拾佰一二三四五六七八九十]{0,5} ?年",
        lambda found: found[0].translate(_BANKERS_NUMERALS),
    ),
    ("(?<=十)有(?=[一二三四五六七八九]年)", ""),
    (
        "(?<=[一二三四五六七八九])[0o◯]{1,3}(?=[一二三四五六七八九年])",
        lambda zeros: "〇" * len(zeros[0]),
    ),
    (
        rf"(?P<tens>(?<![0-9./-])[0-9]{{1,3}}?(?=[0-9][^0-9])|(?<![{CHINESE_DIGITS}十百])"
        rf"(?:一百[一二]十|{_UNITS}?十|[廿卅]|一百[零〇]|"
        rf"[一二][{CHINESE_DIGITS}]{{1,2}}(?={_UNITS}[-~至到、或])))"
        rf"(?P<first>[0-9]|{_UNITS}|(?<=[十廿卅]))(?P<unit>年(?=[、或]))?(?P<joint>[-~至到、或]?)"
        rf"(?P<second>(?<![0-9])[1-9]|{_UNITS})(?= ?(?:年(?!代)|世紀))(?<![十廿卅零〇].)",
        _with_shared_tens,
    ),
    (
        rf"((?<![0-9{CHINESE_DIGITS}十])[1-8一二三四五六七八]|(?<=一九){_UNITS})([-~至到、])?"
        rf"([2-9]|{_UNITS})([十〇○0])(?=年代|(?<=、.十)年)",
        _with_shared_zero,
    ),
    (
        rf"({NUMBER}) ?世紀[的初中末 ]?({NUMBER})(?=(?:(?:{TO}|、){NUMBER})? ?年代)",
        _decade_of_century,
    ),
    (rf"(?<={HAN}) ?([1-9]|1[01])(?:[x?□]年|x|-(?=\??\]))", r"\g<1>0年代"),
    (rf"(?<={HAN}) ?([1-9]|11)幾年", r"\g<1>0年代"),
    ("(十|(?<![0-9])(?:19)?[1-9]0|(?<=民國)1[01]0)[幾餘多]年(?!前)", r"\1年代"),
    (
        rf"(?:(?<!{HAN})|(?<=[到自於])|(?<=[0-9年月日]至))(?:([明大昭平令])(?=[0-9]{{1,2}}(?![0-9]))|([大昭平令])"
        rf"(?=(?:{NUMBER}|元)年))(?![-~至0-9 ]{{1,7}}世紀)",
        lambda found: fold(_JAPANESE_REIGNS[found[1] or found[2]]),
    ),
)


def normalised(text: str) -> str:
    """Folds the text, and leaves one kind of dash, bracket and apostrophe, and single spaces."""
    return " ".join(fold(text).translate(_SIGNS).split())


_NAMES = HAN_NAMES | COUNTRY_NAMES
_NAME = re.compile(
    rf"(?<![a-z])(?P<outside>(?:pre|post)-|before (?:the )?|style of (?:the )?)?"
    rf"(?P<name>{any_of(_NAMES)})(?![a-z]|[ -]style)"
    r"(?P<title>[ -](?:dynasty|dynasties|period|era|jidai|reign|mark and (?:of the )?period)\b)*"
    rf"(?:,? year (?P<year>[0-9]{{1,2}})\b)?"
)
# English words that may stand in a date beside a period's name.
DATE_WORDS = (
    "early|mid|middle|late|first|second|third|last|half|quarter|beginning|end|of|the|dated|"
    "probably|possibly|dynasty|period|era|reign|emperor"
)
_OTHER_WORD = re.compile(
    rf"(?<![a-z0-9])(?!(?:{DATE_WORDS}|to|or|and|bc|ad|year|nen|nian|mark|later|earlier)\b)[a-z]+"
)
_MODERN_YEAR = re.compile(r"(?<!to )(?<!-)(?:19[2-9]|20[0-9])[0-9]")
_years_respelt = rewriter(
    (rf"(?<=[0-9])(?:{ORDINAL} year|[ -]?(?:nen|nian))\b", "年"),
    (r" gannen\b", "元年"),
    (rf"([0-9]{{1,2}})年 of (?:the )?(?:reign of )?({HAN}+)", r"\2\1年"),
    (r"(?<=[\u3400-\u9fff]), (?=[0-9]{1,2}年)", ""),
)


def with_names_in_han(text: str) -> str:
    """Replaces romanised periods, reigns and countries: Meiji 38 becomes 明治 38."""
    # Song, Ming and Nara are also words, people and places.
    is_only_a_date = not (_OTHER_WORD.search(_NAME.sub(" ", text)) or _MODERN_YEAR.search(text))

    def in_han(found: re.Match[str]) -> str:
        name = found["name"]
        is_counted = name in ROMANISED_REIGNS and re.match(
            r" [0-9]{1,2}\b", text[found.end() :][:4]
        )
        is_titled = found["title"] and name not in AMBIGUOUS_NAMES
        if found["outside"] or not (
            is_only_a_date or is_titled or is_counted or name in COUNTRY_NAMES
        ):
            return found[0]
        return _NAMES[name] + (f"{found['year']}年" if found["year"] else "")

    return _years_respelt(_NAME.sub(in_han, text))


_MASK = "#"
_FIGURE = r"(?<![0-9])[0-9]{1,9}+(?:\.[0-9]+)?"
_FIGURES = rf"{_FIGURE}(?: ?[-~x×*] ?{_FIGURE}){{0,2}}"
_COUNTERS = "件號頁張冊卷份幅個人名字枚片本部戶坪元圓斤克噸米尺次期%"
_MEASURES = "公[分尺里斤克釐頃噸升]|[釐厘毫]米|平方|英[吋呎尺寸]|[周週]年|小時|分鐘"
_ENGLISH_UNITS = (
    "[ckm]m|m(?![a-z./)])|[km]?g|ml|lbs?|oz|ft|feet|inch(?:es)?|px|pixels|dpi|[kmg]b|rpm|pp?\\.|"
    "pages|leaves|copies|items|pieces|sheets|dollars|yen"
)
_LABELS = "[編字文序案檔卷書錄記藏]號|[編號代頁]碼|電話"
_QUANTITIES = (
    "海拔|標高|[高深長寬厚]度|高程|[水井]深|[全總通身][長高重]|[直口半]徑|[重數容產印]量|[面容體]積|"
    "距離|里程|人[口數]|[售定原單總估市]價|價[格值錢]|金額|[經工]費|費用|預算|新?[臺台]幣|[日美][圓元金幣]|"
    rf"比例尺?|(?<!{HAN})[高長寬厚深重徑]|(?<![a-z])(?:alt(?:itude)?|elev(?:ation)?|height|width|"
    r"length|depth|weight|price|cost|value|scale|quantity|usd|ntd|twd|jpy)\.?"
)
_ENGLISH_LABELS = (
    r"(?:nos?|nr|vol|pp?|inv|acc|cat|neg|ms|ref|tel|fig)\.|"
    r"no|number|id|isbn|issn|box|folder|lot|item|pages?|negative|room|edition of"
)

without_false_numbers = rewriter(
    (r"https?://[!-~]+", _MASK),
    # A time of day, with its zone.
    (r"t?(?<![0-9])[0-9]{1,2}:[0-9]{2}(?::[0-9]{2}[.0-9]* ?(?:z|[-+][0-9:]{2,5})?)?(?![0-9])", " "),
    # An official document: 74府民一字第1372號.
    (
        rf"(?:(?<![0-9./-])\(?[0-9]{{2,3}}\)?)?(?:(?![年月日]){HAN}){{1,8}}字 ?第? ?"
        rf"(?:[0-9a-z-]+|{NUMBER}) ?號",
        _MASK,
    ),
    (rf"(?:{_LABELS}|[#$¥£€]|\b(?:{_ENGLISH_LABELS})) ?:? ?[0-9][-0-9.]*+(?![年/])", _MASK),
    (
        rf"(?:{_QUANTITIES})[ :為約達]{{0,3}}(?:1 ?[:/] ?)?"
        r"(?>[0-9]+(?:,[0-9]{3}(?![0-9]))*(?:\.[0-9]+)?(?: ?[-~至] ?[0-9]+)?)"
        r"(?! ?年|[-/.][0-9])元?",
        _MASK,
    ),
    (rf"第 ?{NUMBER}(?! ?(?:世紀|千紀))(?:[-~][0-9]+)?[年代]?", _MASK),
    (r"(?<![0-9./-])(?:\(0[0-9]{1,2}\) ?|0[0-9]{1,2}-)[0-9]{3,4}-[0-9]{4}(?![0-9])", _MASK),
    # Accession numbers.
    (r"(?<![0-9.])[0-9]{4}\.(?:[0-9]{1,3}\.[0-9]{3}|[1-9][0-9]{2})(?![0-9])[.0-9]*", _MASK),
    (r"\b[a-z]+[-_][0-9]{4}[-_][0-9]{3}(?![0-9])", _MASK),
    (rf"{_FIGURES} ?(?:{_MEASURES}|(?:{_ENGLISH_UNITS})(?![a-z]))", _MASK),
    (rf"{_FIGURE} ?[x×] ?{_FIGURE}", _MASK),
    # A counter may start a word instead, as in 1965 張大千. The 號 of 5月16號 ends a date.
    (
        rf"(?<![月/.-]){_FIGURES}(?:(?!張{HAN}{{1,2}} ?\()[件號頁張冊卷]"
        rf"| ?[{_COUNTERS}](?!{HAN}))",
        _MASK,
    ),
    # Lengths of time.
    (rf"(?:歷時|長達|為期|享年|建[城廟校]|開[臺港]|[近逾])(?![0-9]{{4}}){NUMBER}年", _MASK),
    (r"(?<![0-9])[1-9]00年(?:來|的?歷史)", _MASK),
)

without_false_names = rewriter(
    # Spaces beside Han characters go first, since they may split a name.
    (r"(?<=[\u3007-\u9fff]) | (?=[\u3007-\u9fff])", ""),
    (
        # Seasons
        r"(?:(?<=[0-9年月春子丑寅卯辰巳午未申酉戌亥])|(?<=[0-9年][(,、/.-])|(?<=春[、/至~-]))"
        r"(?:夏|春秋|彌生)(?![代朝時早中晚])|[初盛仲孟季立]夏|夏(?:至(?![商周西])|[末初]|[、/~-]?秋)|"
        r"春秋[二兩]?[季祭]|(?:夏|春秋)(?=[(,、/.]?(?:(?:1[6-9]|20)[0-9]{2}(?![-~至]1[56]00)|民國))|"
        # Days
        r"清明|元朝節|中元(?!.{1,3}年)|(?<![西東商北後])周末(?![期年至])|清早(?![期中至])|"
        # Names of other things
        r"[南北]朝鮮|三國(?:演義|志)|戰國策|五代同堂|[後原]三國|民國[路街]|漢中(?![期晚葉])|"
        # 國家文化記憶庫's name for all of the Republic's years before the war's end.
        r"(?<=民國)民初(?=時期/)|"
        # "Before the Republic" and the like, which have no first year.
        r"(?:民國|日[治據](?:時[期代])?)[以之]?前(?![期半0-9一二三四五六七八九十廿卅元])",
        _MASK,
    ),
)
