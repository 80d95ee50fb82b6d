"""The index's format must change whenever what an index holds changes."""

import io
import json
import zipfile
from dataclasses import replace
from hashlib import sha256

from catalog.content import Content, Line
from catalog.derived.periods.timeline import TIMELINE
from catalog.derived.places.gazetteer import english_names
from catalog.derived.years.chronology import REIGNS
from catalog.dublin_core import ELEMENTS
from catalog.files.media.text import searched_texts
from catalog.links.parts.reading import LEVELS_FIELD, WHOLES_FIELD
from catalog.links.people.reading import MAKER_FIELD, PERSON_FIELD
from catalog.search.documents import schema
from catalog.search.documents.building import Published, documents
from catalog.search.documents.texts import indexed_text
from catalog.search.engines.configured import engine
from catalog.search.engines.solr.layout import config_set
from catalog.search.vocabulary.site import keyed_terms
from catalog.text.filing import READ_OTHERWISE
from tests.catalogue import content
from tests.needs import ROOT
from tests.texts import with_pages

# Never change a digest that is recorded here. Raise FORMAT_NUMBER, and record the new format's.
DIGESTS = {
    "3-4b9a7664": {
        "documents": "265370c38da0",
        "texts": "c6b70651d316",
        "term keys": "639c05305eb2",
        "tables": "acf9299909d8",
        "schemas": "d2d7a267b4a1",
    },
}

# What links add to a document. Their own changes raise LINKS_FORMAT.
LINKS = dict.fromkeys((MAKER_FIELD, PERSON_FIELD, WHOLES_FIELD, LEVELS_FIELD), ("1",))
TEXTS = [
    *("清 乾隆 青花瓷瓶、玉璧；《記得香港》海報", "台南府城圖 卷二十一（下）", "唐三彩", "𠊎講客"),
    *("The Zebra, Vol. 1,000", "Ch'ien-lung Tâi-oân Peh8-oe7-ji7", "ＤＶＤ ｶﾞ Ⅷ ㄅㄆˊ", "長" * 500),
    *("佐々木 茶業に関する件", "示範‧達邦", "ISBN 957-000-123-2", "法帖 冊 明人臨「蘭亭」序 附盒"),
    *("FC-BW-007", "故書001037N000000000", "https://example.org/1", "圓雕(六面雕、立體雕), 龍柱"),
    *(
        "李奇茂（繪畫）",
        "(清)鄭燮 撰",
        "指揮：陳澄雄 鋼琴：陳郁秀",
        "Bierring, Walter L., 1868-1961",
    ),
    *("明末清初", "宋紹興二年", "日治時期", "昭和七年", "民國89年", "西元19世紀", "Qing dynasty"),
    *("臺南縣鹽水鎮", "台北州", "Tainan", "日本東京", "大師", "文忠公", "張氏", "道[辰*殳]"),
    *("CC BY 4.0", "姓名標示-非商業性-禁止改作", "公眾領域標章", "In Copyright", "僅供瀏覽"),
]


def sample():
    """Each kind of text in every element, every name in the tables, and every property."""
    yield from (Content(tuple(Line(name, "", text) for name in ELEMENTS)) for text in TEXTS)
    yield from (content(title=f"{name} 碗", date=name) for name in sorted([*TIMELINE, *REIGNS]))
    yield from (content(coverage=place.replace(":", "")) for place in sorted(english_names()))
    yield from (content(title=word) for word in READ_OTHERWISE)
    yield content(
        title=["甲", "乙丙"], themes=["器物:瓷:碗:甲:乙:丙:丁:戊", "书画"], images=["1.jpg"]
    )
    extras = (("point", (22.9975, 120.2025)), ("spans", ((-5, 1), (1900, 1950))))
    yield replace(content(years=(-5, 1950), images=["https://example.org/1.jpg"]), extras=extras)


def digest(value):
    return sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:12]


def sample_documents():
    made = documents([Published(n, 2, 3, 4, each, LINKS) for n, each in enumerate(sample(), 1)])
    for document in made:
        # These are sets, whose order differs from run to run.
        document |= {field: sorted(document[field].split()) for field in schema.CHARACTER_FIELDS}
    return made


def tables():
    """The data files that text and places are read by, without their comments."""
    paths = (path for name in ("text", "derived") for path in (ROOT / "catalog" / name).rglob("*"))
    return sorted(
        [line for line in path.read_text("utf-8").splitlines() if not line.startswith("#")]
        for path in paths
        if path.suffix in (".txt", ".tsv", ".json")
    )


def engine_schemas(data_dir):
    with engine().writer(afresh=True):
        (meta,) = (data_dir / "index").glob("*/meta.json")
        tantivy = json.loads(meta.read_bytes())["schema"]
    with zipfile.ZipFile(io.BytesIO(config_set())) as solr:
        return tantivy, [solr.read(name).decode().split() for name in solr.namelist()]


def test_what_an_index_holds_does_not_change_without_its_format(data_dir):
    found = {
        "documents": digest(sample_documents()),
        "texts": digest(indexed_text(searched_texts(with_pages(content(), *TEXTS)))),
        "term keys": digest([keyed_terms("\n".join(TEXTS), is_person=n) for n in (False, True)]),
        "tables": digest(tables()),
        "schemas": digest(engine_schemas(data_dir)),
    }
    assert schema.FORMAT in DIGESTS, f"Record the new format: {schema.FORMAT!r}: {found}"
    assert found == DIGESTS[schema.FORMAT], (
        "Raise FORMAT_NUMBER, so that sites rebuild their index."
    )


def test_the_sample_fills_every_field():
    fields = {*schema.TEXT_FIELDS, *schema.COUNTED_FIELDS, *schema.MATCHED_FIELDS}
    assert fields <= {field for document in sample_documents() for field in document}
