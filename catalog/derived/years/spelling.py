"""Gives the many ways of writing one thing a single spelling, so that later steps need few."""

import re

from catalog.derived.years.numerals import CHINESE_DIGITS, NUMBER, number
from catalog.derived.years.patterns import HAN, ORDINAL, TO, compiled, rewriter
from catalog.text.folding import fold

_ORDINALS = """
first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth
thirteenth fourteenth fifteenth sixteenth seventeenth eighteenth nineteenth twentieth
twenty-first
"""
_ROMAN = "i ii iii iv v vi vii viii ix x xi xii xiii xiv xv xvi xvii xviii xix xx xxi"
_COUNTS = {word: n for words in (_ORDINALS, _ROMAN) for n, word in enumerate(words.split(), 1)}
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
    return f"{_COUNTS[found[1]]}th" if found[1] in _COUNTS else found[0]


def _decade_of_century(found: re.Match[str]) -> str:
    century, decade = number(found[1]), number(found[2])
    is_decade = 10 < century <= 21 and decade < 100 and decade % 10 == 0
    return str(century * 100 - 100 + decade) if is_decade else found[0]


def _with_shared_tens(found: re.Match[str]) -> str:
    """四十五、六年 is 四十五、四十六年."""
    first, second = number(found["first"] or "0"), number(found["second"])
    is_next = second == first + 1
    # Years before an era count down, and two that each have their 年 may be far apart.
    is_doubtful = found["unit"] or "前" in found.string[max(0, found.start() - 2) : found.start()]
    if not (is_next or (second > first and found["joint"] and not is_doubtful)):
        return found[0]
    tens = found["tens"]
    return f"{tens}{found['first']}{found['joint'] or '、'}{tens}{found['second']}"


def _with_shared_zero(found: re.Match[str]) -> str:
    """五、六十年代 is 五十、六十年代."""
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
    # The sign stays, since it shows that ca. 750 is a year.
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
        f"[-~至到、或][1-9一二三四五六七八九] ?[年世]|[十廿卅]{_UNITS}{{2}}",
    ),
    (
        rf"((?<![0-9{CHINESE_DIGITS}十])[1-8一二三四五六七八]|(?<=一九){_UNITS})([-~至到、])?"
        rf"([2-9]|{_UNITS})([十〇○0])(?=年代|(?<=、.十)年)",
        _with_shared_zero,
        "年代|、",
    ),
    (
        rf"({NUMBER}) ?世紀[的初中末 ]?({NUMBER})(?=(?:(?:{TO}|、){NUMBER})? ?年代)",
        _decade_of_century,
        "年代",
    ),
    (rf"(?<={HAN}) ?([1-9]|1[01])(?:[x?□]年|x|-(?=\??\]))", r"\g<1>0年代"),
    (rf"(?<={HAN}) ?([1-9]|11)幾年", r"\g<1>0年代"),
    ("(十|(?<![0-9])(?:19)?[1-9]0|(?<=民國)1[01]0)[幾餘多]年(?!前)", r"\1年代"),
    (
        rf"(?:(?<!{HAN})|(?<=[到自於])|(?<=[0-9年月日]至))(?:([明大昭平令])(?=[0-9]{{1,2}}(?![0-9]))|([大昭平令])"
        rf"(?=(?:{NUMBER}|元)年))(?![-~至0-9 ]{{1,7}}世紀)",
        lambda found: fold(_JAPANESE_REIGNS[found[1] or found[2]]),
        "[明大昭平令]",
    ),
)
_SPACE_BESIDE_HAN = compiled(r"(?<=[\u3007-\u9fff]) | (?=[\u3007-\u9fff])")


def plain(text: str) -> str:
    """Folded, with one kind of dash, bracket and apostrophe, and single spaces."""
    return " ".join(fold(text).translate(_SIGNS).split())


def closed_up(text: str) -> str:
    return _SPACE_BESIDE_HAN.sub("", text)
