"""Puts English and romanised names into Han characters, in which the later steps know them."""

import re

from catalog.derived.years.patterns import ORDINAL, any_of, rewriter
from catalog.text.folding import fold

# Jin is left out, since it is both 晉 and 金.
_PERIODS = """
夏代 xia/hsia, 商代 shang, 周代 zhou/chou, 西周 western zhou/western chou,
東周 eastern zhou/eastern chou, 春秋 spring and autumn, 戰國 warring states/sengoku,
秦代 qin/ch'in, 漢代 han, 西漢 western han/former han, 東漢 eastern han, 三國 three kingdoms,
六朝 six dynasties, 西晉 western jin, 東晉 eastern jin, 十六國 sixteen kingdoms,
南北朝 northern and southern dynasties/southern and northern dynasties, 南朝 southern dynasties,
北朝 northern dynasties, 北魏 northern wei, 東魏 eastern wei, 西魏 western wei, 北齊 northern qi,
北周 northern zhou, 劉宋 liu song, 隋代 sui, 唐代 tang/t'ang, 南唐 southern tang,
五代 five dynasties,
遼代 liao, 宋代 song/sung, 北宋 northern song/northern sung, 南宋 southern song/southern sung,
西夏 western xia/xixia/xi xia, 元代 yuan, 明代 ming, 南明 southern ming, 清代 qing/ch'ing/ching,
日治 japanese colonial/japanese rule/japanese colonial rule, 荷治 dutch formosa,
繩文時代 jomon, 彌生時代 yayoi, 古墳時代 kofun,
飛鳥時代 asuka, 奈良時代 nara, 平安時代 heian, 鎌倉 kamakura, 室町 muromachi,
日本南北朝 nanbokucho/nambokucho, 桃山時代 momoyama/azuchi-momoyama, 江戶 edo/tokugawa,
新羅 silla, 統一新羅 unified silla, 高麗時代 goryeo/koryo, 朝鮮時代 joseon/choson
"""
_REIGNS = """
洪武 hongwu/hung-wu, 建文 jianwen, 永樂 yongle/yung-lo, 洪熙 hongxi, 宣德 xuande/hsuan-te,
正統 zhengtong, 景泰 jingtai, 天順 tianshun, 成化 chenghua/ch'eng-hua, 弘治 hongzhi/hung-chih,
正德 zhengde/cheng-te, 嘉靖 jiajing/chia-ching, 隆慶 longqing, 萬曆 wanli/wan-li, 泰昌 taichang,
天啟 tianqi, 崇禎 chongzhen/ch'ung-chen, 永曆 yongli, 順治 shunzhi/shun-chih, 康熙 kangxi/k'ang-hsi,
雍正 yongzheng/yung-cheng, 乾隆 qianlong/ch'ien-lung, 嘉慶 jiaqing/chia-ch'ing,
道光 daoguang/tao-kuang, 咸豐 xianfeng/hsien-feng, 同治 tongzhi/t'ung-chih, 光緒 guangxu/kuang-hsu,
宣統 xuantong/hsuan-t'ung, 民國 minguo/min guo/min-kuo/roc, 明治 meiji, 大正 taisho/taishou,
昭和 showa/shouwa, 平成 heisei, 令和 reiwa, 日本慶長 keicho, 日本寬永 kan'ei, 日本元祿 genroku,
日本享保 kyoho, 日本寶曆 horeki, 日本明和 meiwa, 日本安永 an'ei, 日本天明 tenmei, 日本寬政 kansei,
日本享和 kyowa, 日本文化 bunka, 日本文政 bunsei, 日本天保 tenpo/tempo, 日本弘化 koka, 日本嘉永 kaei,
日本安政 ansei, 日本萬延 man'en, 日本文久 bunkyu, 日本元治 genji, 日本慶應 keio
"""
# Other countries have had these too.
_IF_ALONE = "民國 republic/republican/republic of china, 戰後 postwar/post-war"
_COUNTRIES = "中國 china/chinese, 臺灣 taiwan, 日本 japan/japanese, 韓國 korea/korean, 越南 vietnam"


def _table(text: str) -> dict[str, str]:
    return {
        spelling: fold(han)
        for han, names in (entry.split(maxsplit=1) for entry in text.split(","))
        for name in names.strip().split("/")
        # Cataloguers often drop Wade-Giles's apostrophes, but Chin is another word.
        for spelling in (name, name.replace("'", "") if "-" in name else name)
    }


_REIGN_NAMES, _DOUBTFUL, _COUNTRY_NAMES = _table(_REIGNS), _table(_IF_ALONE), _table(_COUNTRIES)
# The folded Han name of each spelling.
HAN_NAMES = _table(_PERIODS) | _REIGN_NAMES | _DOUBTFUL
_NAMES = HAN_NAMES | _COUNTRY_NAMES
_NAME = re.compile(
    rf"(?<![a-z])(?P<outside>(?:pre|post)-|before (?:the )?|style of (?:the )?)?"
    rf"(?P<name>{any_of(_NAMES)})(?![a-z]|[ -]style)"
    r"(?P<title>[ -](?:dynasty|dynasties|period|era|jidai|reign|mark and (?:of the )?period)\b)*"
    rf"(?:,? year (?P<year>[0-9]{{1,2}})\b)?"
)
# Words that leave a name beside them a name.
DATE_WORDS = (
    "early|mid|middle|late|first|second|third|last|half|quarter|beginning|end|of|the|dated|"
    "probably|possibly|dynasty|period|era|reign|emperor"
)
_OTHER_WORD = re.compile(
    rf"(?<![a-z0-9])(?!(?:{DATE_WORDS}|to|or|and|bc|ad|year|nen|nian|mark|later|earlier)\b)[a-z]+"
)
_MODERN_YEAR = re.compile(r"(?<!to )(?<!-)(?:19[2-9]|20[0-9])[0-9]")
_NAME_AFTER_YEAR = r"([0-9]{1,2})年 of (?:the )?(?:reign of )?([\u3400-\u9fff]+)"
_years_respelt = rewriter(
    (rf"(?<=[0-9])(?:{ORDINAL} year|[ -]?(?:nen|nian))\b", "年"),
    (r" gannen\b", "元年"),
    (_NAME_AFTER_YEAR, r"\2\1年"),
    (r"(?<=[\u3400-\u9fff]), (?=[0-9]{1,2}年)", ""),
)


def with_names_in_han(text: str) -> str:
    # Song, Ming and Nara are also words, people and places.
    is_only_a_date = not (_OTHER_WORD.search(_NAME.sub(" ", text)) or _MODERN_YEAR.search(text))

    def in_han(found: re.Match[str]) -> str:
        name = found["name"]
        is_counted = name in _REIGN_NAMES and re.match(r" [0-9]{1,2}\b", text[found.end() :][:4])
        is_titled = found["title"] and name not in _DOUBTFUL
        if found["outside"] or not (
            is_only_a_date or is_titled or is_counted or name in _COUNTRY_NAMES
        ):
            return found[0]
        return _NAMES[name] + (f"{found['year']}年" if found["year"] else "")

    return _years_respelt(_NAME.sub(in_han, text))
