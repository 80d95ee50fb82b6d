import pytest
from django.core.management import CommandError

from importers.readers import ReadOptions, open_source
from importers.readers.source import Source
from importers.readers.xml_events import xml_events
from importers.standards.ead import Ead
from tests.archive import run
from tests.importers.standards.publishing import (
    WRAPPINGS,
    deliver,
    in_oai,
    publish_as_drafted,
    text_of,
)

AID = """<ead xmlns="urn:isbn:1-931666-22-9">
<eadheader audience="internal"><eadid>T1</eadid></eadheader>
<archdesc level="fonds"><did><unittitle>茶行文書, <unitdate>1900-1950</unitdate></unittitle>
<origination><corpname>示範茶行</corpname></origination>
<origination label="source"><persname>秘密捐贈者</persname></origination>
<physloc>秘密庫房</physloc></did>
<userestrict><head>使用</head><p>須申請<emph audience="internal">秘密條件</emph>。</p></userestrict>
<dsc>{}</dsc><odd><p>寫在最後</p></odd></archdesc></ead>"""
SERIES = """<c01 level="series" id="s1"{}><did><unittitle>帳簿</unittitle></did>
<c02 level="item"><did><unittitle>日記
  帳</unittitle><unitid>A-1</unitid><unitdate normal="1912-01/1913">大正初年</unitdate>
<dao href="https://example.org/1.jpg"/><dao audience="internal" href="https://example.org/秘密"/></did>
<scopecontent><p>一<persname audience="internal">秘密人名</persname></p><p>二</p>
<acqinfo><p>秘密來源</p></acqinfo></scopecontent>
<controlaccess><subject>茶</subject><subject audience="internal">秘密主題</subject></controlaccess>
</c02></c01>"""
EAD3 = """<ead xmlns="http://ead3.archivists.org/schema/"><control><recordid>T3</recordid></control>
<archdesc level="collection"><did><unittitle>信札</unittitle>
<origination><persname><part>王</part><part>甲</part></persname></origination></did>
<dsc><c id="a"><did><unitdatestructured><daterange><fromdate standarddate="1920">1920</fromdate
><todate standarddate="1925">1925</todate></daterange></unitdatestructured>
<physdescstructured><quantity>3</quantity><unittype>件</unittype></physdescstructured>
</did></c></dsc></archdesc></ead>"""


def component(title, attributes=""):
    return f"<c{attributes}><did><unittitle>{title}</unittitle></did></c>"


@pytest.mark.parametrize("wrap", WRAPPINGS.values(), ids=WRAPPINGS)
def test_a_component_inherits_but_copies_no_title_from_above(archive, wrap):
    records = publish_as_drafted(
        archive, archive.file("a.xml", wrap(AID.format(SERIES.format(""))))
    )
    item = records["T1/A-1"]
    assert set(records) == {"T1", "T1/s1", "T1/A-1"}
    assert (item.title, item.years) == ("日記帳", (1912, 1913))
    assert item.values_of("subject") == ["茶"]
    assert not any(title in text_of(item) for title in ("茶行文書", "帳簿"))
    assert (item.values_of("creator"), item.values_of("rights")) == (["示範茶行"], ["須申請。"])
    assert item.values_of("description") == ["一\n二"]
    assert (item.images, item.themes) == (("https://example.org/1.jpg",), ("檔案:文書",))
    assert records["T1"].values_of("description") == ["寫在最後"]
    assert not any("秘密" in text_of(each) for each in records.values())


def test_a_series_that_is_marked_internal_later_is_withdrawn_with_its_components(archive):
    publish_as_drafted(archive, archive.file("a.xml", AID.format(SERIES.format(""))))
    marked = AID.format(SERIES.format(' audience="internal"'))
    assert deliver(archive, archive.file("a.xml", marked))["withdrawn"] == 2
    assert archive.titles() == {"T1": "茶行文書"}


def test_what_is_marked_internal_is_kept_for_staff(tmp_path):
    (path := tmp_path / "a.xml").write_text(AID.format(SERIES.format("")))
    with open_source(path, path.name, ReadOptions()) as source:
        cells = next(source.rows).cells
    assert {("internal/persname", "秘密人名"), ("internal/acqinfo", "秘密來源")} <= set(cells)


def test_ead3(archive):
    letters = publish_as_drafted(archive, archive.file("a.xml", EAD3))["T3/a"]
    assert (letters.title, letters.years) == ("1920 – 1925", (1920, 1925))
    assert (letters.values_of("creator"), letters.values_of("format")) == (["王甲"], ["3 件"])


def test_keys_outlast_a_component_added_in_front(archive):
    first = [component("甲", ' id="d1e5"'), component("乙"), component("乙")]
    publish_as_drafted(archive, archive.file("a.xml", AID.format("".join(first))))
    second = [component("丙", ' id="d1e5"'), component("甲", ' id="d1e9"'), *first[1:]]
    summary = deliver(archive, archive.file("a.xml", AID.format("".join(second))))
    assert (summary["new"], summary["unchanged"]) == (1, 4)


def test_components_are_freed_as_they_are_read():
    start, end = AID.split("{}")
    sizes = []

    def events():
        for kind, element in xml_events([start, *map(component, range(300)), end]):
            sizes.append(sum(1 for _each in element.getroottree().iter()))
            yield kind, element

    assert len(list(Ead().records(events(), Ead.record, Source("ead", False)))) == 301
    assert max(sizes) < 30


def test_a_reply_whose_finding_aid_describes_nothing_gets_no_draft(archive):
    with pytest.raises(CommandError, match="no field could be a record's title"):
        run("suggest_mapping", archive.file("a.xml", in_oai("<ead><control/></ead>")))


def test_a_stray_ead_element_loses_no_component(archive):
    path = archive.file("a.xml", AID.format(component("甲<ead/>") + component("乙")))
    assert len(publish_as_drafted(archive, path)) == 3
