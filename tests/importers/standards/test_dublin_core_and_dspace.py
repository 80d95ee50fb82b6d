import io

import pytest
from django.core.management import CommandError
from PIL import Image

from importers.standards import dspace
from tests.importers.standards.publishing import (
    WRAPPINGS,
    in_oai,
    publish_as_drafted,
    text_of,
)

NAMESPACES = 'xmlns:dc="http://purl.org/dc/elements/1.1/" xmlns:t="http://purl.org/dc/terms/"'
QUALIFIED = f"""<{{0}} {NAMESPACES}><t:alternative>茶園</t:alternative><dc:title>採茶</dc:title>
<t:created>1930</t:created><dc:date>2011-05-01T10:00:00Z</dc:date><t:modified>2019</t:modified>
<t:spatial>臺北; 新竹</t:spatial><t:provenance>秘密來源</t:provenance>
<dc:identifier>https://example.org/1.jpg</dc:identifier>
<dc:identifier>https://example.org/1</dc:identifier></{{0}}>"""
CSV = """\
id,collection,dc.contributor.author,dc.date.accessioned,dc.date.issued[],\
dc.description.provenance[en],dc.identifier.uri,dc.subject[zh_TW],dc.title.alternative,\
dc.title[en],dc.title[zh_TW],dc.type,local.note
7,1/2,王甲::a-1::600||李乙,2019-01-01T00:00:00Z,1998,秘密,http://hdl.example/1/7,茶||史::清,Tea,,茶史,Thesis,秘密
8,1/2,,2019-01-01T00:00:00Z,1999,秘密,http://hdl.example/1/8,,,Rice,,Article,
"""
VALUES = (
    ("title", "none", "採茶"),
    ("contributor", "author", "王甲"),
    ("date", "issued", "1930"),
    ("date", "accessioned", "2019-01-01"),
    ("description", "provenance", "秘密"),
)


def values_as(tag, values=VALUES):
    return "".join(f'<{tag} element="{e}" qualifier="{q}">{text}</{tag}>' for e, q, text in values)


def picture(colour):
    Image.new("RGB", (8, 8), colour).save(saved := io.BytesIO(), "PNG")
    return saved.getvalue()


@pytest.mark.parametrize("container", ["qualifieddc", "dc", "item"])
@pytest.mark.parametrize("wrap", WRAPPINGS.values(), ids=WRAPPINGS)
def test_qualified_dublin_core(archive, wrap, container):
    path = archive.file("a.xml", wrap(QUALIFIED.format(container)))
    (record,) = publish_as_drafted(archive, path).values()
    assert (record.values_of("title"), record.years) == (["採茶", "茶園"], (1930, 1930))
    assert record.values_of("coverage") == ["臺北", "新竹"]
    assert (record.link, record.images) == ("https://example.org/1", ("https://example.org/1.jpg",))
    assert "秘密" not in text_of(record)


def test_dspace_csv(archive):
    records = publish_as_drafted(archive, archive.file("a.csv", CSV))
    thesis = records["7"]
    assert (thesis.values_of("title"), records["8"].title) == (["茶史", "Tea"], "Rice")
    assert thesis.values_of("creator") == ["王甲", "李乙"]
    assert thesis.values_of("subject") == ["茶", "史::清"]
    assert (thesis.years, thesis.link) == ((1998, 1998), "http://hdl.example/1/7")
    assert "秘密" not in text_of(thesis)


def test_dim(archive):
    dim = f'<dim xmlns="http://www.dspace.org/xmlns/dspace/dim">{values_as("field")}</dim>'
    record = publish_as_drafted(archive, archive.file("a.xml", in_oai(dim)))["oai:1"]
    assert (record.title, record.years) == ("採茶", (1930, 1930))
    assert "秘密" not in text_of(record)


@pytest.fixture
def simple_archive(archive):
    listing = (
        "1.png\tbundle:ORIGINAL\nlicense.txt\tbundle:LICENSE\nsmall.png\tbundle:THUMBNAIL\n"
        "closed.png\tbundle:ORIGINAL\tpermissions:-r 'Staff'\n"
    )
    place = values_as("dcvalue", [("spatial", "none", "臺北")])
    for number, colour in enumerate(("red", "blue")):
        files = {
            "dublin_core.xml": f"<dublin_core>{values_as('dcvalue')}</dublin_core>",
            "metadata_dcterms.xml": f'<dublin_core schema="dcterms">{place}</dublin_core>',
            "contents": listing,
            "handle": f"1/{number}\n",
            "license.txt": "Terms",
            "1.png": picture(colour),
            "small.png": picture("white"),
            "closed.png": picture("black"),
        }
        for name, content in files.items():
            archive.file(f"export/item_{number}/{name}", content)
    return archive.folder / "export"


def test_an_item_of_a_simple_archive_has_its_other_schemas_and_its_open_pictures(
    archive, simple_archive
):
    records = publish_as_drafted(archive, simple_archive)
    first, second = records["1/0"], records["1/1"]
    assert len(records) == 2
    assert (first.values_of("creator"), first.values_of("coverage")) == (["王甲"], ["臺北"])
    assert len(first.images) == len(second.images) == 1
    assert first.images != second.images
    assert "秘密" not in text_of(first)


def test_a_damaged_part_of_an_item_is_named(archive, simple_archive):
    archive.file("export/item_1/metadata_dcterms.xml", "<dublin_core><dcvalue>")
    with pytest.raises(CommandError, match=r"item_1.*metadata_dcterms\.xml.*cut short"):
        publish_as_drafted(archive, simple_archive)


def test_an_item_has_a_limit(archive, simple_archive, monkeypatch):
    monkeypatch.setattr(dspace, "MAX_FILE_BYTES", 10)
    with pytest.raises(CommandError, match="one DSpace item"):
        publish_as_drafted(archive, simple_archive)
