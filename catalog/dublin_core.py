"""The fifteen elements of Simple Dublin Core, as the union catalogue names and orders them."""

from collections.abc import Iterable
from dataclasses import dataclass

from django.utils.translation import get_language


@dataclass(frozen=True, slots=True)
class Element:
    name: str
    chinese: str
    english: str
    cns_name: str
    required: bool = False

    @property
    def heading(self) -> str:
        return self.english if get_language() == "en" else self.chinese


# In default page order.
ELEMENTS = {
    element.name: element
    for element in (
        Element("title", "題名", "Title", "標題", required=True),
        Element("identifier", "資料識別", "Identifier", "識別碼", required=True),
        Element("type", "資料類型", "Type", "型式"),
        Element("creator", "著作者", "Creator", "創作者"),
        Element("subject", "主題與關鍵字", "Subject and keywords", "主題", required=True),
        Element("description", "描述", "Description", "描述"),
        Element("publisher", "出版者", "Publisher", "出版者", required=True),
        Element("contributor", "貢獻者", "Contributor", "貢獻者"),
        Element("date", "日期", "Date", "日期"),
        Element("format", "格式", "Format", "格式", required=True),
        Element("source", "來源", "Source", "來源"),
        Element("language", "語言", "Language", "語言"),
        Element("relation", "關聯", "Relation", "關聯"),
        Element("coverage", "範圍", "Coverage", "涵蓋範圍"),
        Element("rights", "管理權", "Rights", "權利", required=True),
    )
}

REQUIRED = tuple(name for name, element in ELEMENTS.items() if element.required)

# The DCMI Type Vocabulary, with the Chinese terms that archives use for each.
DCMI_TYPES = {
    "Collection": ("合集", "集合", "藏品集"),
    "Dataset": ("資料集", "數據集"),
    "Event": ("事件",),
    "Image": ("圖像", "影像"),
    "InteractiveResource": ("互動資源", "互動式資源"),
    "MovingImage": ("動態影像", "動態圖像"),
    "PhysicalObject": ("實體物件",),
    "Service": ("服務",),
    "Software": ("軟體",),
    "Sound": ("聲音",),
    "StillImage": ("靜態圖像", "靜態影像"),
    "Text": ("文字", "文本"),
}
TYPE_TERMS = {term.lower() for name, terms in DCMI_TYPES.items() for term in (name, *terms)}


def page_order(first: Iterable[str]) -> list[Element]:
    """The title, then the elements a project shows first, then the rest."""
    return [ELEMENTS[name] for name in dict.fromkeys(["title", *first, *ELEMENTS])]
