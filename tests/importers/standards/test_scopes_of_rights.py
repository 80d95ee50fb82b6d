"""A right keeps its scope and its dates, so that no record looks freer than it is."""

import pytest

from catalog.derived.licences.reading import licence_of
from importers.readers import ReadOptions, open_source
from tests.archive import PASSTHROUGH
from tests.importers.standards.marc_records import iso2709
from tests.importers.standards.publishing import deliver, publish_as_drafted

CC_BY = "https://creativecommons.org/licenses/by/4.0/"
PUBLIC_DOMAIN = (
    "<rightsWorkWrap><rightsWorkSet><rightsType><term>Public Domain</term></rightsType>"
    "</rightsWorkSet></rightsWorkWrap>"
)
HOLDER = (
    "<rightsHolder><legalBodyName><appellationValue>示範館</appellationValue></legalBodyName>"
    "</rightsHolder>"
)


def rights_of(record):
    licence = licence_of(record)
    return record.values_of("rights"), licence and licence.code


def marc(*fields):
    return iso2709("001 1", "245 10$a甲", *fields)


def mods(conditions):
    title = "<titleInfo><title>甲</title></titleInfo>"
    return f"<mods>{title}<identifier>1</identifier>{conditions}</mods>"


def ead(before, own=""):
    return (
        "<ead><eadheader><eadid>T</eadid></eadheader><archdesc><did><unittitle>文書</unittitle></did>"
        f'{before}<dsc><c id="1"><did><unittitle>信</unittitle></did>{own}</c></dsc>'
        "</archdesc></ead>"
    )


def lido(*rights_of_pictures, work=""):
    resources = "".join(
        f"<resourceSet><resourceRepresentation><linkResource>https://example.org/{number}.jpg"
        f"</linkResource></resourceRepresentation><rightsResource>{each}</rightsResource>"
        "</resourceSet>"
        for number, each in enumerate(rights_of_pictures)
    )
    return f"""<lido><lidoRecID>1</lidoRecID><descriptiveMetadata><objectIdentificationWrap>
    <titleWrap><titleSet><appellationValue>瓶</appellationValue></titleSet></titleWrap>
    </objectIdentificationWrap></descriptiveMetadata><administrativeMetadata>{work}
    <resourceWrap>{resources}</resourceWrap></administrativeMetadata></lido>"""


def term(text):
    return f"<rightsType><term>{text}</term></rightsType>"


CASES = {
    "MARC's materials": (marc("540   $3Metadata$aCC0 1.0"), ["Metadata：CC0 1.0"], None),
    "MARC's date": (marc("540   $aCC BY 4.0$g20400101"), ["CC BY 4.0（2040-01-01 起）"], None),
    "MARC's embargo": (
        marc("506 1 $g20400000", "540   $aCC BY 4.0"),
        ["開放（2040 起）", "CC BY 4.0"],
        None,
    ),
    "CMARC": (
        iso2709("001 1", "200 1 $a甲", "371   $aCC BY 4.0$8縮圖"),
        ["縮圖：CC BY 4.0"],
        None,
    ),
    "MODS's label": (
        mods(f'<accessCondition displayLabel="Metadata" href="{CC_BY}">CC BY</accessCondition>'),
        ["Metadata：CC BY", f"Metadata：{CC_BY}"],
        None,
    ),
    "EAD's heading": (
        ead("<userestrict><head>Licence for the metadata</head><p>CC0 1.0</p></userestrict>"),
        ["Licence for the metadata：CC0 1.0"],
        None,
    ),
    "EAD's internal terms": (
        ead(
            "<userestrict><p>CC0 1.0</p></userestrict>",
            '<userestrict audience="internal"><p>家屬未同意</p></userestrict>',
        ),
        ["示範博物館"],
        None,
    ),
    "LIDO's term beside a holder": (
        lido(term("All rights reserved") + HOLDER, work=PUBLIC_DOMAIN),
        ["Public Domain", "All rights reserved", "示範館"],
        None,
    ),
    "LIDO's two terms": (
        lido(term("CC BY 4.0") + term("All rights reserved")),
        ["CC BY 4.0", "All rights reserved"],
        None,
    ),
    "LIDO's date": (
        lido(term(CC_BY) + "<rightsDate><earliestDate>2040</earliestDate></rightsDate>"),
        [f"{CC_BY}（2040 起）"],
        None,
    ),
    "LIDO's one picture of two": (lido(term("CC BY 4.0"), ""), ["部分檔案：CC BY 4.0"], None),
    "plain MARC": (marc(f"540   $aCC BY 4.0$u{CC_BY}"), [f"CC BY 4.0 {CC_BY}"], "by"),
    "plain MODS": (
        mods(
            '<accessCondition type="useAndReproduction" displayLabel="授權">CC0</accessCondition>'
        ),
        ["CC0"],
        "cc0",
    ),
    "plain EAD": (
        ead("<userestrict><head>Conditions Governing Use</head><p>CC BY 4.0</p></userestrict>"),
        ["CC BY 4.0"],
        "by",
    ),
    "plain LIDO": (lido(term("CC BY 4.0") + HOLDER), ["CC BY 4.0", "示範館"], "by"),
}


@pytest.mark.parametrize(("text", "lines", "licence"), CASES.values(), ids=CASES)
def test_a_right_s_line_and_licence(archive, text, lines, licence):
    records = publish_as_drafted(archive, archive.file("records", text))
    assert rights_of(records.get("T/1") or records["1"]) == (lines, licence)


def test_a_collection_s_terms_may_follow_a_long_list_of_components(archive):
    others = "<c><did><unittitle>又一封信</unittitle></did></c>" * 5000
    terms = "<userestrict><p>All rights reserved</p></userestrict>"
    path = archive.file("a.xml", ead("").replace("</dsc>", f"{others}</dsc>{terms}"))
    with open_source(path, path.name, ReadOptions()) as source:
        assert ("inherited/userestrict", "All rights reserved") in next(source.rows).cells


@pytest.mark.parametrize(
    ("first", "later", "key"),
    [
        (marc("540   $aCC0"), marc("540   $aCC0", "506 1 $aAll rights reserved"), "1"),
        (lido(work=PUBLIC_DOMAIN), lido(term("All rights reserved"), work=PUBLIC_DOMAIN), "1"),
        (
            ead("<userestrict>CC0</userestrict>"),
            ead(
                "<userestrict>CC0</userestrict>",
                "<accessrestrict>All rights reserved</accessrestrict>",
            ),
            "T/1",
        ),
    ],
    ids=["MARC", "LIDO", "EAD"],
)
def test_a_restriction_counts_though_the_first_files_had_none(archive, first, later, key):
    assert licence_of(publish_as_drafted(archive, archive.file("a", first))[key])
    deliver(archive, archive.file("b", later))
    lines, licence = rights_of(archive.items()[key].content)
    assert "All rights reserved" in lines
    assert licence is None


@pytest.mark.parametrize(
    ("files", "lines", "licence"),
    [
        ("", [], None),
        (
            '<ICON license="CC BY-NC 4.0">https://example.org/1.jpg</ICON>',
            ["影像授權：CC BY-NC 4.0"],
            "by-nc",
        ),
        (
            '<ICON>https://example.org/1.jpg</ICON><Multimedia license="CC0">1.mp3</Multimedia>',
            ["影音授權：部分檔案：CC0"],
            None,
        ),
    ],
)
def test_dacatalog_s_license_attributes(archive, files, lines, licence):
    elements = ("Title", "Identifier", "Subject", "Publisher", "Format")
    described = "".join(f"<{name}>示範</{name}>" for name in elements)
    described += '<Rights field="典藏單位">示範博物館</Rights>'
    text = f"""<DACatalog><AdminDesc><DigiArchiveID>1</DigiArchiveID>{files}</AdminDesc>
    <MetaDesc license="CC0 1.0">{described}</MetaDesc></DACatalog>"""
    archive.map(PASSTHROUGH, "--publish")
    deliver(archive, archive.file("a.xml", text))
    record = archive.items()["1"].content
    assert [each.text for each in record.lines_of("rights")[1:]] == [
        *lines,
        "後設資料授權：CC0 1.0",
    ]
    assert rights_of(record)[1] == licence
