"""Translates a record's type and language into the terms that reference managers use."""

import re
from typing import NamedTuple

from catalog.dublin_core import DCMI_TYPES
from catalog.text.folding import fold


class ItemType(NamedTuple):
    """One type of item, as each reference manager and search engine names it."""

    csl: str
    ris: str
    bibtex: str
    schema_org: str
    zotero: str
    # The meta tag that Zotero takes the makers from, where that is not DC.creator.
    zotero_makers: str = ""
    # The medium as APA names it, or empty if the type does not imply one.
    medium: str = ""


# Zotero takes RIS's GEN for a journal article, and advises a manuscript for archives' papers.
_DOCUMENT = ItemType("document", "MANSCPT", "misc", "CreativeWork", "document")
_OBJECT = ItemType("graphic", "ART", "artwork", "CreativeWork", "artwork", "z.artists")
_PICTURE = _OBJECT._replace(schema_org="VisualArtwork", medium="Graphic")
_VIDEO = ItemType(
    "motion_picture", "VIDEO", "video", "Movie", "videoRecording", "z.directors", "Video recording"
)
_SOUND = ItemType(
    "song", "SOUND", "audio", "AudioObject", "audioRecording", "z.performers", "Audio recording"
)
_SOFTWARE = ItemType("software", "COMP", "software", "SoftwareApplication", "computerProgram")
_BY_DCMI_TYPE = {
    "Collection": _DOCUMENT._replace(
        csl="collection", schema_org="Collection", medium="Archival collection"
    ),
    "Dataset": ItemType("dataset", "DATA", "misc", "Dataset", "dataset", medium="Dataset"),
    "Image": _PICTURE,
    "MovingImage": _VIDEO,
    "PhysicalObject": _OBJECT,
    "Software": _SOFTWARE._replace(zotero_makers="so.author", medium="Computer software"),
    "Sound": _SOUND,
    "StillImage": _PICTURE,
}
_EVERYDAY_WORDS = {
    _PICTURE: "照片 相片 攝影 繪畫 圖片 海報 photograph painting",
    _OBJECT: "器物 文物 artwork object",
    _VIDEO: "影片 電影 錄影 錄影帶 影音 視訊 紀錄片 video film",
    _SOUND: "錄音 錄音帶 唱片 音訊 audio",
    _DOCUMENT._replace(csl="manuscript", zotero="manuscript"): "手稿 手抄本 抄本 manuscript",
    ItemType("book", "BOOK", "book", "Book", "book"): "圖書 書籍 專書 古籍 善本 book",
}
_KINDS = {fold(word): kind for kind, words in _EVERYDAY_WORDS.items() for word in words.split()}
_DCMI_TERMS = {fold(term): name for name, terms in DCMI_TYPES.items() for term in (name, *terms)}


def dcmi_type(words: list[str]) -> str:
    return next(filter(None, (_DCMI_TERMS.get(fold(word).replace(" ", "")) for word in words)), "")


def item_type_of(words: list[str]) -> ItemType:
    """Chooses by the DCMI type. If there is none, or it is only Text, everyday words decide."""
    everyday = [kind for word in words if (kind := _KINDS.get(fold(word)))]
    kind = _BY_DCMI_TYPE.get(dcmi_type(words)) or next(iter(everyday), _DOCUMENT)
    # Beside an object's type, StillImage describes only the object's photograph.
    is_object = _OBJECT in everyday or any(dcmi_type([word]) == "PhysicalObject" for word in words)
    return _OBJECT if kind == _PICTURE and is_object else kind


# A Chinese name stands here without its 語, 文 or 話. Three letters are ISO 639-2, as in MARC.
_LANGUAGE_NAMES = {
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
_TAGS = {
    fold(name): tag for tag, names in _LANGUAGE_NAMES.items() for name in (tag, *names.split())
}
_ENDING = re.compile(fold("族?[語文話]{1,2}(對照)?$"))
_BETWEEN = re.compile(rf"[、,;/|&+()\n{fold('及與')}]|\band\b")
_SUBTAGS = re.compile(r"([a-z]{2,3})(?:[-_]([a-z]{4}))?(?:[-_]([a-z]{2}))?")


def language_tags(text: str) -> list[str]:
    """The BCP 47 tags of the known languages that the text names: 中、英文 gives zh and en."""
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
