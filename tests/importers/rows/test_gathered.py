"""Correcting a part of a field that a standard's reader gathers changes the gathered field."""

import pytest

from tests.archive import run, run_json

MODS = """<mods xmlns="http://www.loc.gov/mods/v3">
<titleInfo><title>臺彎府志</title><subTitle>臺彎卷</subTitle></titleInfo>
<name type="personal"><namePart>高供乾</namePart>
<role><roleTerm type="text">author</roleTerm></role></name>
<originInfo><dateCreated encoding="w3cdtf">1696</dateCreated></originInfo>
<typeOfResource>text</typeOfResource><subject><topic>方誌</topic><geographic>臺南</geographic></subject>
<identifier>A1</identifier><recordInfo><recordIdentifier>A1</recordIdentifier></recordInfo></mods>"""
MARC = """<record xmlns="http://www.loc.gov/MARC21/slim"><leader>00000nam a2200000 a 4500</leader>
<controlfield tag="001">A1</controlfield>
<datafield tag="245" ind1="1" ind2="0"><subfield code="a">臺灣府志</subfield></datafield>
<datafield tag="650" ind1=" " ind2="7"><subfield code="a">方誌</subfield>
<subfield code="z">臺南</subfield></datafield></record>"""


def published(archive, text):
    path = archive.file("records.xml", text)
    archive.map(run("suggest_mapping", path, "--slug=museum", "--name=館藏", "--institution=館"))
    run("import_records", "museum", path, "--publish")
    return archive.items()["A1"].content


@pytest.mark.parametrize(
    ("text", "field", "old", "new"),
    [
        (MODS, "titleInfo/title", "臺彎府志", "臺灣府志"),
        (MODS, "name/namePart", "高供乾", "高拱乾"),
        (MODS, "originInfo/dateCreated", "1696", "1695"),
        (MODS, "subject/topic", "方誌", "方志"),
        (MARC, "650$a", "方誌", "方志"),
    ],
    ids=["title", "name", "date", "subject", "MARC heading"],
)
def test_the_record_is_as_if_the_file_had_been_corrected(archive, text, field, old, new):
    before = published(archive, text)
    correction = run_json("correct", "museum", "A1", field, new, "--publish")
    corrected = archive.items()["A1"].content
    run("undo_batch", correction["batch"])
    assert archive.items()["A1"].content == before != corrected
    run("import_records", "museum", archive.file("new.xml", text.replace(old, new)), "--publish")
    assert archive.items()["A1"].content == corrected
