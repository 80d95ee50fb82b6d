"""Guesses what kind of thing a catalogue lists, for its theme and its DCMI type."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from django.utils.functional import Promise
from django.utils.translation import pgettext_lazy

from catalog.dublin_core import ELEMENTS
from catalog.files.media.kinds import Kind as Medium
from catalog.text.folding import fold
from importers.drafting import values
from importers.drafting.guesses import Guess, Guesses
from importers.drafting.signals import WEIGHTS

_WEIGHTS = WEIGHTS["kind"]
_MOST_TERMS = 60
_LONG_IN_CHINESE = re.compile(r"(?:[\u3400-\u9fff][^\u3400-\u9fff]*){25}").search


class Kind(NamedTuple):
    label: str | Promise
    # Its theme in the starting tree if nothing says more, and a term of the DCMI Type Vocabulary.
    theme: str
    type: str
    # A pattern for how a type's value, or a project's name, says it. Model-labelled.
    words: str
    # The vocabulary's labels of headings that imply it, and of those that only hint at it.
    headings: str = ""
    hints: str = ""
    # A pattern for how its titles end.
    endings: str = "(?!)"
    # The starting tree's other themes that such things may go under, each with all below it.
    other_themes: str = ""

    @property
    def themes(self) -> list[str]:
        return [self.theme, *self.other_themes.split()]


# Where a value has the words of two kinds, the first wins: 建築照片 is a photograph.
KINDS = {
    "film": Kind(
        pgettext_lazy("kind of thing", "Films"),
        *(
            "檔案:影片",
            "動態影像",
            "影片|片名|電影|錄影|視訊|紀錄片|映画|動画|film\\b|video|moving ?image",
        ),
        "導演",
    ),
    "sound": Kind(
        pgettext_lazy("kind of thing", "Sound recordings"),
        *(
            "檔案:錄音",
            "聲音",
            "錄音|唱片|聲音|音檔|歌謠|歌曲|[歌曲]名|口述|音声|audio|sound|song|oral histor",
        ),
        *("作曲 作詞", "受訪者"),
    ),
    "map": Kind(
        pgettext_lazy("kind of thing", "Maps"),
        *("地圖與遙測:地圖", "靜態圖像", r"地圖|地形圖|輿圖|航照|地図|絵図|\bmaps?\b|cartograph"),
        *("比例尺", "", r"(?:地|地形|堡|輿|海|街|全)[圖図]\W.*|.*\bMap\b.*|[地形堡輿海街全][圖図]"),
        other_themes="地圖與遙測:航照與衛星影像",
    ),
    "photograph": Kind(
        pgettext_lazy("kind of thing", "Photographs and other pictures"),
        "檔案:照片",
        "靜態圖像",
        "照片|相片|底片|幻燈|攝影|明信片|海報|影像|圖像|写真|絵葉書|photo|negative|slide|postcard|poster|image",
        *("攝影者 拍攝 攝影器材", "", "合影|合照|留影|照片|寫真|一景|全景"),
        other_themes="檔案:海報與印刷品",
    ),
    "painting": Kind(
        pgettext_lazy("kind of thing", "Paintings, prints and calligraphy"),
        *(
            "書畫:繪畫",
            "靜態圖像",
            r"[畫画]|書法|法書|水墨|水彩|素描|浮世絵|法帖|成扇|watercolou?r|painting|drawing|\bprints?\b",
        ),
        other_themes="書畫",
    ),
    "news": Kind(
        pgettext_lazy("kind of thing", "Newspapers"),
        *("新聞:報紙", "文字", "報紙|新聞|剪報|newspaper"),
        other_themes="新聞",
    ),
    "archive": Kind(
        pgettext_lazy("kind of thing", "Archives and manuscripts"),
        *(
            "檔案:文書",
            "文字",
            "檔案|文件|文書|公文|契約|書信|信件|手稿|日記|史料|letter|manuscript|document",
        ),
        "檔號 收件者 發文 全宗",
    ),
    "text": Kind(
        pgettext_lazy("kind of thing", "Books and articles"),
        *(
            "檔案:圖書",
            "文字",
            r"圖書|書名|書籍|古籍|善本|期刊|論文|文獻|文學|図書|\bbooks?\b|article|\btexts?\b",
        ),
        *(
            "書名 刊物 ISBN ISSN 索書號 題署 譯者 卷數 頁數",
            "出版 出版者 冊次 期別 頁次 卷次",
            "[冊册集誌報]|[卷巻][一二三四五六七八九十0-9]+",
        ),
        other_themes="善本古籍 檔案:期刊與論文 檔案:文學作品 檔案:樂譜",
    ),
    "specimen": Kind(
        pgettext_lazy("kind of thing", "Specimens of plants and animals"),
        *("生物:標本", "實體物件", "標本|specimen|herbarium", "學名 科"),
        other_themes="生物 地質",
    ),
    "stele": Kind(
        pgettext_lazy("kind of thing", "Steles and rubbings"),
        *("金石拓片:碑碣", "實體物件", "碑|拓片|拓本|stele|rubbing", "", "銘文 建造", "碑記?"),
        other_themes="金石拓片",
    ),
    "building": Kind(
        pgettext_lazy("kind of thing", "Buildings and sites"),
        "人類學:建築",
        "實體物件",
        "建築|建造物|古蹟|史跡|遺址|寺廟|宅第|教堂|building|monument|church",
        *("", "地址 建造 開放時間", "[宮廟寺祠堂宅厝橋站塔]|神社|遺址|故居"),
        other_themes="考古:遺址",
    ),
    "place": Kind(
        pgettext_lazy("kind of thing", "Places"),
        *(
            "地圖與遙測:地名與聚落",
            "實體物件",
            "地名|聚落|景點|地景|景觀|place.?name",
            "",
            "緯度 座標",
        ),
    ),
    "event": Kind(
        pgettext_lazy("kind of thing", "Events"),
        "人類學:活動與事件",
        "事件",
        "^(?:事件|活動|events?)$",
    ),
    "object": Kind(
        pgettext_lazy("kind of thing", "Objects"),
        "器物:其他器物",
        "實體物件",
        "器|文物|古物|工藝|工芸|陶|瓷|雕[塑刻]|彫刻|錢幣|服飾|sculpture|ceramic|textile|furniture|object",
        *("材質", "重量 深 直徑 紋飾 款識 尺寸", "[器壺瓶罐碗盤杯盒鼎璧爐]"),
        other_themes="器物",
    ),
}
_WORDS = {name: re.compile(fold(kind.words), re.IGNORECASE).search for name, kind in KINDS.items()}


class KindGuess(NamedTuple):
    name: str
    is_sure: bool
    # The fields that say each record's own kind, each with the kind that its values say.
    stated: Sequence[tuple[Guess, dict[str, str]]] = ()

    @property
    def kind(self) -> Kind:
        return KINDS[self.name]


def guess_kind(guesses: Guesses, title: Guess | None, project_name: str) -> KindGuess:
    scores: defaultdict[str, float] = defaultdict(float)
    for name, weight in _evidence(guesses, title, project_name):
        scores[name] += weight if name else 0
    stated = []
    stating = [e for e in guesses.of("type", "subject") if not e.heading.has("關鍵字", "主題")]
    stating += [e for e in guesses.of("format") if values.holds_dcmi_types(e.column)]
    counted = [(e, _rows_by_kind(e)) for e in stating if e.column.distinct <= _MOST_TERMS]
    for field, rows in sorted(counted, key=lambda each: -each[1].total())[:1]:
        is_dcmi = values.holds_dcmi_types(field.column)
        weight = _WEIGHTS["dcmi_values_share" if is_dcmi else "values_share"]
        for name, count in rows.items():
            scores[name] += count / field.field.catalogue.rows * weight
        if rows.total() * 3 >= field.column.given and not is_dcmi:
            stated.append((field, {v: k for v in field.column.real_values if (k := _kind_in(v))}))
    crosswalk = guesses[0].field.catalogue.crosswalk
    stated += [(each, kinds) for each in guesses if (kinds := crosswalk.kinds.get(each.name))]
    best, second, *_others = sorted(scores, key=lambda name: -scores[name])
    return KindGuess(
        best, bool(stated) or scores[best] - scores[second] >= _WEIGHTS["sure"], stated
    )


def _kind_in(text: str) -> str:
    return next((name for name, says in _WORDS.items() if says(fold(text))), "")


def _rows_by_kind(guess: Guess) -> Counter[str]:
    rows: Counter[str] = Counter()
    for value, count in zip(guess.column.values, guess.column.counts, strict=True):
        rows[_kind_in(value)] += count
    del rows[""]
    return +rows


def _evidence(guesses: Guesses, title: Guess | None, name: str) -> Iterator[tuple[str, float]]:
    yield "object", _WEIGHTS["object"]
    yield _kind_in(name), _WEIGHTS["project_name"]
    for shape in guesses[0].field.catalogue.crosswalk.shapes:
        yield shape.kind, _WEIGHTS["crosswalk"]
    shown = guesses.of(*ELEMENTS, "latitude", "point")
    for key, kind in KINDS.items():
        for weight, labels in (("heading", kind.headings), ("weak_heading", kind.hints)):
            found = [each for each in labels.split() if any(e.heading.has(each) for e in shown)]
            yield key, len(found[:2]) * _WEIGHTS[weight]
    if any("bylines" in each.findings for each in guesses):
        yield "text", _WEIGHTS["heading"]
    full = [each.column for each in guesses if each.field.fullness >= values.NEARLY_ALL]
    media: dict[str, Medium] = {} if guesses.of("image") else {"film": "video", "sound": "audio"}
    for key, medium in media.items():
        if any(values.holds_media_of(column, medium) for column in full):
            yield key, _WEIGHTS["files"]
    yield from _evidence_of_titles(title) if title else ()


def _evidence_of_titles(title: Guess) -> Iterator[tuple[str, float]]:
    yield _kind_in(title.column.heading), _WEIGHTS["heading"]
    for signal, key in (("inscription", "stele"), ("caption", "photograph")):
        yield key, _WEIGHTS["heading"] * (signal in title.findings)
    # Nobody calls a pot by a whole sentence.
    yield "archive", values.share(title.column, _LONG_IN_CHINESE) * _WEIGHTS["heading"]
    for key, kind in KINDS.items():
        share = values.share(title.column, re.compile(f"(?:{kind.endings})$").search)
        yield key, share * _WEIGHTS["titles_share"]
