"""A short XML file is parsed at once. It must read just as it does when it is streamed."""

import pytest

from catalog.errors import Refused
from importers.readers import ReadOptions, open_source, reading_text
from importers.readers.decoding import CHUNK
from importers.rows.nodes import decode, encode

pytestmark = pytest.mark.standalone

DOCTYPE = '<!DOCTYPE r SYSTEM "absent.dtd">'
FILES = {
    "flat": "<r><no>1</no><name>玉璧</name><name/><name>璧</name></r>",
    "nested": '<r id="1"><by><name>甲</name></by><by><name role="畫">乙<br/>丙</name></by></r>',
    "wrapped": "<all><made>2020</made><r><a>1</a><b>甲</b></r><r><a>2</a><b>乙</b></r></all>",
    "dacatalog": '<DACatalog><MetaDesc><Title field=" 品名 ">玉</Title></MetaDesc></DACatalog>',
    "marc": '<record><controlfield tag="001">1</controlfield></record>',
    "terms": '<r xmlns:t="http://purl.org/dc/terms/"><t:title>玉</t:title><t:date>1</t:date></r>',
    "error reply": '<OAI-PMH><error code="badVerb">No</error></OAI-PMH>',
    "space first": '\n <?xml version="1.0"?><r><a>玉</a></r>',
    "controls": "<r><a>玉\x0b璧&#11;&#55360;&#56320;</a></r>",
    "references in CDATA": "<r><a><![CDATA[玉&#11;&#55360;&#56320;]]></a></r>",
    "comments": "<r><a>玉<!-- 甲 -->璧<?pi x?></a></r>",
    "absent DTD": DOCTYPE + "<r><a>玉</a></r>",
    "unknown entity": DOCTYPE + "<r><a>玉&nbsp;</a></r>",
    "own entity": '<!DOCTYPE r [<!ENTITY j "玉">]><r><a>&j;</a></r>',
    "outer entity": '<!DOCTYPE r [<!ENTITY j SYSTEM "absent.txt">]><r><a>&j;</a></r>',
    "unknown prefix": "<r><x:a>玉</x:a></r>",
    "two roots": "<r><a>玉</a></r><r><a>璧</a></r>",
    "deepest": "<a>" * 100 + "玉" + "</a>" * 100,
    "too deep": "<a>" * 101 + "玉" + "</a>" * 101,
}


def outcome(path, text, **options):
    path.write_text(text, "utf-8")
    try:
        with open_source(path, "a.xml", ReadOptions(**options)) as source:
            rows = [row._replace(tree=encode(row.tree)) for row in source.rows]
    except Refused as refusal:
        return str(refusal)
    reading = reading_text(source.format, source.choices)
    return reading, source.fields, source.notes, source.inner_fields, rows


@pytest.mark.parametrize("text", FILES.values(), ids=FILES)
def test_a_short_file_reads_as_a_long_one_does(tmp_path, text):
    assert outcome(tmp_path / "a.xml", text) == outcome(tmp_path / "a.xml", text + " " * CHUNK)


@pytest.mark.parametrize("count", [1, 19, 20, 21])
def test_records_that_were_tried_against_a_mapping_are_all_given_once(tmp_path, count):
    records = [f'<record><controlfield tag="001">{n}</controlfield></record>' for n in range(count)]
    text = f"<collection>{''.join(records)}</collection>"
    reading, *_facts, rows = outcome(tmp_path / "a.xml", text, known_fields=("001",))
    assert reading == "marcxml, encoding 'utf-8', record 'record'"
    assert [dict(decode(row.tree).cells)["001"] for row in rows] == list(map(str, range(count)))


def test_a_refused_file_leaves_nothing_behind_for_the_next(tmp_path):
    assert "cut short" in outcome(tmp_path / "a.xml", "<r><a>壺</a><b>")
    *_facts, [row] = outcome(tmp_path / "a.xml", "<r><a>玉</a></r>")
    assert decode(row.tree).cells == [("a", "玉")]
