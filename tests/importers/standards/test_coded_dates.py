"""A coded date means what its own standard says."""

import pytest

from catalog.derived.years.chronology import PRESENT
from tests.importers.standards.marc_records import iso2709
from tests.importers.standards.publishing import publish_as_drafted

MARC_21 = {
    "d18981944": (1898, 1944),
    "m19571972": (1957, 1972),
    "c19519999": (1951, PRESENT),
    "u1951uuuu": (1951, PRESENT),
    "d19uu1985": (1900, 1985),
    "d1898194u": (1898, 1949),
    "i18501895": (1850, 1895),
    "q18501895": (1850, 1895),
    "s193u    ": (1930, 1939),
    # The second is a month and day, the original's year, or that of the copyright.
    "e19311225": (1931, 1931),
    "r19751901": (1975, 1975),
    "t19992000": (1999, 1999),
    # These leave it to the imprint.
    "nuuuuuuuu": (1996, 1996),
    "s0085    ": (1996, 1996),
}
CMARC = {
    "a19519999": (1951, PRESENT),
    "b18981944": (1898, 1944),
    "c1951    ": (1951, PRESENT),
    "d1930    ": (1930, 1930),
    "d193     ": (1930, 1939),
    "e19751901": (1975, 1975),
    "f18501895": (1850, 1895),
    "g19571972": (1957, 1972),
    "j19311225": (1931, 1931),
    "d0085    ": (1996, 1996),
}
MODS = {
    '<dateCreated encoding="edtf">1895/1945</dateCreated>': (1895, 1945),
    '<dateCreated encoding="edtf">193X</dateCreated>': (1930, 1939),
    '<dateCreated encoding="edtf">[1901..1903]</dateCreated>': (1901, 1903),
    '<dateCreated encoding="edtf">1951-05~/..</dateCreated>': (1951, PRESENT),
    '<dateCreated encoding="edtf">1951/open</dateCreated>': (1951, PRESENT),
    '<dateCreated encoding="edtf">1XXX</dateCreated>': None,
    '<dateCreated encoding="iso8601">960/1279</dateCreated>': (960, 1279),
    '<dateCreated encoding="iso8601">-10000</dateCreated>': None,
    '<dateCreated encoding="iso8601">-0220</dateCreated>': (-221, -221),
    '<dateCreated encoding="iso8601">19310512</dateCreated>': (1931, 1931),
    '<dateCreated encoding="w3cdtf">1931/05/12</dateCreated>': (1931, 1931),
    '<dateIssued encoding="marc" point="start">19uu</dateIssued>'
    '<dateIssued encoding="marc" point="end">1985</dateIssued>': (1900, 1985),
    '<dateCreated encoding="w3cdtf">2012</dateCreated>'
    '<dateIssued encoding="w3cdtf" keyDate="yes">1935</dateIssued>': (1935, 1935),
    '<dateCreated>2012</dateCreated><dateIssued keyDate="yes" point="start">1935</dateIssued>'
    '<dateIssued point="end">1937</dateIssued>': (1935, 1937),
}
EAD = {
    '<unitdate datechar="creation" normal="1931/1931">1931</unitdate>'
    '<unitdate datechar="digitized" normal="2019/2019">2019</unitdate>': (1931, 1931),
    '<unitdate>1931</unitdate><unitdate label="數位化日期">2019</unitdate>': (1931, 1931),
    '<unitdate era="bce" normal="-0216">217 BCE</unitdate>': (-217, -217),
    '<unitdate era="bce" normal="0217/0210">秦</unitdate>': (-217, -210),
}


def years_by_key(archive, text):
    records = publish_as_drafted(archive, archive.file("records", text))
    return [records[key].years for key in sorted(records) if key != "T"]


def test_marc_21(archive):
    records = (
        iso2709(f"001 {n:02}", f"008 200101{code}ch ", "245 10$a甲", "260   $c民國85年")
        for n, code in enumerate(MARC_21)
    )
    assert years_by_key(archive, b"".join(records)) == list(MARC_21.values())


def test_cmarc(archive):
    records = (
        iso2709(f"001 {n:02}", f"100   $a20140713{code}m  y0chi", "200 1 $a甲", "210   $d民國85年")
        for n, code in enumerate(CMARC)
    )
    assert years_by_key(archive, b"".join(records)) == list(CMARC.values())


def test_mods(archive):
    records = "".join(
        f"<mods><titleInfo><title>甲</title></titleInfo><identifier>{n:02}</identifier>"
        f"<originInfo>{dates}</originInfo></mods>"
        for n, dates in enumerate(MODS)
    )
    text = f"<modsCollection>{records}</modsCollection>"
    assert years_by_key(archive, text) == list(MODS.values())


def finding_aid(dates):
    components = "".join(
        f'<c id="{n}"><did><unittitle>信</unittitle>{each}</did></c>'
        for n, each in enumerate(dates)
    )
    return (
        "<ead><eadheader><eadid>T</eadid></eadheader><archdesc><did><unittitle>文書</unittitle></did>"
        f"<dsc>{components}</dsc></archdesc></ead>"
    )


def test_ead(archive):
    assert years_by_key(archive, finding_aid(EAD)) == list(EAD.values())
    assert archive.values("date")["T/0"] == ["1931"]


@pytest.mark.parametrize(
    "dates",
    [
        '<unitdate normal="1901/1902">1901-1902</unitdate><unitdate normal="1960">1960</unitdate>',
        '<unitdate normal="{1901..1902,1960}">信</unitdate>',
        '<unitdatestructured><dateset><daterange><fromdate standarddate="1901"/>'
        '<todate standarddate="1902"/></daterange><datesingle standarddate="1960"/></dateset>'
        "</unitdatestructured>",
    ],
)
def test_the_years_between_two_dates_find_nothing(archive, client, dates):
    publish_as_drafted(archive, archive.file("a.xml", finding_aid([dates])))
    found = (
        len(client.get("/api/records", {"year_from": year, "year_to": year + 9}).json()["results"])
        for year in (1900, 1930, 1960)
    )
    assert list(found) == [1, 0, 1]
