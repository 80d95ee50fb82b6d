"""What kind of thing a catalogue lists, as its fields betray it."""

from typing import NamedTuple

from catalog.dublin_core import ELEMENTS
from importers.drafting import values
from importers.drafting.guesses import Guesses
from importers.drafting.keys import NEARLY_ALL


class Kind(NamedTuple):
    # The first level of the theme's path.
    theme: str
    # A term of the DCMI Type Vocabulary.
    type: str


_TEXTS = Kind("文獻", "文字")
_FILMS, _SOUNDS = Kind("影音", "動態影像"), Kind("影音", "聲音")
# By labels of the vocabulary. The first that a field has decides.
_KINDS = (
    (("學名",), Kind("生物", "實體物件")),
    (("導演",), _FILMS),
    (("作曲", "作詞", "受訪者"), _SOUNDS),
    (("檔號",), Kind("檔案", "文字")),
    (("書名", "ISBN", "ISSN", "索書號", "題署", "譯者", "卷數", "頁數"), _TEXTS),
    (("攝影者",), Kind("影像", "靜態圖像")),
    (("材質",), Kind("器物", "實體物件")),
    (("拍攝",), Kind("影像", "靜態圖像")),
    (("地址", "建造"), Kind("建築", "實體物件")),
)
THEME_ROOTS = {kind.theme for _labels, kind in _KINDS}


def kind_of(guesses: Guesses) -> Kind:
    shown = guesses.of(*ELEMENTS)
    if any(values.holds_bylines(each.column) for each in guesses.of("creator") if not each.label):
        return _TEXTS
    is_published = any(each.heading.has("出版") and "date" in each.heading.kinds for each in shown)
    found = (kind for labels, kind in _KINDS if any(each.heading.has(*labels) for each in shown))
    otherwise = _TEXTS if is_published else Kind("器物", "實體物件")
    return next(found, None) or _kind_of_files(guesses) or otherwise


def _kind_of_files(guesses: Guesses) -> Kind | None:
    """A list with no pictures, whose records nearly all name a recording."""
    if guesses.of("image"):
        return None
    fullest = max(each.column.filled for each in guesses)
    full = [each.column for each in guesses if each.column.filled >= fullest * NEARLY_ALL]
    if any(values.holds_media_of(column, "video") for column in full):
        return _FILMS
    return _SOUNDS if any(values.holds_media_of(column, "audio") for column in full) else None
