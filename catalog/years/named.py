"""Years that are named: dynasties, periods and reigns. Text comes folded."""

import re
from collections.abc import Iterator
from functools import cache

from catalog.years.counted import TO, Mention, Span, any_word
from catalog.years.numerals import NUMBER, number
from catalog.years.periods import JAPANESE_PERIODS, PERIODS, UMBRELLAS, Period
from catalog.years.reigns import BRANCHES, JAPAN, REIGNS, STEMS, Reign, meant

_HAN = "[\u3400-\u9fff]"
_COUNT = rf"(?:{NUMBER}|元)"
# Sometimes stands between a reign and its year: 大正時代12年, 同治穆宗八年.
_REIGN_WORD = rf"(?:{any_word('時代')}|{_HAN}[祖宗])"
_YEAR = any_word("年", "載")
# Words that may touch a name and leave it a name: 明 is a dynasty in 晚明, but not in 不明.
_LEADS = any_word(*"至到迄約大皇初盛中晚早末期或及與和代朝年于於為疑傳仿", "中國", "臺灣", "日本")
_FOLLOWS = any_word(*"至到迄初盛中晚早末前後或及與和代朝以之", "時", "年間", "年製", "年款", "風格")
_WORDS_THAT_ARE_NO_PERIOD = re.compile(
    any_word("清明", "元朝節", "夏至", "夏末", "初夏", "盛夏", "夏初")
)
_MAY_LEAD = re.compile(rf"(?:^|(?!{_HAN})[^0-9]|{_LEADS})$")
_MAY_FOLLOW = re.compile(rf"$|(?!{_HAN}).|{_FOLLOWS}|{NUMBER}(?:{any_word('世紀')}|{TO})")
_RULER = re.compile(rf"[代朝]?(?:{_HAN}{{1,4}}?{any_word(*'祖宗帝后王主')}){{0,2}}")


@cache
def _patterns() -> tuple[re.Pattern[str], re.Pattern[str]]:
    """Compiled on first use, since a thousand names take a while."""
    dated = (
        rf"(?:(?P<a>{_COUNT})(?:{_YEAR}?{TO}(?P<b>{_COUNT})(?={_YEAR}))?"
        rf"(?:{_YEAR}(?P<decade>代)?|(?:[-/.][0-9]{{1,2}}){{1,2}}|(?<=[0-9])(?!{_HAN}))"
        rf"|(?P<cycle>[{STEMS}][{BRANCHES}])年?)"
    )
    # A look-ahead, so that a name which turns out to be none hides no other.
    reigns = rf"(?=(?P<all>(?P<name>{any_word(*REIGNS)})(?:{_REIGN_WORD}?{dated})?))"
    return re.compile(reigns), re.compile(any_word(*PERIODS, *JAPANESE_PERIODS))


def dated_reigns(text: str) -> Iterator[Mention]:
    """Such as 乾隆三十六年. They are sure enough to be taken before anything else."""
    for found in _patterns()[0].finditer(text):
        if found["a"] or found["cycle"]:
            yield Mention(*found.span("all"), _dated(found, text), "reign")


def bare_names(text: str, taken: list[Mention]) -> Iterator[Mention]:
    """Periods and reigns with no year, where the words around them leave no doubt."""
    reigns, periods = _patterns()
    text = _WORDS_THAT_ARE_NO_PERIOD.sub(lambda word: "?" * len(word[0]), text)
    table = PERIODS | JAPANESE_PERIODS if JAPAN in text else PERIODS
    found = [
        Mention(*each.span(), period[:2], "umbrella" if each[0] in UMBRELLAS else "period")
        for each in periods.finditer(text)
        if (period := table.get(each[0]))
    ]
    found = [*(_bare_reign(each, text) for each in reigns.finditer(text)), *found]
    # 明正德 also holds 明正, and 唐太宗 no 太 or 宗: longer names win, then earlier ones.
    kept: list[Mention] = []
    for each in sorted(found, key=lambda each: (each.start - each.end, each.kind == "reign")):
        if each.years and not any(overlap(each, other) for other in (*taken, *kept)):
            kept.append(each)
    while (sure := [each for each in kept if _stands_out(each, text, [*taken, *kept])]) != kept:
        kept = sure
    yield from kept


def overlap(one: Mention, other: Mention) -> bool:
    return one.start < other.end and other.start < one.end


def is_ruler(text: str) -> bool:
    """Whether it is nothing, or what stands between a dynasty and its reign: 明神宗萬曆."""
    return _RULER.fullmatch(text) is not None


def _stands_out(mention: Mention, text: str, others: list[Mention]) -> bool:
    start, end = mention.start, mention.end
    if mention.kind != "reign" and end - start > 1:
        return True
    ruler = _RULER.match(text, end)
    is_led = _MAY_LEAD.search(text[max(0, start - 2) : start]) or any(
        other.end <= start and is_ruler(text[other.end : start]) for other in others
    )
    is_followed = (
        _MAY_FOLLOW.match(text, end)
        or any(other.start == end for other in others)
        or (mention.kind == "period" and ruler and ruler[0])
    )
    return bool(is_led and is_followed)


def _context(text: str, position: int) -> tuple[str, Period | None]:
    """The dynasty named last before the position."""
    for found in reversed(list(_patterns()[1].finditer(text, 0, position))):
        if found[0] in PERIODS and is_ruler(text[found.end() : position]):
            return (JAPAN if PERIODS[found[0]].japanese else found[0]), PERIODS[found[0]]
    return (JAPAN if JAPAN in text[:position] else ""), None


def _bare_reign(found: re.Match[str], text: str) -> Mention:
    dynasty, period = _context(text, found.start())
    reign = meant(REIGNS[found["name"]], dynasty, period)
    # Many reign names are also ordinary words, such as 文化 and 大同.
    is_sure = reign and (
        (dynasty and dynasty[-1] in reign.realm) or (reign.is_well_known and reign.first >= 1368)
    )
    years = (reign.first, reign.last) if reign and is_sure else None
    return Mention(*found.span("name"), years, "reign")


def _dated(found: re.Match[str], text: str) -> Span | None:
    def years_of(reign: Reign) -> list[int | None]:
        if found["cycle"]:
            return [reign.year_named(found["cycle"])]
        return [reign.year(number(count)) for count in (found["a"], found["b"]) if count]

    fitting = [reign for reign in REIGNS[found["name"]] if all(years_of(reign))]
    reign = meant(fitting, *_context(text, found.start()))
    if not reign:
        return None
    years = [year for year in years_of(reign) if year]
    return min(years), min(max(years) + 9, reign.last) if found["decade"] else max(years)
