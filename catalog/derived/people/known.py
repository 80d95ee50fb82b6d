"""What is known of names with no authority: surnames, well-known people, and words for nobody."""

import re
from collections.abc import Callable, Iterator
from functools import cache
from operator import add
from pathlib import Path
from typing import NamedTuple

from catalog.derived.patterns import compiled, lazy_pattern
from catalog.derived.people.bylines import DYNASTY
from catalog.derived.people.spelling import is_simplified, spelling_of
from catalog.derived.years.spans import Span
from catalog.support.caching import bounded_cache
from catalog.text.folding import fold, key_of

# The search's vocabulary reads these files too.
TERMS = Path(__file__).with_name("terms")

# These seldom begin an ordinary word.
PLAIN_SURNAME = (
    "(?:歐陽|司馬|諸葛|鮮于|上官|皇甫|端木|司徒|令狐|夏侯|宇文|長孫|慕容|耶律|完顏|康里|"
    "[王李張劉陳楊黃趙吳徐孫胡朱何郭羅鄭梁謝許韓馮鄧曹彭曾蕭董袁潘蔣蔡余杜葉程蘇魏呂丁沈姚盧姜崔譚"
    "陸汪范廖賈韋鄒孟熊邱丘尹薛閻段郝龔邵覃戴莫孔湯翁倪仇祝褚顏柳虞米惲鄺俞阮伊查鮑裘嵇蒲岳于費樊"
    "繆龐耿焦祁婁笪翟奚邢陶涂柯蒯賀喬葛紀鈕閔聶林周唐宋錢傅嚴賴莊詹洪施鍾郗庾卞臧闕鄔龎禹瞿滕饒])"
)
SURNAME = (
    f"(?:{PLAIN_SURNAME}|[文高金石白江華馬方田左康夏毛史顧任秦萬梅項尤談應帥蓋桂盛宗易包黎章管齊溫游"
    "牛伍魯解勵凌雷歐藍簡連卓柏侯常武賁殷衛桓索山荀羊皇邊商冷刁屠居符申甘苗童容成路關谷車辛巫古房狄"
    "元向宣祖安危貢揭班柴留樓晁寇富龍曲畢季席麥裴戚喻竇岑郁鄂諸沙霍強舒單杭汝溥永弘允胤綿奕載])"
)

# Well-known people's names that are as often words or places.
_WORDLIKE = fold("""
高陽 向陽 古龍 三毛 寒山 純純 文夏 冰心 梅清 高翔 常玉 葉王 許王 林森 陶德 洪通 巨然 幾米 瓊瑤
虛雲 印光 巴金 楊牧 柏楊 許石 張才 陳達 史明 紀政 李行 黃易 文同 周公 大禹 班禪 虛谷 林良 黃興
龍樹 世親 道宣 義淨 安岐 金城 商喜 尤求 高閑 揆一 七等生 關山月
""").split()
_STYLED = compiled(".{2,4}(?:山人|居士|老人|道人|大師|帝|太后)|[漢唐宋元明清].[祖宗]")
# A comment that ends like this dates the people below it.
_YEARS = lazy_pattern(r"\((-?\d+) to (\d+)\)$")


class Famous(NamedTuple):
    # The key of the person's usual name.
    heading: str
    is_artist: bool
    # Whether the name means this person even with no word beside it to say that it is a name.
    is_plain: bool
    # The person was alive at some time in these years.
    years: Span | None


@cache
def well_known(keyed: Callable[[str], str] = key_of) -> dict[str, Famous]:
    """The shipped vocabulary's people, by the key of each of their names."""
    found: dict[str, Famous] = {}
    for path in sorted(TERMS.glob("*.txt")):
        years, is_artist = None, False
        for line in filter(None, path.read_text("utf-8").splitlines()):
            if line.startswith("#"):
                dated = _YEARS.search(line)
                years = (int(dated[1]), int(dated[2])) if dated else None
                is_artist = path.stem.endswith("arts") or line.startswith("# Art")
                continue
            names = [name.strip() for name in line.partition(" > ")[0].split("|")]
            for place, name in enumerate(names):
                key = keyed(name)
                is_plain = key_of(name) not in _WORDLIKE and (not place or _is_full_name(name))
                if not place or key not in found:
                    found[key] = Famous(keyed(names[0]), is_artist, is_plain, years)
    return found


def famous_called(key: str) -> Famous | None:
    """The well-known person of a `name_key`, which tells 王濛 from 王蒙."""
    return well_known(spelling_of).get(key)


def usual_spelling(name: str) -> str:
    """The name's spelling, or the well-known one that it plainly stands for: 文徵明 for 文征明."""
    if name.isascii():
        return key_of(name)
    spelling = spelling_of(name)
    usual = _spellings().get(key_of(name), spelling)
    # Only a given name of one character leaves doubt. 範寬 is a machine's conversion of 范寬.
    is_same = len(spelling) > 2 or usual[1:] == spelling[1:] or is_simplified(name)
    return usual if is_same else spelling


@cache
def _spellings() -> dict[str, str]:
    return {key_of(spelling): spelling for spelling in well_known(spelling_of)}


def _is_full_name(name: str) -> bool:
    if name.isascii():
        return " " in name
    key = key_of(name)
    return bool(_STYLED.fullmatch(key) or (len(key) > 2 and compiled(SURNAME).match(key)))


@cache
def _lengths() -> dict[str, list[int]]:
    """The lengths of the well-known Chinese names that start with each pair of characters."""
    lengths: dict[str, set[int]] = {}
    for key in well_known():
        if not key.isascii():
            lengths.setdefault(key[:2], set()).add(len(key))
    return {pair: sorted(each, reverse=True) for pair, each in lengths.items()}


def well_known_at(folded: str, start: int) -> str:
    """The longest well-known name that starts here, or ""."""
    for length in _lengths().get(folded[start : start + 2], ()):
        if (name := folded[start : start + length]) in well_known():
            return name
    return ""


def well_known_in(folded: str) -> Iterator[tuple[int, str]]:
    """Each well-known name in the text, with its offset."""
    lengths = _lengths()
    if lengths.keys().isdisjoint(map(add, folded, folded[1:])):
        return
    done = 0
    for start, pair in enumerate(map(add, folded, folded[1:])):
        if pair in lengths and start >= done and (name := well_known_at(folded, start)):
            done = start + len(name)
            yield start, name


# A cataloguer's sentence in a list of names.
NOTE = (
    r"\*{3,}|(?:\[\d+\] ?)?(?:[※*][此本註]|"
    r"[此本](?:物件|[件場][為是演係]|資料|文物|藏品))[^。\n*]*。?"
)
_NOBODY = compiled(
    rf"(?:{DYNASTY}|傳)? ?(?:[^ ]{{0,3}}[者人名家])?"
    r"(?:[佚闕缺失匿無]名氏?|不[詳明]|未[詳知]|待[考查訂]|無名?款|無考|[失闕]譯|未署名|無資料|"
    rf"[未無][著註注記][明錄載])|{DYNASTY} ?人|[無略缺]|其他|[多古前]人|[js]r\.?|"
    "[不未無](?:[著題署具]|標[示明註]?)?(?:[撰著作編譯繪輯][人者]|姓?名)(?:姓?名|氏)?|"
    "(?:資料)?(?:[尚暫]?[未無](?:[填定]寫?|提供|標[示明註]|登[錄載]|確[定認])|待(?:[補填定]充?|確認|查證)|"
    "[暫從][缺無]|不適用|空白)|[同如見](?:[上前左右下][欄列述]?|題名|[附備][件註])|"
    r"tb[acd]|ditto|ibid\.?|same as above|not (?:applicable|available|given|stated)|"
    # Figures alone, a document's number, and a cataloguer's note.
    r"[\W\d_年月日]*\d[\W\d_年月日]*|.*(?:文號|字第|\d ?號$).*|"
    rf"\[?\d{{6,}}.*|{NOTE}|"
    r"(?:(?:artist|author|creator|maker|photographer) )?"
    r"(?:unknown|anonymous|unidentified|unattributed)\b.*"
    r"|anon\.?|n/?a|none|null|various(?: artists| authors)?|not (?:known|recorded)|s\.n\."
)
_BODY = lazy_pattern(
    r"(?:公司|會社|[協學員金進究工商公農]會|[政縣市督]府|大學|學[院校系]|[國中][小中學]|中心|工作室|"
    r"出版社?|書[局店]|[物書術念化史學相真]館|事務所|[研公]究?所|[劇樂唱舞]團|造辦處|內府|編輯[室部])$"
    r"|...[部局處署廳院館社團廠隊會組室]$|.[窯窰]$"
    r"|\b(?:Co|Company|Inc|Ltd|Corp|Corporation|Associates|University|Museum|Library|Society|Press|"
    r"Studios?|Manufactory|Department|Institute|Association|Bureau|Office|Architects)\b",
    re.IGNORECASE,
)


@bounded_cache
def is_nobody(name: str) -> bool:
    """Whether this stands in place of a name: 佚名, 宋人, unknown."""
    return _NOBODY.fullmatch(fold(name).strip("[]() ")) is not None


def is_body(name: str) -> bool:
    """Whether the name is plainly an organisation's."""
    return _BODY.search(name) is not None
