"""An internal part of a gathered field shows nowhere, nor a private value in the report."""

import re
import zipfile

import pytest
from django.core.management import CommandError

from catalog.models import Project
from importers.models import MappingRevision
from tests.archive import HEADER, MAPPING, outcomes, row, run, run_json
from tests.importers.batches.test_privacy import PRICE, all_that_is_public, hiding, xml
from tests.importers.standards.marc_records import marcxml

SECRET = "王密甲"
MODS = f"""<mods xmlns="http://www.loc.gov/mods/v3">
<titleInfo><title>茶行帳簿</title></titleInfo><typeOfResource>text</typeOfResource>
<name type="personal"><namePart>李乙</namePart><namePart type="termsOfAddress">{SECRET}</namePart>
<role><roleTerm type="text">creator</roleTerm></role></name>
<subject><topic>茶業</topic></subject>
<recordInfo><recordIdentifier>A1</recordIdentifier></recordInfo></mods>"""
MARC = marcxml("001 A1", "245 10$a茶行帳簿", f"650  7$a茶業$x{SECRET}$z臺北")
CASES = {
    "a part by its type": (MODS, 'name/namePart[@type="termsOfAddress"]'),
    "every namePart": (MODS, "name/namePart"),
    "a subdivision": (MARC, "650$x"),
}


def draft_for(archive, text):
    path = archive.file("a.xml", text)
    return path, run("suggest_mapping", path, "--slug=museum", "--institution=館")


def listing_as_internal(field, mapping):
    """Takes out whatever table names the field, as a person would."""
    named = re.compile(rf"(?m)^field = .{re.escape(field)}.$")
    tables = [each for each in re.split(r"(?m)^(?=\[\[)", mapping) if not named.search(each)]
    return hiding(field.replace('"', '\\"'), "".join(tables) + "\n")


@pytest.mark.parametrize(("text", "part"), CASES.values(), ids=CASES)
def test_an_internal_part_is_cut_from_the_field_that_gathers_it(archive, client, text, part):
    path, draft = draft_for(archive, text)
    archive.map(draft)
    run("import_records", "museum", path, "--publish")
    assert SECRET in all_that_is_public(archive, client)
    batch = archive.map(listing_as_internal(part, draft), "--publish")["batch"]
    assert SECRET not in all_that_is_public(archive, client)
    assert "茶業" in archive.values("subject")["A1"][0]
    with pytest.raises(CommandError, match="made private"):
        run("undo_batch", batch)


def test_the_rest_of_a_heading_keeps_its_form(archive):
    path, draft = draft_for(archive, MARC)
    archive.map(listing_as_internal("650$x", draft))
    run("import_records", "museum", path, "--publish")
    assert archive.values("subject") == {"A1": ["茶業--臺北"]}


@pytest.mark.parametrize(("text", "part"), CASES.values(), ids=CASES)
def test_migrate_cuts_it_from_what_is_public_or_waiting(archive, client, text, part):
    path, draft = draft_for(archive, text)
    archive.map(draft)
    run("import_records", "museum", path, "--publish")
    second = archive.publish(text.replace("帳簿", "帳冊"))["batch"]
    waiting = archive.stage(text.replace("A1", "A2"))["batch"]
    MappingRevision.objects.update(text=listing_as_internal(part, draft))
    Project.objects.update(needs_upgrade=True)
    run("migrate")
    assert SECRET not in all_that_is_public(archive, client)
    assert outcomes(run_json("publish_batch", waiting)) == {"new": 1}
    run("undo_batch", second)
    assert archive.titles() == {"A1": "茶行帳簿", "A2": "茶行帳簿"}
    assert SECRET not in all_that_is_public(archive, client)
    run("verify")


def report(archive, *flags, ending="html"):
    path = archive.folder / f"report.{ending}"
    run("mapping_report", "museum", "--output", path, *flags)
    return (
        path.read_text()
        if ending == "html"
        else zipfile.ZipFile(path).read("word/document.xml").decode()
    )


@pytest.mark.parametrize("ending", ["html", "docx"])
@pytest.mark.parametrize("is_published", [True, False])
def test_the_report_masks_internal_and_unlisted_fields(archive, ending, is_published):
    archive.map(f'{MAPPING}[[unmapped]]\nfield = "解析度"\nreason = "advanced"\n')
    rows = [(*row("A1", store="三號庫"), SECRET, "600dpi")]
    archive.stage(rows, *["--publish"][:is_published], header=(*HEADER, "捐贈者", "解析度"))
    masked, whole = report(archive, ending=ending), report(archive, "--show-private", ending=ending)
    for value, is_shown in {"三號庫": False, SECRET: False, "600dpi": True, "玉璧": True}.items():
        assert (value in masked, value in whole) == (is_shown, True), value


@pytest.mark.parametrize(
    ("mapping", "text"),
    [
        (hiding("說明/內部註"), xml(f"小壺<內部註>{PRICE}</內部註>")),
        (
            MAPPING.replace('field = "說明"', 'field = "說明"\nextract = "^小壺"'),
            xml(f"小壺{PRICE}"),
        ),
        (
            MAPPING.replace('"說明"', '"說明"\nonly_if = { field = "題名", is = ["杯"] }'),
            xml(PRICE),
        ),
        (
            MAPPING.replace("[record]", '[record]\nonly_if = { field = "說明", filled = false }'),
            xml(PRICE),
        ),
        (
            MAPPING.replace('field = "說明"', 'field = "說明/名"'),
            f'編號,題名,類別,說明\nA1,壺,陶,"{{""名"": ""小壺"", ""價"": ""{PRICE}""}}"\n',
        ),
    ],
    ids=["running text", "extract", "only_if", "excluded", "within a cell"],
)
def test_the_report_masks_what_the_mapping_keeps_back_of_a_field(archive, mapping, text):
    archive.map(mapping)
    archive.stage(text)
    assert "後設資料對照報告" in (html := report(archive))
    assert PRICE not in html
