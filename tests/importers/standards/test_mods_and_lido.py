import pytest

from tests.importers.standards.publishing import (
    WRAPPINGS,
    deliver,
    publish_as_drafted,
    text_of,
)

MODS = """<mods xmlns="http://www.loc.gov/mods/v3">
<titleInfo type="translated"><title>茶園</title></titleInfo>
<titleInfo><nonSort>The</nonSort><title>tea garden :</title><subTitle>a view</subTitle></titleInfo>
<name><namePart type="given">甲</namePart><namePart type="family">王</namePart>
<role><roleTerm type="code">pht</roleTerm></role></name>
<name><namePart>李乙</namePart><role><roleTerm>Editor</roleTerm></role></name>
<name><namePart>秘密捐贈者</namePart><role><roleTerm>Donor</roleTerm></role></name>
<typeOfResource>still image</typeOfResource>
<originInfo><dateCreated point="start" encoding="w3cdtf">1930</dateCreated>
<dateCreated point="end" encoding="w3cdtf">1935</dateCreated><dateCaptured>2019</dateCaptured>
</originInfo><originInfo eventType="digitization"><dateIssued>2019</dateIssued></originInfo>
<abstract shareable="no">秘密摘要</abstract><abstract>採茶</abstract>
<note type="acquisition">秘密來源</note><identifier invalid="yes">秘密舊號</identifier>
<subject><name><namePart>陳丙</namePart></name><geographic>臺北</geographic></subject>
<relatedItem type="host"><titleInfo><title>寫真帖</title></titleInfo>
<name><namePart>秘密他人</namePart></name></relatedItem>
<location><url access="preview">https://example.org/thumb/1</url>
<url usage="primary">https://example.org/1</url><shelfLocator>秘密架位</shelfLocator>
<physicalLocation type="box">秘密箱號</physicalLocation></location>
</mods>"""
LIDO = """<lido xmlns="http://www.lido-schema.org"><lidoRecID>L1</lidoRecID><descriptiveMetadata>
<objectClassificationWrap><objectWorkTypeWrap><objectWorkType><term xml:lang="en">mirror</term>
<term xml:lang="zh-TW">銅鏡</term></objectWorkType></objectWorkTypeWrap></objectClassificationWrap>
<objectIdentificationWrap><titleWrap><titleSet>
<appellationValue pref="alternate">古鏡</appellationValue>
<appellationValue pref="preferred">蟠螭紋鏡</appellationValue></titleSet></titleWrap>
<objectDescriptionWrap><objectDescriptionSet type="provenance">
<descriptiveNoteValue>秘密來源</descriptiveNoteValue></objectDescriptionSet></objectDescriptionWrap>
</objectIdentificationWrap><eventWrap>
<eventSet><event><eventType><term>Acquisition</term></eventType>
<eventActor><displayActorInRole>秘密捐贈者</displayActorInRole></eventActor>
<eventDate><displayDate>2005</displayDate></eventDate></event></eventSet>
<eventSet><event><eventType><conceptID>http://terminology.lido-schema.org/lido00007</conceptID>
</eventType><eventActor><actorInRole><actor><nameActorSet><appellationValue>尚方</appellationValue>
</nameActorSet></actor><roleActor><term>作坊</term></roleActor></actorInRole></eventActor>
<eventDate><date><earliestDate>-0205</earliestDate><latestDate>0008</latestDate></date></eventDate>
<eventPlace><place><namePlaceSet><appellationValue>長安</appellationValue></namePlaceSet>
<placeClassification><term>城</term></placeClassification></place></eventPlace>
</event></eventSet></eventWrap></descriptiveMetadata><administrativeMetadata><resourceWrap>
<resourceSet><resourceRepresentation type="masterfile"><linkResource>1.jpg</linkResource>
</resourceRepresentation><resourceRepresentation type="image_thumb">
<linkResource>https://example.org/1.jpg</linkResource></resourceRepresentation></resourceSet>
</resourceWrap></administrativeMetadata></lido>"""


@pytest.mark.parametrize("wrap", WRAPPINGS.values(), ids=WRAPPINGS)
def test_mods(archive, wrap):
    (record,) = publish_as_drafted(archive, archive.file("a.xml", wrap(MODS))).values()
    assert record.values_of("title") == ["The tea garden: a view", "茶園"]
    assert (record.values_of("creator"), record.values_of("contributor")) == (["王甲"], ["李乙"])
    assert (record.values_of("date"), record.years) == (["1930 – 1935"], (1930, 1935))
    assert (record.values_of("subject"), record.values_of("coverage")) == (["陳丙"], ["臺北"])
    assert (record.values_of("description"), record.values_of("relation")) == (["採茶"], ["寫真帖"])
    assert (record.link, record.images) == (
        "https://example.org/1",
        ("https://example.org/thumb/1",),
    )
    assert record.values_of("type") == ["靜態圖像"]
    assert "秘密" not in text_of(record)


def test_mods_without_identifiers_keeps_its_keys_when_a_note_is_edited(archive):
    def collection(titles, note):
        record = "<mods><titleInfo><title>{}</title></titleInfo><note>{}</note></mods>"
        records = "".join(record.format(title, note) for title in titles)
        return archive.file("a.xml", f"<modsCollection>{records}</modsCollection>")

    publish_as_drafted(archive, collection("甲乙", "舊"))
    summary = deliver(archive, collection("丙乙甲", "新"))
    assert (summary["new"], summary["changed"]) == (1, 2)


@pytest.mark.parametrize("wrap", WRAPPINGS.values(), ids=WRAPPINGS)
def test_lido(archive, wrap):
    (record,) = publish_as_drafted(archive, archive.file("a.xml", wrap(LIDO))).values()
    assert record.values_of("title") == ["蟠螭紋鏡", "古鏡"]
    assert (record.values_of("creator"), record.years) == (["尚方"], (-206, 8))
    assert (record.themes, record.values_of("coverage")) == (("器物:銅器:銅鏡",), ["長安"])
    assert record.images == ("https://example.org/1.jpg",)
    assert "秘密" not in text_of(record)
