"""Which MARC field gives which element.

MARC 21 follows the Library of Congress's MARC to Dublin Core crosswalk, and CMARC its UNIMARC
equivalents. Where those put several fields into one element, a label tells them apart.
"""

import re
from typing import NamedTuple

from importers.drafting.profile import Table

# ISBD's punctuation at a value's end. An initial or an abbreviation keeps its full stop.
_ENDING = r"[\s\p{Cf}.,:;/=．，：；／،؛]*$"
_ABBREVIATION = r"(?:[ .-](?:\p{Lu}\pM*|[lnpv]|ed|etc|ill|Co|Inc|Ltd|Jr|\.\.)\.)?"
NO_ISBD: Table = {"extract": rf"(?s)^\p{{Cf}}*(.*?{_ABBREVIATION}){_ENDING}"}
# Brackets around an imprint open in one subfield, and close in another.
_IMPRINT = NO_ISBD | {"replace": [["[", ""], ["]", ""]]}
_DATE = {"extract": rf"(?s)^\p{{Cf}}*((?:\[[^\]]*\]|.)*?)\]?{_ENDING}"}
# Without the binding or the price after it.
_ISBN = {"extract": r"^\D*([0-9][0-9 -]*[0-9Xx])"}
_MEDIA_TYPE = {"extract": r"\S+/\S+"}
# A note's full stop is its own.
_AS_WRITTEN: Table = {}
# A linking field's first indicator may say that it is not to be displayed.
_SHOWN = '[@ind1!="1"]'


class Entry(NamedTuple):
    element: str
    label: str
    # Field names, with spaces between. Each that the files hold gives a rule.
    fields: str
    options: Table = NO_ISBD


class Crosswalk(NamedTuple):
    title: str
    entries: tuple[Entry, ...]
    # Numbers that may serve as the key of a record without 001.
    numbers: tuple[str, ...]
    # Where the codes are, the fullest first.
    languages: tuple[str, ...]
    # DCMI's type for each code in leader/06.
    types: dict[str, str]
    internal: re.Pattern[str]


def _kinds(**codes: str) -> dict[str, str]:
    return {code: word for word, letters in codes.items() for code in letters}


MARC_21 = Crosswalk(
    title="245$abfknps",
    entries=(
        Entry("title", "羅馬拼音題名", "245[@romanised]$abfknps"),
        Entry("title", "其他題名", '246$abnp 242$abnp 247[@ind2!="1"]$abnp'),
        Entry("title", "劃一題名", "130$anp 240$anp"),
        Entry("creator", "著者", "100[not(@owner)]$abcdq 110[not(@owner)]$abcdn 111$acdenq"),
        # With $t the name is another work's, and with $5 it belongs to one copy, as a donor's does.
        Entry(
            "contributor",
            "其他著者",
            "700[not($t)][not($5)][not(@owner)]$abcdq 710[not($t)][not($5)][not(@owner)]$abcdn "
            "711[not($t)][not(@owner)]$acdenq 720[not(@owner)]$a",
        ),
        Entry("subject", "", "600/@heading 610/@heading 611/@heading 630/@heading"),
        Entry("subject", "", "650/@heading 651/@heading 653$a"),
        Entry("description", "", "520$ab", _AS_WRITTEN),
        Entry("description", "著者敘述", "245$c"),
        Entry(
            "description",
            "著者羅馬拼音",
            "100[@romanised][not(@owner)]$abcdq 110[@romanised][not(@owner)]$abcdn",
        ),
        Entry("description", "版本", "250$ab"),
        Entry("description", "出版地", '260$a 264[@ind2="1"]$a', _IMPRINT),
        Entry("description", "比例尺", "255$a"),
        Entry("description", "刊期", "310$ab"),
        Entry("description", "卷期", "362$a"),
        Entry("description", "目次", "505$agrt", _AS_WRITTEN),
        Entry("description", "學位論文", "502$abcd", _AS_WRITTEN),
        Entry("description", "演出與製作", "508$a 511$a 518$adop", _AS_WRITTEN),
        Entry("description", "傳記與沿革", "545$ab", _AS_WRITTEN),
        Entry(
            "description",
            "附註",
            "500$a 501$a 504$a 515$a 521$a 525$a 538$a 546$ab 550$a 580$a 586$a",
            _AS_WRITTEN,
        ),
        Entry("description", "分類號", "084$a 082$a 080$a 050$a 060$a"),
        Entry("publisher", "出版者", '260$b 264[@ind2="1"]$b', _IMPRINT),
        Entry("date", "出版年", '260$c 264[@ind2="1"]$c', _DATE),
        Entry("date", "製作年", '264[@ind2="0"]$c', _DATE),
        Entry("date", "版權年", '264[@ind2="4"]$c', _DATE | {"fallback": True}),
        Entry("type", "類型", "655/@heading"),
        Entry("format", "稽核項", "300$abcefg"),
        Entry("format", "材質", "340$a"),
        Entry("format", "檔案格式", "856$q", _MEDIA_TYPE),
        Entry("identifier", "ISBN", "020$a", _ISBN),
        Entry("identifier", "ISSN", "022$a"),
        Entry("identifier", "標準號碼", "024$a"),
        Entry("identifier", "LCCN", "010$a"),
        Entry("source", "原件", f"534$abcept 786{_SHOWN}$aot"),
        Entry("relation", "叢書", "490$av 440$anpv"),
        Entry("relation", "叢書標目", "830$anpv 800$atv 810$abtv"),
        Entry("relation", "出處", f"773{_SHOWN}$agt"),
        Entry("relation", "譯自", f"765{_SHOWN}$at"),
        Entry("relation", "其他版本", f"530$a 767{_SHOWN}$at 775{_SHOWN}$at 776{_SHOWN}$at"),
        Entry("relation", "前身", f"780{_SHOWN}$at"),
        Entry("relation", "後續", f"785{_SHOWN}$at"),
        Entry("relation", "相關作品", "700[$t]$anpt 710[$t]$abnpt 730$anp 740$anp"),
        Entry("relation", "相關作品", f"774{_SHOWN}$at 787{_SHOWN}$at"),
        Entry("coverage", "地點", "522$a 662$abcdfg 751$a 752$abcdfg"),
        Entry("coverage", "時期", "648/@heading 513$b"),
        Entry("rights", "使用限制", "506/@right 540/@right 856/@right", _AS_WRITTEN),
    ),
    numbers=("035$a", "010$a"),
    languages=("041$a", "008/35-37"),
    types=_kinds(
        文字="acdt", 靜態圖像="efk", 動態影像="g", 聲音="ij", 軟體="m", 合集="op", 實體物件="r"
    ),
    # Local fields, holdings, prices, and notes on acquisition, ownership and processing.
    internal=re.compile(r"9|(?!490).9|8[4-7]|0(37|40|49|20\$c|24\$c)|36[56]|5(4[12]|6[1-3]|8[34])"),
)

CMARC = Crosswalk(
    title="200$ahi",
    entries=(
        Entry("title", "副題名", "200$e"),
        Entry("title", "並列題名", "200$d"),
        Entry("title", "其他題名", "200$c 510$ae 512$ae 513$ae 514$ae 515$ae 516$ae 517$ae 541$ae"),
        Entry("title", "劃一題名", "500$ahi"),
        Entry(
            "creator",
            "著者",
            "700[not(@owner)]/@heading 701[not(@owner)]/@heading "
            "710[not(@owner)]$abcdef 711[not(@owner)]$abcdef 720[not(@owner)]$a",
        ),
        Entry(
            "contributor",
            "其他著者",
            "702[not($5)][not(@owner)]/@heading 712[not($5)][not(@owner)]$abcdef",
        ),
        Entry("subject", "", "600/@heading 601/@heading 602/@heading 604/@heading 605/@heading"),
        Entry("subject", "", "606/@heading 607/@heading 610$a"),
        Entry("description", "", "330$a", _AS_WRITTEN),
        Entry("description", "著者敘述", "200$f 200$g"),
        Entry("description", "卷冊", "200$p 200$v"),
        Entry("description", "版本", "205$ab"),
        Entry("description", "出版地", "210$a 214$a", _IMPRINT),
        Entry("description", "比例尺", "206$a"),
        Entry("description", "刊期", "326$ab"),
        Entry("description", "卷期", "207$a"),
        Entry("description", "目次", "327$abfv", _AS_WRITTEN),
        Entry("description", "學位論文", "328$abcde", _AS_WRITTEN),
        Entry("description", "演出與製作", "322$a 323$a", _AS_WRITTEN),
        Entry(
            "description",
            "附註",
            "300$a 302$a 303$a 304$a 305$a 306$a 307$a 308$a 311$a 312$a 314$a 320$a 325$a 337$a",
            _AS_WRITTEN,
        ),
        Entry("description", "分類號", "681$a 675$a 676$a 680$a 686$a 687$a"),
        Entry("publisher", "出版者", "210$c 214$c", _IMPRINT),
        Entry("date", "出版年", "210$d 214$d", _DATE),
        Entry("type", "類型", "200$b 204$a 608/@heading"),
        Entry("format", "稽核項", "215$acde"),
        Entry("format", "檔案格式", "856$q", _MEDIA_TYPE),
        Entry("identifier", "ISBN", "010$a", _ISBN),
        Entry("identifier", "ISSN", "011$a"),
        Entry("identifier", "政府出版品編號", "022$b"),
        Entry("source", "原件", "324$a", _AS_WRITTEN),
        Entry("relation", "叢書", "225$ahiv"),
        Entry("relation", "出處", "461/@heading 463/@heading"),
        Entry("relation", "譯自", "454/@heading"),
        Entry("relation", "其他版本", "451/@heading 452/@heading 453/@heading"),
        Entry("relation", "前身", "430/@heading"),
        Entry("relation", "後續", "440/@heading"),
        Entry("relation", "相關作品", "423/@heading 464/@heading 488/@heading"),
        Entry("rights", "使用限制", "371/@right", _AS_WRITTEN),
    ),
    numbers=("035$a", "050$a"),
    languages=("101$a",),
    types=_kinds(
        文字="abcd", 靜態圖像="efku", 動態影像="g", 聲音="ij", 軟體="l", 合集="m", 實體物件="r"
    ),
    internal=re.compile(r"9|.9|..9|...\$9|8|01[01]\$d|3(1[6-8]|45)"),
)

# Koha's mark on a record that its own catalogue hides.
SUPPRESSED = "942$n"
FORESEEN = (
    "506/@right",
    "540/@right",
    "856/@right",
    "371/@right",
    "leader/05",
    "@when",
    SUPPRESSED,
)

# The Chinese names of MARC's language codes, for the languages that Taiwan's libraries hold.
_NAMES = """
    chi 中文 eng 英文 jpn 日文 kor 韓文 fre 法文 ger 德文 spa 西班牙文 por 葡萄牙文 ita 義大利文
    dut 荷蘭文 rus 俄文 lat 拉丁文 grc 古希臘文 gre 希臘文 swe 瑞典文 dan 丹麥文 nor 挪威文
    fin 芬蘭文 pol 波蘭文 cze 捷克文 hun 匈牙利文 rum 羅馬尼亞文 ukr 烏克蘭文 bul 保加利亞文
    srp 塞爾維亞文 hrv 克羅埃西亞文 cat 加泰隆尼亞文 geo 喬治亞文 arm 亞美尼亞文 tur 土耳其文
    ara 阿拉伯文 per 波斯文 heb 希伯來文 yid 意第緒文 kur 庫德文 pus 普什圖文 urd 烏爾都文
    hin 印地文 ben 孟加拉文 tam 坦米爾文 snd 信德文 pan 旁遮普文 nep 尼泊爾文 sin 僧伽羅文
    san 梵文 pli 巴利文 tib 藏文 mon 蒙古文 mnc 滿文 uig 維吾爾文 kaz 哈薩克文 vie 越南文
    tha 泰文 lao 寮文 khm 高棉文 bur 緬甸文 ind 印尼文 may 馬來文 tgl 他加祿文 swa 斯瓦希里文
    kan 康納達文 tel 泰盧固文 mal 馬拉雅拉姆文 mar 馬拉地文 guj 古吉拉特文 jav 爪哇文 uzb 烏茲別克文
    slo 斯洛伐克文 slv 斯洛維尼亞文 lit 立陶宛文 lav 拉脫維亞文 est 愛沙尼亞文 ice 冰島文 epo 世界語
    map 南島語 nan 臺語 hak 客語 ota 鄂圖曼土耳其文 mul 多種語文
""".split()  # noqa: SIM905

# The last two say that the language is unknown, or that there is none.
LANGUAGES = dict(zip(_NAMES[::2], _NAMES[1::2], strict=True)) | {"und": "", "zxx": ""}
