"""What a column's heading says about it. The lists of synonyms are model-labelled."""

import re
from functools import cache

from catalog.dublin_core import ELEMENTS
from catalog.text import key_of

_SYNONYMS = {
    "title": "名稱 品名 書名 篇名 曲名 劇名 片名 經名 題目 正題名 副題名 別名 作品名 文物名 name",
    "identifier": "編號 登錄號 典藏號 索書號 檔號 序號 流水號 條碼 識別 代碼 id no number isbn "
    "issn accession barcode",
    "type": "類型 形式 體裁 文類 genre",
    "creator": "作者 著者 編者 撰者 創作人 作曲 作詞 攝影者 藝術家 製作者 編劇 author artist maker "
    "photographer composer",
    "subject": "關鍵字 關鍵詞 分類 類別 主題詞 標籤 關鍵詞描述 關鍵字描述 "
    "keyword keywords category classification tags",
    "description": "說明 簡介 摘要 內容 介紹 解說 釋文 提要 desc abstract summary",
    "publisher": "出版社 出版單位 發行者 發行單位 數位化單位",
    "contributor": "譯者 導演 演出者 表演者 演員 指揮 translator editor performer director",
    "date": "年代 時代 朝代 年份 時間 出版年 紀年 year era period dynasty created",
    "format": "尺寸 材質 媒材 數量 頁數 片長 規格 重量 size dimensions material medium "
    "extent duration",
    "source": "出處 原件",
    "language": "語文 語種 lang",
    "relation": "相關 系列 叢書 參考資料 series related",
    "coverage": "地點 地區 產地 出土地 place location region",
    "rights": "版權 著作權 授權 典藏單位 典藏機構 使用限制 copyright license licence owner",
}
_PRIVATE = """
電話 手機 傳真 地址 住址 信箱 電郵 郵件 身分證 身份證 生日 聯絡 連絡 捐贈者 捐贈人 帳號 密碼
庫房 儲位 櫃位 架位 存放 價格 價值 估價 鑑價 單價 金額 保險 承辦 經手 建檔 建置 登錄者 登錄人 登錄日
著錄者 著錄人 編目者 編目人 填表 修改 更新 審核 校對 入藏 取得 購入 內部 備註 借閱
phone tel mobile fax address email mail ip contact donor password price cost insurance storage
shelf internal private remark remarks memo note notes modified updated cataloguer cataloger user
acquired acquisition
"""
_INSTITUTION = "典藏單位 典藏機構 館藏單位 owner institution"
_IMAGE = "圖檔 圖片 影像 縮圖 照片 圖像 image img icon thumbnail thumb photo picture"
_LATIN_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+")


def element_for(heading: str) -> str:
    """The last word decides, as it does in 作者簡介 and in "creator date"."""
    places = {
        (place, len(word)): element
        for word, element in _elements_by_word().items()
        if (place := _end_of(word, heading))
    }
    return places[max(places)] if places else ""


def is_plain_name(heading: str, element: str) -> bool:
    """Whether it only names the element, and would say nothing as a label."""
    names = ELEMENTS[element]
    chinese = key_of(re.sub(r"[\0-\x7f（）]", "", heading.rpartition("/")[2]))
    return not chinese or chinese in (key_of(names.chinese), key_of(names.cns_name))


def looks_private(heading: str) -> bool:
    return any(_end_of(key_of(word), heading) for word in _PRIVATE.split())


def names_an_institution(heading: str) -> bool:
    return any(_end_of(key_of(word), heading) for word in _INSTITUTION.split())


def looks_like_image(heading: str) -> bool:
    return any(_end_of(key_of(word), heading) for word in _IMAGE.split())


@cache
def _elements_by_word() -> dict[str, str]:
    return {
        key_of(word): name
        for name, element in ELEMENTS.items()
        for word in (name, element.chinese, element.cns_name, *_SYNONYMS[name].split())
    }


def _end_of(word: str, heading: str) -> int:
    """Where the word last ends in the heading, or 0. Latin words must be whole."""
    if word.isascii():
        ends = [each.end() for each in _LATIN_WORD.finditer(heading) if each[0].lower() == word]
        return ends[-1] if ends else 0
    folded = key_of(heading)
    return folded.rfind(word) + len(word) if word in folded else 0
