"""MARC records, published under their unedited drafts."""

from xml.sax.saxutils import escape

import pytest

from tests.archive import codes, outcomes, run, run_json
from tests.importers.readers.test_envelopes import sru_reply
from tests.importers.standards.marc_records import iso2709, marcxml


def publish(archive, path):
    flags = ("--slug=museum", "--name=館藏", "--institution=示範圖書館")
    archive.map(run("suggest_mapping", path, *flags), "--publish")
    summary = run_json("import_records", archive.slug, path, "--publish")
    assert not codes(summary) & {"unlisted-field", "missing-field", "unknown-code"}
    return summary


def lines_of(content):
    return {(line.label or line.element, line.value) for line in content.lines}


KUBO = {("著者", "吉田一, 1934-"), ("出版者", "法政大学出版局"), ("language", "日文")}


@pytest.mark.parametrize(
    ("name", "count", "key", "title", "year", "lines"),
    [
        ("test_data.utf8.mrc", 29, "2008543486", "久保栄「火山灰地」を読む", 1997, KUBO),
        ("test_data.utf8.marc.xml", 29, "2008543486", "久保栄「火山灰地」を読む", 1997, KUBO),
        (
            "oclc_63111280_export_as_UTF8_from_connexion.mrc",
            1,
            "ocm63111280",
            "日本民俗·信仰·藝能·與中國文化",
            2005,
            {("出版地", "台北市"), ("ISBN", "9867271033"), ("型式", "文字")},
        ),
        (
            "sample_cnmarcxml.xml",
            10,
            "990002180740203961",
            "'94中国发展报告",
            1994,
            {("著者", "叶震"), ("出版者", "中国统计出版社"), ("language", "中文")},
        ),
    ],
)
def test_real_catalogues(archive, shared, name, count, key, title, year, lines):
    assert outcomes(publish(archive, shared / "data" / "marc" / name))["new"] == count
    content = archive.items()[key].content
    assert (content.title, content.years) == (title, (year, year))
    assert lines <= lines_of(content)


def test_marc_21(archive):
    record = marcxml(
        "020   $a9571234567 (平裝) :$cSECRET",
        "100 1 $aMackay, G. L.,$eauthor.",
        "245 10$6880-01$a臺灣六記 :$b回憶錄 /",
        "260   $a[Taipei :$bs.n.,$c1960]",
        "541   $6880-02$aSECRET",
        "590   $aSECRET",
        "650  0$aMissions$zTaiwan.",
        "700 1 $aSECRET,$edonor.$5TW",
        "852   $bSECRET",
        "856 42$3Thumbnail$uhttps://example.org/1.jpg",
        "856 40$uhttps://example.org/1$xSECRET",
        "880 10$6245-01$aTaiwan liu ji :$bhui yi lu /",
        "880   $6541-02$aSECRET",
        "949   $aSECRET",
    )
    publish(archive, archive.file("a.xml", sru_reply(escape(record))))
    (content,) = (item.content for item in archive.items().values())
    assert (content.title, content.years) == ("臺灣六記 : 回憶錄", (1960, 1960))
    assert (content.link, *content.images) == ("https://example.org/1", "https://example.org/1.jpg")
    assert lines_of(content) >= {
        ("羅馬拼音題名", "Taiwan liu ji : hui yi lu"),
        ("著者", "Mackay, G. L."),
        ("出版地", "Taipei"),
        ("出版者", "s.n."),
        ("出版年", "1960"),
        ("ISBN", "9571234567"),
        ("subject", "Missions--Taiwan"),
    }
    assert "SECRET" not in repr(content)


def test_cmarc_in_big5(archive):
    record = iso2709(
        "001 1",
        "100   $a19990101d0088    m  y0chiy09      e",
        "101 0 $achi$aeng",
        "200 1 $a杜詩選$f杜甫著$rDu shi xuan",
        "210   $a臺北市$c示範書局$d民88",
        "606   $2csh$a中國詩$z唐",
        "700  1$s唐$a杜$b甫$4著",
        "702  1$aHawkes$b, David$f1923-2009$4譯",
        "805   $aSECRET$cSECRET",
        encoding="cp950",
    )
    publish(archive, archive.file("a.iso", record))
    content = archive.items()["1"].content
    assert (content.title, content.years) == ("杜詩選", (1999, 1999))
    assert content.values_of("language") == ["中文", "英文"]
    assert lines_of(content) >= {
        ("著者", "（唐）杜甫"),
        ("其他著者", "Hawkes, David (1923-2009)"),
        ("subject", "中國詩--唐"),
    }
    assert "SECRET" not in repr(content)


@pytest.mark.parametrize("numbers", [("", "", ""), ("1", "", "2"), ("0", "0", "0")])
def test_records_that_001_cannot_tell_apart_keep_their_keys(archive, numbers):
    def export(stamp):
        records = [
            iso2709(f"001 {number}", f"005 {stamp}", f"245 10$a{title}", f"949   $a{stamp}")
            for number, title in zip(numbers, "甲乙丙", strict=True)
        ]
        return archive.file("a.mrc", b"".join(records))

    assert outcomes(publish(archive, export("2020"))) == {"new": 3}
    assert outcomes(run_json("import_records", archive.slug, export("2021"))) == {"unchanged": 3}


def test_a_photograph_keeps_its_span_of_years(archive):
    fields = ("008 010101q18801893", "245 10$a大稻埕", "260   $c[between 1880 and 1893]")
    publish(archive, archive.file("a.mrc", iso2709(*fields, leader="00000nkm  2200000   4500")))
    (content,) = (item.content for item in archive.items().values())
    assert (content.years, content.themes) == ((1880, 1893), ("檔案:照片",))


@pytest.mark.parametrize(
    "fields",
    [
        (
            "245 10$a臺灣通史",
            "700 1 $a連橫$eauthor,$edonor.",
            "700 1 $aSECRET,$edonor.",
            "700 1 $aSECRET$e捐贈",
            "710 2 $aSECRET$4fmo",
            "700 1 $6880-01$aSECRET$4dnr",
            "880 1 $6700-01$a王某某某某某某SECRET",
        ),
        ("200 1 $a臺灣通史", "702  1$a連$b橫$4編", "702  1$aSECRET$4捐贈", "712 02$aSECRET$4390"),
    ],
)
def test_donors_and_former_owners_are_private(archive, fields):
    publish(archive, archive.file("a.mrc", iso2709("001 1", *fields)))
    content = archive.items()["1"].content
    assert content.values_of("contributor") == ["連橫"]
    assert "SECRET" not in repr(content)
