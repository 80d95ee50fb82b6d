"""BCP 47 tags for languages as catalogues name them."""

import re

from catalog.text import fold

# A Chinese name stands here without its 語, 文 or 話. Three letters are ISO 639-2, as in MARC.
_NAMES = {
    "zh": "中 漢 華 國 中國 普通 北京 白話 chinese mandarin chi zho",
    "zh-Hant": "繁體中 正體中 中文繁體 中文正體 繁中 繁體 正體 traditionalchinese",
    "zh-Hans": "簡體中 中文簡體 簡中 簡體 simplifiedchinese",
    "lzh": "文言 古漢 classicalchinese",
    "nan": "臺 閩南 臺灣 臺灣閩南 臺灣臺 河洛 福佬 taiwanese hokkien",
    "hak": "客 客家 臺灣客 hakka",
    "cdo": "閩東 馬祖 福州",
    "yue": "粵 廣東 cantonese",
    "ami": "阿美 amis",
    "bnn": "布農 bunun",
    "ckv": "噶瑪蘭 kavalan",
    "dru": "魯凱 rukai",
    "fos": "西拉雅 siraya",
    "pwn": "排灣 paiwan",
    "pyu": "卑南 puyuma",
    "ssf": "邵 thao",
    "sxr": "拉阿魯哇 saaroa",
    "szy": "撒奇萊雅 sakizaya",
    "tao": "雅美 達悟 yami",
    "tay": "泰雅 atayal",
    "trv": "太魯閣 賽德克 truku seediq",
    "tsu": "鄒 tsou",
    "xnb": "卡那卡那富 kanakanavu",
    "xsy": "賽夏 saisiyat",
    "ar": "阿拉伯 arabic ara",
    "bo": "藏 西藏 tibetan tib bod",
    "de": "德 german ger deu",
    "en": "英 english eng",
    "es": "西班牙 spanish spa",
    "fr": "法 french fre fra",
    "id": "印尼 indonesian ind",
    "it": "義大利 意大利 italian ita",
    "ja": "日 日本 和 japanese jpn jp",
    "ko": "韓 韓國 朝鮮 korean kor",
    "la": "拉丁 latin lat",
    "mn": "蒙 蒙古 mongolian mon",
    "mnc": "滿 滿洲 manchu",
    "ms": "馬來 malay may msa",
    "nl": "荷 荷蘭 dutch dut nld",
    "pi": "巴利 pali pli",
    "pt": "葡 葡萄牙 portuguese por",
    "ru": "俄 russian rus",
    "sa": "梵 sanskrit san",
    "th": "泰 thai tha",
    "vi": "越 越南 vietnamese vie",
}
_TAGS = {fold(name): tag for tag, names in _NAMES.items() for name in (tag, *names.split())}
_ENDING = re.compile(fold("族?[語文話]{1,2}(對照)?$"))
_BETWEEN = re.compile(rf"[、,;/|&+()\n{fold('及與')}]|\band\b")
_SUBTAGS = re.compile(r"([a-z]{2,3})(?:[-_]([a-z]{4}))?(?:[-_]([a-z]{2}))?")


def language_tags(text: str) -> list[str]:
    """Of the languages that are known: 中、英文 gives zh and en."""
    parts = (part.replace(" ", "") for part in _BETWEEN.split(fold(text)))
    tags = dict.fromkeys(tag for part in parts for tag in _tags(part))
    # 中文（繁體） is one language.
    return [tag for tag in tags if not any(other.startswith(f"{tag}-") for other in tags)]


def _tags(name: str) -> list[str]:
    stem = _ENDING.sub("", name)
    if tag := _TAGS.get(name) or _TAGS.get(stem):
        return [tag]
    if (code := _SUBTAGS.fullmatch(name)) and (code[1] in _TAGS or len(code[1]) == 2):
        language, script, region = code.groups("")
        subtags = (_TAGS.get(language, language), script.title(), region.upper())
        return ["-".join(filter(None, subtags))]
    # 中英日文 lists three, but 德國 is not 德 and 國.
    if stem != name and all(letter in _TAGS for letter in stem) and fold("國") not in stem[1:]:
        return [_TAGS[letter] for letter in stem]
    return []
