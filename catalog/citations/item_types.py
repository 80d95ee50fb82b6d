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
    # What APA calls its medium. Empty where the type does not tell.
    medium: str = ""


# Zotero takes RIS's GEN for a journal article, and advises a manuscript for archives' papers.
_DOCUMENT = Kind("document", "MANSCPT", "misc", "CreativeWork", "document")
_OBJECT = Kind("graphic", "ART", "artwork", "CreativeWork", "artwork", "z.artists")
_PICTURE = _OBJECT._replace(schema_org="VisualArtwork", medium="Graphic")
_VIDEO = Kind(
    "motion_picture", "VIDEO", "video", "Movie", "videoRecording", "z.directors", "Video recording"
)
_SOUND = Kind(
    "song", "SOUND", "audio", "AudioObject", "audioRecording", "z.performers", "Audio recording"
)
_SOFTWARE = Kind("software", "COMP", "software", "SoftwareApplication", "computerProgram")
_BY_DCMI_TYPE = {
    "Collection": _DOCUMENT._replace(
        csl="collection", schema_org="Collection", medium="Archival collection"
    ),
    "Dataset": Kind("dataset", "DATA", "misc", "Dataset", "dataset", medium="Dataset"),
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
    Kind("book", "BOOK", "book", "Book", "book"): "圖書 書籍 專書 古籍 善本 book",
}
_KINDS = {fold(word): kind for kind, words in _EVERYDAY_WORDS.items() for word in words.split()}
_DCMI_TERMS = {fold(term): name for name, terms in DCMI_TYPES.items() for term in (name, *terms)}


def dcmi_type(words: list[str]) -> str:
    return next(filter(None, (_DCMI_TERMS.get(fold(word).replace(" ", "")) for word in words)), "")


def kind_of(words: list[str]) -> Kind:
    """DCMI's term decides. Where it is lacking or says no more than Text, the other words do."""
    everyday = [kind for word in words if (kind := _KINDS.get(fold(word)))]
    kind = _BY_DCMI_TYPE.get(dcmi_type(words)) or next(iter(everyday), _DOCUMENT)
    # Beside an object's type, StillImage speaks of its photograph.
    is_object = _OBJECT in everyday or any(dcmi_type([word]) == "PhysicalObject" for word in words)
    return _OBJECT if kind == _PICTURE and is_object else kind
