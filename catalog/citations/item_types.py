"""A record's type, as each kind of reference manager and search engine names it."""

from typing import NamedTuple

from catalog.dublin_core import DCMI_TYPES
from catalog.text import fold


class Kind(NamedTuple):
    csl: str
    ris: str
    bibtex: str
    schema_org: str
    zotero: str
    # The meta tag that Zotero takes the makers from, where that is not DC.creator.
    zotero_makers: str = ""


# Zotero takes RIS's GEN for a journal article, and advises a manuscript for archives' papers.
_DOCUMENT = Kind("document", "MANSCPT", "misc", "CreativeWork", "document")
_PICTURE = Kind("graphic", "ART", "artwork", "VisualArtwork", "artwork", "z.artists")
_VIDEO = Kind("motion_picture", "VIDEO", "video", "Movie", "videoRecording", "z.directors")
_SOUND = Kind("song", "SOUND", "audio", "AudioObject", "audioRecording", "z.performers")
_BY_DCMI_TYPE = {
    "Collection": Kind("collection", "MANSCPT", "misc", "Collection", "document"),
    "Dataset": Kind("dataset", "DATA", "misc", "Dataset", "dataset"),
    "Image": _PICTURE,
    "MovingImage": _VIDEO,
    "PhysicalObject": _PICTURE._replace(schema_org="CreativeWork"),
    "Software": Kind(
        "software", "COMP", "software", "SoftwareApplication", "computerProgram", "so.author"
    ),
    "Sound": _SOUND,
    "StillImage": _PICTURE,
}
_EVERYDAY_WORDS = {
    _PICTURE: "照片 相片 攝影 繪畫 圖片 海報 器物 文物 photograph painting artwork object",
    _VIDEO: "影片 電影 錄影 錄影帶 影音 視訊 紀錄片 video film",
    _SOUND: "錄音 錄音帶 唱片 音訊 audio",
    _DOCUMENT._replace(csl="manuscript", zotero="manuscript"): "手稿 手抄本 抄本 manuscript",
    Kind("book", "BOOK", "book", "Book", "book"): "圖書 書籍 專書 古籍 善本 book",
}
_KINDS = {fold(word): kind for kind, words in _EVERYDAY_WORDS.items() for word in words.split()}
_DCMI_TERMS = {fold(term): name for name, terms in DCMI_TYPES.items() for term in (name, *terms)}


def dcmi_type(words: list[str]) -> str:
    return next(filter(None, (_DCMI_TERMS.get(fold(word).replace(" ", "")) for word in words)), "")


def kind_of(words: list[str]) -> Kind:
    """DCMI's term decides. Where it is lacking or says no more than Text, the other words do."""
    everyday = next(filter(None, (_KINDS.get(fold(word)) for word in words)), _DOCUMENT)
    return _BY_DCMI_TYPE.get(dcmi_type(words), everyday)
