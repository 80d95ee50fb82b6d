"""Reads a record's periods from its dates, its title, its bylines or its years, in that order.

A title counts only where the words after the dynasty leave no doubt, since most dynasties' names
also begin ordinary words and people's names: 明信片, 金門, 宋美齡.
"""

import re
from itertools import product, starmap

from catalog.content import REGION, Content
from catalog.derived.keywords import keywords
from catalog.derived.patterns import HAN, any_of, compiled
from catalog.derived.people.credits import credits_in
from catalog.derived.periods.regions import FUJIAN, JAPAN, TAIWAN, periods_of_years
from catalog.derived.periods.timeline import (
    AGE,
    COLONIAL_REIGNS,
    FILED_UNDER,
    JAPANESE_RULE,
    REPUBLIC,
    TIMELINE,
    ages_in,
    narrowest,
    period_of_reign,
)
from catalog.derived.places.reading import ABROAD, places_of
from catalog.derived.years.chronology import HAN_NAMES, PERIODS, REIGNS, reign_names
from catalog.derived.years.eras import is_ruler
from catalog.derived.years.narrowing import is_near
from catalog.derived.years.normalising import normalised
from catalog.derived.years.own_dates import own_dates
from catalog.derived.years.reading import date_mentions, years_in
from catalog.derived.years.spans import Kind, Mention, Span, shared
from catalog.support.caching import bounded_cache
from catalog.text.folding import fold
from catalog.text.numerals import NUMBER, number

_IN_JAPAN = re.compile("日本(?!時[代期]|統治|殖民)|東京|京都|大阪|奈良|橫濱|神戶|長崎|北海道|Japan")
# A reign may begin before its dynasty's conventional start, as the Qing's first two do.
_LEEWAY = 30
_ELSEWHERE = compiled(
    f"(?:{ABROAD.pattern}|南京|北平|廈門|汕頭|武漢|西安|瀋陽|滿洲(?!鄉)|[泉漳廣杭蘇]州|[英法德俄泰]國|"
    "[歐美非澳]洲|菲律賓|印[尼度]|義大利|加拿大|巴黎|倫敦|紐約|柏林|首爾|沖繩|琉球)"
    "(?![東西南北]?[路街])|[a-z]{3}"
)
_TAIWAN_ITSELF = compiled("臺灣|taiwan|formosa")
_MONTH_NAMES = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
# 1945-12, 34.12.01, 19451201, 十二月, Dec.
_MONTH = compiled(
    r"(?<!\d)(?:(?:\d{4}|34) ?[-/.] ?(\d\d?)|\d{4}(\d\d)(?:\d\d)?)(?!\d)"
    rf"|({NUMBER}) ?月|\b({any_of(_MONTH_NAMES)})"
)


def periods_of(content: Content) -> tuple[str, ...]:
    region = dict(content.extras).get(REGION, "") if content.extras else ""
    is_elsewhere = region not in ("", TAIWAN)
    is_abroad = is_elsewhere or _is_of_japan(content)
    dates, spans = own_dates(content)
    named = _from_dates(dates, is_abroad) or _from_words(content, spans, is_elsewhere)
    # 民國50年 is only a way to write 1961.
    if not spans or (named and (is_abroad or REPUBLIC not in named)):
        return named
    if not is_elsewhere:
        region = "" if is_abroad else _part_of_taiwan(content, region)
    return _of_years(dates, spans, region, named) if region else named


def _from_words(content: Content, spans: tuple[Span, ...], is_abroad: bool) -> tuple[str, ...]:
    # A book of 1998 on 清代臺灣 is not of the Qing, and nor is a new edition of a Qing author.
    periods = periods_in_title(content.title, is_abroad=is_abroad)
    if periods and _any_fits(periods, spans):
        return periods
    named = (each for value in content.values_of("creator") for each in _in_bylines(value))
    periods = tuple(each for each in named if _any_fits((each,), spans))
    return narrowest(periods) if periods else ()


def _part_of_taiwan(content: Content, region: str) -> str:
    """The region of the record's places, or else the project's unless it is from elsewhere."""
    if places := places_of(content):
        return FUJIAN if all(each.startswith(("金門縣", "連江縣")) for each in places) else TAIWAN
    return "" if region and _is_elsewhere(" ".join(content.values_of("coverage"))) else region


@bounded_cache
def _is_elsewhere(coverage: str) -> bool:
    text = fold(coverage)
    return bool(_ELSEWHERE.search(text)) and not _TAIWAN_ITSELF.search(text)


def _any_fits(periods: tuple[str, ...], spans: tuple[Span, ...]) -> bool:
    return not spans or any(starmap(_fits, product(periods, spans)))


@bounded_cache
def _in_bylines(creator: str) -> tuple[str, ...]:
    """The periods of the dynasties that stand beside a creator's names: 唐 for 唐 玄奘譯."""
    credits = (each for word in keywords("creator", creator) for each in credits_in(word))
    named = (each.dynasty.period for each in credits if each.dynasty and not each.is_imitated)
    return tuple(FILED_UNDER[name] for name in named if name in FILED_UNDER)


@bounded_cache
def _of_years(
    dates: tuple[str, ...], spans: tuple[Span, ...], region: str, named: tuple[str, ...]
) -> tuple[str, ...]:
    """The named periods, with those of the years in the region."""
    texts = list(map(fold, dates))
    if any(_BEFORE.search(text) or (region != JAPAN and _ABROAD.search(text)) for text in texts):
        return named
    written = ("".join(groups) for text in texts for groups in _MONTH.findall(text))
    months = {_MONTH_NAMES.index(e) + 1 if e in _MONTH_NAMES else number(e) for e in written}
    found = (period for span in spans for period in periods_of_years(span, region, months))
    return narrowest([*named, *found])


def _is_of_japan(content: Content) -> bool:
    places = content.values_of("coverage")
    return content.title.startswith(("日本 ", "日本\u3000")) or (
        bool(places) and all(map(_IN_JAPAN.match, places))
    )


@bounded_cache
def _from_dates(dates: tuple[str, ...], is_abroad: bool) -> tuple[str, ...]:
    return narrowest(period for text in dates for period in _named_in(text, is_abroad))


def _fits(period: str, years: Span) -> bool:
    first, last = TIMELINE[period].years
    return shared((first - _LEEWAY, last + 1), years) is not None


def _named_in(date: str, is_abroad: bool) -> tuple[str, ...]:
    if (periods := periods_in_date(date, is_abroad=is_abroad)) or years_in(date):
        return periods
    # It may be written like a title, with an artist: 傳 宋 文天祥.
    return periods_in_title(date, is_abroad=is_abroad)


_REPUBLIC = compiled("(?:中華)?民國?+(?!前)")
_BEFORE = compiled("(?:[代朝]|時[期代])?[以之]前")
_ABROAD = compiled("日本(?!時[代期]|統治|殖民|[治領據佔占])|韓國|朝鮮|滿洲")
_TAIWAN = compiled("臺灣|日[治據領]")
# With no year, these words still put a reign within Japan's rule of Taiwan.
_COLONIAL_PART = compiled("明治(?:年間|末|[晚後]期)|昭和(?:年間|初|[早前]期)")
_OF_TAIWAN = ("荷西", "明鄭", JAPANESE_RULE)


@bounded_cache
def periods_in_date(text: str, *, is_abroad: bool = False) -> tuple[str, ...]:
    """The periods that a date names. Years alone name none: 1750 may be any country's.

    `is_abroad` says that the object is known to come from another country.
    """
    mentions, respelt = date_mentions(text)
    is_abroad = (is_abroad or bool(_ABROAD.search(respelt))) and not _TAIWAN.search(respelt)
    found: list[tuple[Mention, str]] = []
    for mention in mentions:
        period = _period_of(mention, respelt, is_abroad)
        if found and mention.kind in (Kind.REIGN, Kind.ERA_YEAR) and period:
            before, dynasty = found[-1]
            if before.kind is Kind.PERIOD and is_ruler(respelt[before.end : mention.start]):
                if dynasty in _OF_TAIWAN:
                    continue  # 明鄭永曆
                if before.years and mention.years and not is_near(before.years, mention.years):
                    found.pop()  # 宋元嘉二年 is of another 宋.
        if period and not _BEFORE.match(respelt, mention.end):
            found.append((mention, period))
    periods = [period for _, period in found]
    if JAPANESE_RULE in periods:
        periods = [period for period in periods if period not in COLONIAL_REIGNS]
    return narrowest([*ages_in(respelt), *periods])


def _period_of(mention: Mention, text: str, is_abroad: bool) -> str:
    if not mention.years:
        return ""
    written = text[mention.start : mention.end]
    if mention.kind is Kind.PERIOD:
        period = FILED_UNDER.get(written, "")
        if written not in PERIODS:
            return period
        # Japan's 戰國 and Korea's 三國 have other years, and are not China's.
        is_foreign = mention.years[0] != PERIODS[written][0]
        return "" if is_foreign or (is_abroad and written == fold("戰後")) else period
    if mention.kind not in (Kind.REIGN, Kind.ERA_YEAR):
        return ""
    if _REPUBLIC.match(written):
        return REPUBLIC
    name = next((name for start, name in reign_names(written) if start == 0), "")
    reigns = [r for r in REIGNS.get(name, ()) if r.first <= mention.years[0] <= r.last + 1]
    if not reigns:
        return ""
    period = period_of_reign(max(reigns, key=lambda each: each.is_well_known))
    if period in COLONIAL_REIGNS and not is_abroad:
        is_within = shared(mention.years, TIMELINE[JAPANESE_RULE].years) == mention.years
        if is_within or _COLONIAL_PART.match(text, mention.start):
            return JAPANESE_RULE
    return period


# Enough for a dynasty, a ruler, a reign and a year, or for an artist and the kind of work.
_TITLE_START = 40
_OPENING = ' ([〔【《〈「『"“'
_GAP = r"[ )\]〕】·‧・•.,:/_]+"

# These names are often part of another word, so they need a gap after them:
# 春秋左傳, 三國志, 新羅山人.
_WORDLIKE = fold(
    "春秋 三國 五代 吳越 孫吳 劉宋 南明 南漢 明鄭 新羅 百濟 日領 清治 鎌倉 室町 繩文 彌生 古墳"
).split()
_LONG_NAME = any_of(name for name in PERIODS if len(name) > 1 and name not in _WORDLIKE)
_ONE_CHARACTER = "[商周秦漢晉隋唐遼宋金元明清]"
_PAIR = "(?:商周|秦漢|漢魏|魏晉|晉唐|隋唐|唐宋|宋元明清?|宋元|遼金|元明清?|明清)"
_PART = "(?:[初早中晚末前後]期|[初中末]葉|[初末]年)"
_SUFFIX = "(?:[代朝]|時[期代])"
_RULER = (
    "(?:[太高世聖成][祖宗]|[仁英神哲徽欽孝光寧理度真玄肅代德憲穆敬文武宣懿僖昭中睿熹思章]宗|.帝)"
)
_YEAR = f"(?:{NUMBER}|元)年"
_NAME = f"(?:{any_of(PERIODS)}|{AGE})"
_DATED = f"[初盛中晚]?{_NAME}{_SUFFIX}?(?:{_PART}|[初末])?"
_VESSELS = "鼎鬲甗簋爵觚觶斝尊卣壺盤匜鐘鏡戈劍璧琮圭璜碗瓶罐爐硯印俑"

_COUNTRY = compiled(f"(?:傳|中國|臺灣|日本|韓國){_GAP}")
# A date that stands as a word of its own: 清 乾隆 青花瓶.
_DATE_WORD = compiled(
    rf"(?:{_PAIR}{_SUFFIX}?|{_DATED}(?:(?:[-~至到或/]|(?<=[末期])){_DATED})?|(?:明治|大正|昭和)時[期代])"
    # Two single characters are one word spaced out (金 庸), unless the second is a vessel (商 鼎).
    rf"(?:{_GAP}(?=[^ ]{{2}}|[{_VESSELS}]$)|(?<=..)(?:{_GAP}|$))"
)
# As a word of their own these are still a season, a month's name or an adjective.
_NO_DATE = compiled(r"(?:[初盛中晚]?夏[初末]?|周[初末]|中元|[魏殷]|春秋$)(?![^ )\]·‧・•.,:/_])")
_REIGN_AFTER = compiled(f"{_SUFFIX}? ?(?:{_RULER} ?)?")
_YEAR_AFTER = compiled(f"{_YEAR}|年間")
_REIGN_OF_A_THING = compiled("[通重元]寶|御[製筆題]|朝| ")
_MARK = compiled("款|年[製造]")

_SURNAME = (
    "[王李張劉陳楊黃趙吳徐孫胡朱何郭羅鄭梁謝許韓馮鄧曹彭曾蕭董袁潘蔣蔡余杜葉程蘇魏呂丁沈姚盧姜崔譚"
    "陸汪范廖賈韋鄒孟熊邱尹薛閻段郝龔邵覃戴莫孔湯翁倪仇祝褚顏柳虞米惲鄺俞阮伊查鮑裘嵇蒲岳歐于"
    "費樊繆龐耿焦祁婁笪翟奚邢陶涂柯蒯賀喬葛紀鈕閔聶]"
)
# After a dynasty, these surnames as often make an ordinary word or name:
# 清江, 明石, 宋文治.
_WORDLIKE_SURNAME = (
    "[文高金石白江華周唐宋馬林方田錢左康夏毛史顧任傅嚴秦萬梅項尤談應帥蓋永弘允綿奕"
    "洪桂盛宗易包施黎章管齊溫游牛伍魯解勵凌雷]"
)
# These look like a dynasty and a surname.
_WORDS = (
    "明王(?![寵鐸守世穉錫思])|.王朝|元朱文|清湯|[明清]查|唐朱古|清葉|"
    "[元清]米|清黃花|明黃[地色緞綢紗釉]|[明清]紀"
)
# 唐 and 宋 are surnames too, and these often begin a given name.
_A_PERSON = "[唐宋](?:[岳于程孟熊伊紀喬].(?!.?[書畫詩帖自])|..(?:先生|女士|小姐|教授|博士|將軍))"
_LETTER = "致(?![詞辭意敬贈謝])|尺牘|[書詩手信]札|墨[跡蹟]"
_SCRIPT = "[行楷草隸篆真]{1,2}書"
_WORK = f"(?:{_LETTER}|{_SCRIPT}|書(?![店局院房館])|[畫繪臨詩墨寫仿]|自書|山水|花[卉鳥])"
_MOUNTED_WORK = f"{_WORK}.*[軸卷冊扇聯片披屏]"
_THING = (
    "人(?![街民生壽])|賢|名[人臣家賢]|諸名?[家賢]|[四八]家|前賢|無款|無名氏|佚名|[拓搨榻]|"
    "[刻刊抄鈔寫]本|御[製筆]|[粵顧蘇線緙]?繡|緙絲|刻絲|織|內府|青花|青銅|銅[鏡胎爐印鼎]|掐絲|"
    "剔[紅彩黑犀]|[青白]瓷|[粉五鬥]彩|(?:[定汝官哥鈞建]|龍泉|景德鎮|德化|磁州|耀州|吉州)窯"
)
# Each matches a date that runs straight on into the rest of the title.
_RUN_ON_FORMS = (
    # 北宋汝窯, but not 民國路 or 戰國策.
    f"(?:{_LONG_NAME}{_SUFFIX}?|{AGE}|(?:春秋|三國|五代|南明)(?:{_PART}|時[期代])|春秋戰國"
    "|明鄭(?=時|成功|王朝|臺灣|[初末]))(?![鮮路街里村策川]|列國|無雙|前(?!期)|[以之]前|[時日]報)",
    f"{_PAIR}(?!通寶)",
    # 唐代, 清末
    f"(?:{_ONE_CHARACTER}|夏)(?:代(?![表理])|{_PART})|[商秦漢晉隋唐遼宋元明清]朝",
    "[漢隋唐宋元明清][末初]|晚[唐明清]|[初盛]唐|大[明清](?=[國律])",
    # 明太祖, 宋拓, 漢銅鏡
    f"[漢晉隋唐遼宋金元明清](?={_RULER})",
    f"[晉隋唐宋元明清](?={_THING})|[商漢遼](?=青銅|銅[鏡印鼎])",
    # Before an artist. The more ambiguous the name, the more must follow it.
    f"[晉隋唐宋元明清](?={_SURNAME}{HAN}(?!$)|司馬|諸葛|鮮于)",
    f"[元明清](?={_WORDLIKE_SURNAME}(?!.畫冊$){HAN}{{1,2}}"
    f"(?:{_LETTER}|{_SCRIPT}|{_MOUNTED_WORK})|.親王)",
    f"[唐宋](?={_WORDLIKE_SURNAME}{HAN}{{2}}{_MOUNTED_WORK})",
)
_RUN_ON = compiled(f"(?!(?:{_WORDS})(?!.{{1,2}}{_WORK})|{_A_PERSON})(?:{'|'.join(_RUN_ON_FORMS)})")
_SECOND = compiled(f"(?:{_PART}|[初末])?(?:[-~至]|(?<=[末期])){_DATED}")
_DYNASTY = compiled(f"大?(?P<name>{any_of(PERIODS)})")
_ENGLISH = compiled(
    rf"(?:(?:early|mid|late)[ -])?{any_of(HAN_NAMES)}[ -](?:dynasty|period|era)\b(?![ -]style)"
    r"|neolithic\b"
)


def periods_in_title(title: str, *, is_abroad: bool = False) -> tuple[str, ...]:
    """The periods that open a title: 清 for 清 乾隆 青花瓶."""
    text = normalised(title.lstrip(_OPENING)[:_TITLE_START]).lstrip(_OPENING)
    country = _COUNTRY.match(text)
    date = _opening_date(text[country.end() :] if country else text)
    if not date:
        return ()
    return periods_in_date(f"{country[0] if country else ''}{date}", is_abroad=is_abroad)


def _opening_date(text: str) -> str:
    if english := _ENGLISH.match(text):
        return english[0]
    if with_reign := _with_reign(text):
        return with_reign
    if (word := _DATE_WORD.match(text)) and not _NO_DATE.match(text):
        return word[0]
    if found := _RUN_ON.match(text):
        second = _SECOND.match(text, found.end())
        return text[: (second or found).end()]
    return ""


def _with_reign(text: str) -> str:
    """The opening words if they are a dynasty with its reign, or a reign that is plainly a date
    (光緒十年, 乾隆通寶). Otherwise ""."""
    dynasty = _DYNASTY.match(text)
    between = _REIGN_AFTER.match(text, dynasty.end()) if dynasty else None
    for start in (between.end(), 0) if between else (0,):
        name = next((each for n in (4, 3, 2) if (each := text[start : start + n]) in REIGNS), "")
        end = start + len(name)
        if not name or (_MARK.match(text, end) and (not start or text.startswith("大"))):
            continue
        year = _YEAR_AFTER.match(text, end)
        if start and dynasty:
            # 周 and 金 begin so many names that a reign alone is not enough: 金大中.
            is_sure = dynasty["name"] not in "周金夏" or text[start - 1] == " "
            if year or (is_sure and any(each.is_of(dynasty["name"]) for each in REIGNS[name])):
                return text[: year.end() if year else end]
        elif year:
            return text[: year.end()]
        elif _REIGN_OF_A_THING.match(text, end) and fold("清") in {r.realm for r in REIGNS[name]}:
            return name
    return ""
