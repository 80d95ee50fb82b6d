import csv
import io
import json
import subprocess
import zipfile

import openpyxl
import pytest
from django.core.management import CommandError, call_command
from lxml import etree
from PIL import Image
from python_calamine import CalamineWorkbook

from catalog.formats.dacatalog import as_big5
from catalog.formats.exports import EXPORTS
from catalog.models import Record
from catalog.records.items import stream_items
from importers.projects.bundled import bundled_slugs, sample_records
from tests.archive import MAPPING, PASSTHROUGH, row, run

AWKWARD = ["=1+1", "@SUM(A1)", "<r>&</r>", "甲\x03乙\ufffe", "恒•裏𠮷]]>", "一\n二\t三", "000417"]
AS_STORED = [text.replace("\x03", "").replace("\ufffe", "") for text in AWKWARD]


@pytest.fixture
def export(archive, tmp_path):
    def export(name, *flags, slug="museum"):
        path = tmp_path / f"export.{EXPORTS[name].suffix}"
        run("export_records", slug, "--format", name, "--output", path, *flags)
        return path

    return export


@pytest.fixture
def awkward(archive):
    archive.publish([row(f"A{n}", title, store="私密") for n, title in enumerate(AWKWARD)])


def essentials(slug):
    items = stream_items(Record.objects.filter(project__slug=slug))
    return {
        i.key: (i.content.lines, i.content.link, i.content.images, i.content.themes) for i in items
    }


def imported_again(archive, path):
    archive.map(PASSTHROUGH.replace('"museum"', '"copy"'))
    run("import_records", "copy", path, "--publish", "--strict")
    return essentials("copy")


@pytest.mark.parametrize("slug", bundled_slugs())
def test_the_five_projects_come_back_from_big5_dacatalog(archive, export, shared, slug):
    run("load_mapping", slug)
    sources = [p for p in (shared / "conformance" / slug).iterdir() if p.name != "expected.json"]
    for paths in ([sample_records(slug)], sources):
        run("import_records", slug, *paths, "--publish")
    packed = export("dacatalog", "--encoding", "big5", "--strict", slug=slug)
    assert imported_again(archive, packed) == essentials(slug) != {}


@pytest.mark.parametrize("encoding", ["utf-8", "big5"])
def test_awkward_text_and_images_come_back_from_dacatalog(archive, export, encoding):
    archive.map(MAPPING.replace("[record]", '[record]\nimage = "{編號}.png"'))
    Image.new("RGB", (9, 9)).save(archive.folder / "A0.png")
    archive.publish([row(f"A{n}", title) for n, title in enumerate(AWKWARD)])
    assert archive.items()["A0"].content.images
    packed = export("dacatalog", "--encoding", encoding)
    assert imported_again(archive, packed) == essentials("museum")


@pytest.mark.needs("xmllint")
def test_another_parser_reads_every_character_of_our_big5():
    text = "".join(map(chr, [*range(0xA0, 0xD800), *range(0xE000, 0xFFFE), 0x20BB7]))
    written = as_big5(f'<?xml version="1.0" encoding="Big5"?><a>{text}</a>')
    command = ["xmllint", "--nonet", "--encode", "UTF-8", "-"]
    read = subprocess.run(command, input=written, capture_output=True, check=True).stdout
    assert etree.fromstring(read).text == text
    assert "臺灣".encode("big5") == as_big5("臺灣")


def test_a_record_that_the_validator_would_reject_is_listed(archive, export, tmp_path):
    archive.map(MAPPING.replace("器物:{類別}", "器物:{說明}"))
    archive.publish([row("A1", note="玉器"), row("A2")])
    options = {"format": "dacatalog", "output": tmp_path / "a.zip", "stderr": io.StringIO()}
    call_command("export_records", "museum", **options)
    assert "A2: It has no theme" in options["stderr"].getvalue()
    assert len(zipfile.ZipFile(tmp_path / "a.zip").namelist()) == 1
    with pytest.raises(CommandError, match="--strict"):
        export("dacatalog", "--strict")
    assert not (tmp_path / "export.zip").exists()


def test_a_dacatalog_zip_is_refused_beyond_its_limit(archive, export, tmp_path, monkeypatch):
    archive.map(MAPPING.replace("[record]", '[record]\nimage = "shared.png"'))
    Image.new("RGB", (9, 9)).save(archive.folder / "shared.png")
    archive.publish([row("A1"), row("A2")])
    monkeypatch.setattr("catalog.formats.exports.MAX_ZIPPED_FILES", 2)
    with pytest.raises(CommandError, match="at most 2 records and files"):
        export("dacatalog")
    assert not (tmp_path / "export.zip").exists()
    monkeypatch.setattr("catalog.formats.exports.MAX_ZIPPED_FILES", 3)
    assert len(zipfile.ZipFile(export("dacatalog")).namelist()) == 3


def test_a_public_records_permalink_stands_in_for_its_link(archive, export, settings):
    def links(*flags):
        packed = zipfile.ZipFile(export("dacatalog", *flags))
        records = (etree.fromstring(packed.read(name)) for name in packed.namelist())
        return [each.findtext(".//Hyperlink") for each in records]

    settings.BASE_URL = "https://catalog.example.org"
    archive.map(MAPPING.replace("https://example.org/{編號}", "{說明}"))
    rows = [row("A1", note="https://example.org/1"), row("A2")]
    archive.publish(rows)
    expected = ["https://example.org/1", settings.BASE_URL + archive.items()["A2"].path]
    assert links() == expected
    assert links("--batch", archive.stage([*rows, row("A3")])["batch"]) == expected


@pytest.mark.parametrize("name", EXPORTS)
def test_an_export_of_no_records_is_refused(archive, export, tmp_path, name):
    with pytest.raises(CommandError, match="has no published records"):
        export(name)
    with pytest.raises(CommandError, match="would publish no record"):
        export(name, "--batch", archive.stage([row("A1", title="")])["batch"])
    assert not list(tmp_path.glob("export.*"))


def test_an_export_that_leaves_out_every_record_is_refused(archive, export):
    archive.map(MAPPING.replace("器物:{類別}", "器物:{說明}"))
    archive.publish([row("A1"), row("A2")])
    with pytest.raises(CommandError, match=r"every record is left out\. A2: It has no theme"):
        export("dacatalog")


def test_oai_dc_is_valid_and_has_labels_in_the_text(awkward, export, shared):
    document = etree.parse(export("oai_dc"))
    etree.XMLSchema(file=shared / "data/oai-schemas/all.xsd").assertValid(document)
    assert [each.text for each in document.iter("{*}title")] == AS_STORED
    assert document.findtext(".//{*}type") == "型式：實體物件"


def test_xlsx_holds_text_and_no_formula(awkward, export):
    path = export("xlsx")
    header, *rows = CalamineWorkbook.from_path(path).get_sheet_by_index(0).to_python()
    assert [each[header.index("title")] for each in rows] == AS_STORED
    cells = [cell for cells in openpyxl.load_workbook(path).active for cell in cells]
    assert "f" not in {cell.data_type for cell in cells}


def test_a_value_too_long_for_a_cell_goes_on_beside_the_table(archive, export):
    archive.publish([row("A1", note="鼎" * 70_000)])
    table = CalamineWorkbook.from_path(export("xlsx")).get_sheet_by_index(0).to_python()
    assert str(table).count("鼎") == 70_000


def test_csv_opens_in_excel_as_text(awkward, export):
    raw = export("csv").read_bytes()
    assert raw.startswith(b"\xef\xbb\xbf")
    titles = [each["title"] for each in csv.DictReader(io.StringIO(raw.decode("utf-8-sig")))]
    assert titles == ["'=1+1", "'@SUM(A1)", *AS_STORED[2:]]


def test_jsonl_is_the_apis_record_and_has_no_private_field(awkward, export, client):
    text = export("jsonl").read_text()
    for record in map(json.loads, text.splitlines()):
        assert (
            client.get(f"/api/records/{record['number']}", HTTP_HOST="127.0.0.1:8000").json()
            == record
        )
    assert "私密" not in text


def test_visitors_download_their_results_up_to_the_limit(awkward, client, monkeypatch):
    monkeypatch.setattr("catalog.pages.results.MAX_DOWNLOAD", 3)
    assert len(client.get("/search/download.jsonl").getvalue().splitlines()) == 3
    assert client.get("/search/download.csv?q=000417").getvalue().count(b"\r\n") == 2
