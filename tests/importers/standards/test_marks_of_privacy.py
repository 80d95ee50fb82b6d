"""What a standard marks as deleted, closed or not for display stays out of the catalogue."""

from io import BytesIO

import pytest
from PIL import Image

from tests.archive import codes, outcomes, problem, run
from tests.importers.harvest.repository import reply, repository  # noqa: F401
from tests.importers.standards.marc_records import iso2709, marcxml
from tests.importers.standards.publishing import (
    deliver,
    in_oai,
    publish_as_drafted,
    text_of,
)

DELETED_ITEM = (
    '<OAI-PMH><ListRecords><record><header status="deleted"><identifier>oai:1</identifier>'
    "<datestamp>2021-01-01</datestamp></header></record></ListRecords></OAI-PMH>"
)


def picture():
    file = BytesIO()
    Image.new("RGB", (8, 8)).save(file, "JPEG")
    return file.getvalue()


def dspace_item(archive, fields=(), listing="a.jpg\tbundle:ORIGINAL"):
    values = "".join(
        '<dcvalue element="{}" qualifier="{}">{}</dcvalue>'.format(*name.split("."), value)
        for name, value in [("title.none", "地契"), *fields]
    )
    archive.file("items/1/a.jpg", picture())
    archive.file("items/1/contents", listing)
    archive.file("items/1/handle", "123/1")
    return archive.file("items/1/dublin_core.xml", f"<dublin_core>{values}</dublin_core>").parent


def finding_aid(name, *components):
    return (
        f"<ead><eadheader><eadid>{name}</eadid></eadheader><archdesc><did><unittitle>文書"
        f"</unittitle></did><dsc>{''.join(components)}</dsc></archdesc></ead>"
    )


def component(number, mark=""):
    return f"<c><did{mark}><unittitle>信{number}</unittitle><unitid>{number}</unitid></did></c>"


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("embargo.lift", "2940-01-01"),
        ("embargo.terms", "forever"),
        ("date.embargoedUntil", "2940"),
        ("date.available", "2940-01-01T00:00:00Z"),
        ("rights.accessRights", "embargoedAccess"),
        ("rights.accessRights", "限本校師生"),
        ("rights.none", "Access restricted to campus"),
        ("rights.none", "Embargoed until 2940-01-01"),
        ("description.none", "Embargoed until 1 May 2940"),
        ("rights.none", "info:eu-repo/semantics/restrictedAccess"),
    ],
)
def test_a_dspace_embargo_withholds_the_picture(archive, field, value):
    assert publish_as_drafted(archive, dspace_item(archive))["123/1"].images
    summary = deliver(archive, dspace_item(archive, [(field, value)]))
    assert not archive.items()["123/1"].content.images
    assert value in problem(summary, "withheld-picture")["message"]


@pytest.mark.parametrize("permission", ["-w 'Staff'", "-r 'Staff'", "-r 'Not anonymous'"])
def test_a_dspace_permission_withholds_the_picture(archive, permission):
    item = dspace_item(archive, listing=f"a.jpg\tbundle:ORIGINAL\tpermissions:{permission}")
    assert not publish_as_drafted(archive, item)["123/1"].images
    assert "a.jpg" in problem(deliver(archive, item), "withheld-picture")["message"]


def test_an_open_dspace_item_shows_its_picture(archive):
    fields = [
        ("embargo.terms", "6 months"),
        ("rights.accessRights", "同意授權(全球公開)"),
        ("rights.none", "Embargoed until 2015-01-01"),
        ("embargo.lift", "2015-01-01"),
        ("date.available", "2015-01-01T00:00:00Z"),
        ("rights.accessRights", "info:eu-repo/semantics/openAccess"),
        ("description.provenance", "Item withdrawn by Admin on 2016-01-01"),
        ("description.provenance", "Item reinstated by Admin on 2017-01-01"),
    ]
    item = dspace_item(archive, fields, "-r -s 0 -f a.jpg\tpermissions:-r 'Anonymous'")
    assert publish_as_drafted(archive, item)["123/1"].images
    assert "withheld-picture" not in codes(deliver(archive, item))


def test_an_embargo_in_a_dspace_table_withholds_the_picture(archive):
    archive.file("table/a.jpg", picture())
    rows = "id,dc.title,dc.type,local.embargo.terms,filename\n1,甲,,,a.jpg\n2,乙,,2940-01-01,a.jpg"
    records = publish_as_drafted(archive, archive.file("table/a.csv", rows).parent)
    assert (len(records["1"].images), len(records["2"].images)) == (1, 0)


def test_an_item_that_dspace_withdrew_is_withdrawn(archive):
    assert publish_as_drafted(archive, dspace_item(archive))
    note = ("description.provenance", "Item withdrawn by Admin on 2020-01-01")
    deliver(archive, dspace_item(archive, [note]))
    assert not archive.items()


def test_a_dspace_table_s_actions_count_though_the_first_table_had_none(archive):
    publish_as_drafted(archive, archive.file("a.csv", "id,dc.title\n1,甲\n2,乙\n3,丙"))
    rows = "id,action,dc.title\n1,reinstate,甲\n2,withdraw,乙\n3,expunge,"
    deliver(archive, archive.file("b.csv", rows))
    assert archive.titles() == {"1": "甲"}


def test_a_site_s_own_dspace_qualifiers_stay_private(archive):
    own = [f"{name}.office" for name in ("source", "relation", "coverage", "subject", "title")]
    item = dspace_item(archive, [("subject.lcsh", "Tea"), *((name, "秘密") for name in own)])
    record = publish_as_drafted(archive, item)["123/1"]
    assert record.values_of("subject") == ["Tea"]
    assert "秘密" not in text_of(record)


@pytest.mark.parametrize("write", [iso2709, marcxml])
@pytest.mark.parametrize(("status", "local"), [("d", []), ("c", ["942   $n1"])])
def test_a_marc_record_marked_as_deleted_or_suppressed_is_withdrawn(archive, write, status, local):
    assert publish_as_drafted(archive, archive.file("a", write("001 1", "245 10$a甲")))
    marked = write("001 1", "245 10$a甲", *local, leader=f"00000{status}am  2200000   4500")
    assert outcomes(deliver(archive, archive.file("b", marked)))["excluded"] == 1
    assert not archive.items()


def test_a_marc_deletion_needs_only_its_number(archive):
    assert publish_as_drafted(
        archive, archive.file("a", iso2709("001 1", "245 10$a甲", "500   $a注"))
    )
    path = archive.file("b", iso2709("001 1", leader="00000dam  2200000   4500"))
    run("import_records", "museum", path, "--publish")
    assert not archive.items()


def test_marc_fields_that_are_not_for_display_stay_private(archive):
    fields = ("773 1 $t秘密", "773 0 $t叢刊", "247 01$a秘密", "541 1 $a秘密", "856 4 $x秘密")
    path = archive.file("a.mrc", iso2709("001 1", "245 10$a甲", *fields))
    record = publish_as_drafted(archive, path)["1"]
    assert record.values_of("relation") == ["叢刊"]
    assert "秘密" not in text_of(record)


def test_mods_elements_of_an_unknown_type_stay_private(archive):
    mods = """<mods><titleInfo><title>甲</title></titleInfo><identifier>1</identifier>
    <note type="估價">秘密</note><note type="bibliography">附書目</note>
    <originInfo eventType="acquisition"><agent><namePart>秘密</namePart></agent></originInfo>
    <originInfo><dateOther type="appraised">秘密</dateOther></originInfo></mods>"""
    record = publish_as_drafted(archive, archive.file("a.xml", mods))["1"]
    assert record.values_of("description") == ["附書目"]
    assert "秘密" not in text_of(record)


def test_a_lido_description_of_an_unknown_type_stays_private(archive):
    notes = "".join(
        f'<objectDescriptionSet type="{kind}"><descriptiveNoteValue>{text}</descriptiveNoteValue>'
        "</objectDescriptionSet>"
        for kind, text in (("valuation", "秘密"), ("description", "青花"))
    )
    lido = f"""<lido><lidoRecID>1</lidoRecID><descriptiveMetadata><objectIdentificationWrap>
    <titleWrap><titleSet><appellationValue>瓶</appellationValue></titleSet></titleWrap>
    <objectDescriptionWrap>{notes}</objectDescriptionWrap>
    </objectIdentificationWrap></descriptiveMetadata></lido>"""
    record = publish_as_drafted(archive, archive.file("a.xml", lido))["1"]
    assert record.values_of("description") == ["青花"]


def harvest_two_aids(archive):
    aids = [finding_aid(name, component(1), component(2)) for name in ("T1", "T2")]
    assert len(publish_as_drafted(archive, archive.file("a.xml", in_oai(*aids)))) == 6


def test_components_go_with_their_finding_aid(archive):
    harvest_two_aids(archive)
    archive.file("pages/1.xml", in_oai(finding_aid("T1", component(1), component(3))))
    deliver(archive, archive.file("pages/2.xml", DELETED_ITEM).parent)
    assert set(archive.items()) == {"T2", "T2/1", "T2/2"}


def test_a_finding_aid_that_comes_back_after_its_deletion_stays(archive):
    harvest_two_aids(archive)
    archive.file("pages/1.xml", DELETED_ITEM)
    deliver(archive, archive.file("pages/2.xml", in_oai(finding_aid("T1", component(2)))).parent)
    assert set(archive.items()) == {"T1", "T1/2", "T2", "T2/1", "T2/2"}


def test_a_component_goes_when_its_finding_aid_drops_it(archive):
    harvest_two_aids(archive)
    deliver(archive, archive.file("b.xml", in_oai(finding_aid("T1", component(2)))))
    assert set(archive.items()) == {"T1", "T1/2", "T2", "T2/1", "T2/2"}


def test_a_harvest_withdraws_components(repository, archive):  # noqa: F811
    harvest_two_aids(archive)
    flags = ("--publish", "--prefix=ead")
    changed = in_oai(finding_aid("T1", component(2)))
    for text, left in ((changed, {"T1", "T1/2"}), (DELETED_ITEM, set())):
        body = text.removeprefix("<OAI-PMH>").removesuffix("</OAI-PMH>")
        repository.harvest(reply(body), flags=flags)
        assert set(archive.items()) == {"T2", "T2/1", "T2/2"} | left


def test_a_component_whose_description_becomes_internal_is_withdrawn(archive):
    publish_as_drafted(archive, archive.file("a.xml", finding_aid("T1", component(1))))
    marked = finding_aid("T1", component(1, ' audience="internal"'))
    deliver(archive, archive.file("b.xml", marked))
    assert set(archive.items()) == {"T1"}
