"""Titles, names and terms come out of each standard as they were catalogued."""

import pytest

from importers.readers import ReadOptions, open_source
from tests.importers.standards.marc_records import iso2709, marcxml
from tests.importers.standards.publishing import publish_as_drafted, text_of

MARC_AS_TEXT = r"""=LDR  00000nam a2200000 a 4500
=001  m1
=008  200101s1935\\\\ch\\\\\\\\\\\\\\\\\\chi\d
=245  00$a茶業調查 /$c示範會編.
=260  \\$a臺北 :$b示範社

=LDR  00000nam a2200000 a 4500
=001  m2
=245  00$aCaf{acute}e, th{eacute} et T{macr}oky{macr}o {lcub}1{rcub}
=500  \\$aSold for {dollar}5
in {Taipei}.
"""


def published(archive, text, name="records"):
    return publish_as_drafted(archive, archive.file(name, text))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp950"])
@pytest.mark.parametrize(("name", "line_end"), [("books.mrk", "\n"), ("books.txt", "\r\n")])
def test_marc_as_text(archive, encoding, name, line_end):
    records = published(archive, MARC_AS_TEXT.replace("\n", line_end).encode(encoding), name)
    assert archive.titles() == {"m1": "茶業調查", "m2": "Café, thé et Tōkyō {1}"}
    assert (records["m1"].years, records["m1"].values_of("language")) == ((1935, 1935), ["中文"])
    assert records["m2"].values_of("description") == ["Sold for $5 in {Taipei}."]


def test_a_damaged_record_in_marc_as_text_spoils_no_other(archive):
    path = archive.file("a.mrk", MARC_AS_TEXT.replace("=500", "=5"))
    with open_source(path, path.name, ReadOptions()) as source:
        first, second = source.rows
    assert (dict(first.cells).get("001"), first.problem) == ("m1", "")
    assert "line 7" in second.problem


@pytest.mark.parametrize(
    ("written", "shown"),
    [
        ("<<Les>> ports", "Les ports"),
        ("<<L'>>île", "L'île"),
        ("¬Die¬ Insel", "Die Insel"),
        ("<<紅樓夢>>研究", "<<紅樓夢>>研究"),
    ],
)
def test_marks_for_sorting_go(archive, written, shown):
    assert published(archive, marcxml("001 1", f"245 00$a{written}"))["1"].title == shown


@pytest.mark.parametrize(
    ("fields", "creator"),
    [
        (
            ("245 10$a甲", "100 1 $a王甲,$ecomposer,$edonor.", "700 1 $a秘密$eowner,$esigner"),
            "王甲",
        ),
        (("245 10$a甲", "100 1 $a王甲$4ill$4fmo", "700 1 $a秘密$4dnr"), "王甲"),
        (("245 10$a甲", "111 2 $a研討會$e藏學組", "711 2 $a秘密$jdonor"), "研討會 藏學組"),
        (("200 1 $a甲", "710 12$a研討會$e西藏拉薩", "702  1$a秘密$4捐贈"), "研討會 西藏拉薩"),
    ],
)
def test_a_maker_stays_and_a_mere_owner_does_not(archive, fields, creator):
    record = published(archive, iso2709("001 1", *fields))["1"]
    assert record.values_of("creator") == [creator]
    assert "秘密" not in text_of(record)


def test_a_mods_illustrator_who_is_the_donor_stays(archive):
    roles = "".join(
        f"<role><roleTerm>{each}</roleTerm></role>" for each in ("illustrator", "donor")
    )
    mods = f"""<mods><titleInfo><title>甲</title></titleInfo><identifier>1</identifier>
    <name><namePart>王甲</namePart>{roles}</name></mods>"""
    assert published(archive, mods)["1"].values_of("contributor") == ["王甲"]


def test_a_cmarc_link_shows_only_its_title(archive):
    link = "461  0$1001123$12001 $a金石叢刊$1700 1$a羅$b振玉"
    record = published(archive, iso2709("001 1", "200 1 $a拓片", link))["1"]
    assert record.values_of("relation") == ["金石叢刊"]


def test_slides_are_no_film(archive):
    slides = iso2709("001 1", "245 10$a甲", "300   $a20 slides", leader="00000ngm  2200000   4500")
    assert published(archive, slides)["1"].values_of("type") == ["靜態圖像"]


def test_han_characters_beyond_the_basic_plane_in_marc_8(archive):
    record = iso2709("001 1", b'245 00\x1fa\x1b$1!uY"*4"39\x1b(B')
    assert published(archive, record)["1"].title == "𡋄𢔛𢱍"


def test_any_dspace_field_loses_its_authority_keys(archive):
    rows = "id,dc.title,dc.publisher,dc.coverage.spatial\n"
    rows += "1,std::vector,Sinica::ou7::600,Tainan::1668355::600||||Taipei||\n"
    record = published(archive, rows, "a.csv")["1"]
    assert (record.title, record.values_of("publisher")) == ("std::vector", ["Sinica"])
    assert record.values_of("coverage") == ["Tainan", "Taipei"]


def lido_event(concept, actor, year):
    return f"""<eventSet><event><eventType>
    <conceptID>http://terminology.lido-schema.org/{concept}</conceptID></eventType>
    <eventActor><displayActorInRole>{actor}</displayActorInRole></eventActor>
    <eventDate><displayDate>{year}</displayDate></eventDate></event></eventSet>"""


@pytest.mark.parametrize(
    "events",
    [
        *(lido_event(f"lido{each:05}", "王甲", 1931) for each in (1127, 25, 31, 486, 1089, 1096)),
        lido_event("lido00007", "王甲", 1931) + lido_event("lido01127", "館員", 2019),
    ],
    ids=range(7),
)
def test_lido_s_events_of_making(archive, events):
    lido = f"""<lido><lidoRecID>1</lidoRecID><descriptiveMetadata><objectIdentificationWrap>
    <titleWrap><titleSet><appellationValue>甲</appellationValue></titleSet></titleWrap>
    </objectIdentificationWrap><eventWrap>{events}</eventWrap></descriptiveMetadata></lido>"""
    record = published(archive, lido)["1"]
    assert (record.values_of("creator"), record.years) == (["王甲"], (1931, 1931))
