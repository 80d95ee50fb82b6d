"""A mapping that was written for a standard's files as plain XML or `oai_dc` reads them so."""

import pytest

from importers.readers import ReadOptions, open_source
from tests.importers.standards.publishing import in_oai, in_sru
from tests.importers.standards.test_dublin_core_and_dspace import QUALIFIED, values_as
from tests.importers.standards.test_ead import AID, component
from tests.importers.standards.test_mods_and_lido import LIDO, MODS

FINDING_AID = AID.format(component("甲,") + component("乙"))
TITLES = [["茶園", "tea garden :"]]


@pytest.mark.parametrize(
    ("text", "options", "field", "values"),
    [
        (MODS, {}, "titleInfo/title", TITLES),
        (in_oai(MODS), {}, "titleInfo/title", TITLES),
        (in_sru(MODS, MODS), {"record": "record"}, "recordData/mods/titleInfo/title", TITLES * 2),
        (f"<lidoWrap>{LIDO * 2}</lidoWrap>", {}, "lidoRecID", [["L1"]] * 2),
        (FINDING_AID, {"record": "c"}, "did/unittitle", [["甲,"], ["乙"]]),
        (FINDING_AID, {"record": "ead"}, "archdesc/dsc/c/did/unittitle", [["甲,", "乙"]]),
        (in_oai(FINDING_AID), {}, "eadheader/eadid", [["T1"]]),
        (in_oai(QUALIFIED.format("dc")), {"passthrough": True}, "spatial", [["臺北; 新竹"]]),
        (in_oai(QUALIFIED.format("qualifieddc")), {}, "spatial", [["臺北; 新竹"]]),
        (
            f"<dublin_core>{values_as('dcvalue')}</dublin_core>",
            {"record": "dublin_core"},
            "dcvalue",
            [["採茶", "王甲", "1930", "2019-01-01", "秘密"]],
        ),
    ],
    ids=range(10),
)
def test_its_fields_give_the_same_rows(tmp_path, text, options, field, values):
    (path := tmp_path / "dublin_core.xml").write_text(text)
    with open_source(path, path.name, ReadOptions(known_fields=(field,), **options)) as source:
        found = [[value for name, value in row.cells if name == field] for row in source.rows]
    assert found == values
