"""The sheet of corrections, and the corrected source that imports again."""

import io
from datetime import UTC, datetime

import openpyxl
import pytest
from django.core.management import CommandError, call_command
from PIL import Image

from catalog.models import Project
from importers import batches
from importers.batches.corrections import add_record, correct
from importers.models import Batch, Role
from importers.readers import limits
from tests.archive import HEADER, MAPPING, csv_text, outcomes, row, run, run_json
from tests.workbench.screens import PROJECT, Screen
from workbench import exports

AWKWARD = ["=1+1", '="x"', "-5", "007", "<r>a</r>", "甲\n乙", '說,"明"', "𠀀"]
PAIRED = f"""{MAPPING}
[[rule]]
element = "creator"
template = "{{作者}}（{{角色}}）"
"""


def cells(content):
    sheet = openpyxl.load_workbook(io.BytesIO(content)).active
    assert not any(cell.data_type == "f" for line in sheet.rows for cell in line)
    return list(sheet.values)


def exported(archive, name="source"):
    path = archive.folder / ("again.csv" if name == "source-csv" else "again.xlsx")
    run("export_records", "museum", "--format", name, "--output", path)
    return path


def again(archive, name):
    return outcomes(run_json("import_records", "museum", exported(archive, name), "--complete"))


def fix(key, changes, author="mei"):
    batches.publish(correct(Project.objects.get(), key, changes, author=author))


@pytest.mark.parametrize("name", ["source", "source-csv"])
def test_the_source_imports_again_to_the_same_records(archive, name):
    archive.map(PAIRED, "--publish")
    header = (*HEADER, "作者", "角色", "作者", "角色", "=空")
    rows = [(*row(f"0{n}", note=text), "甲", "", "乙", "繪", "") for n, text in enumerate(AWKWARD)]
    rows[1] = (*row("01", note='="=""x"""'), *rows[1][5:])
    archive.publish([*rows, (*row("gone"), *[""] * 5)], header=header)
    archive.publish(rows, "--complete", header=header)
    fix("00", {"題名": ["玉琮"], "類別": ["玉器", "禮器"]})
    fix("02", {"作者": ["", "丙"]})
    added = {"編號": ["N1"], "題名": ["新"], "類別": ["陶"]}
    batches.publish(add_record(Project.objects.get(), added))
    assert again(archive, name) == {"unchanged": len(rows) + 1}
    if name == "source":
        head, first, *_rest = cells(exported(archive).read_bytes())
        assert head[:6] == ("編號", "題名", "類別", "類別", "說明", "庫房")
        assert head[6:] == ("作者", "作者", "角色", "角色", "=空")
        assert first == ("00", "玉琮", "玉器", "禮器", "=1+1", "B2", "甲", "乙", None, "繪", None)
    else:
        assert '"=""=1+1"""' in exported(archive, name).read_text()


@pytest.mark.parametrize("name", ["source", "source-csv"])
@pytest.mark.parametrize(
    ("options", "text"),
    [
        ('skip_rows = 2\nsheet = "藏品"', "清冊\n二〇二六\n" + csv_text([row("A1")])),
        ('columns = ["題名", "庫房", "編號", "類別"]\ndelimiter = ";"', "玉璧;;A1;玉器\n"),
    ],
)
def test_the_mappings_reading_options_still_fit(archive, name, options, text):
    archive.map(f"{MAPPING}\n[file]\n{options}\n", "--publish")
    archive.publish(text)
    assert again(archive, name) == {"unchanged": 1}


def test_pictures_added_by_hand_stay_out_of_the_sheet_and_on_their_record(archive):
    archive.publish([row("A1")])
    Image.new("RGB", (8, 8)).save(picture := archive.folder / "1.png")
    added = {"編號": ["N1"], "題名": ["新"], "類別": ["陶"]}
    batches.publish(add_record(Project.objects.get(), added, pictures=[picture]))
    assert cells(exported(archive).read_bytes())[0] == HEADER
    assert again(archive, "source") == {"unchanged": 2}


def test_group_headings_and_links_survive(archive):
    rules = '[[rule]]\nelement = "creator"\nfield = "作者/名稱"\n'
    rules += '[[rule]]\nelement = "relation"\nfield = "題名/@href"\n'
    archive.map(MAPPING + rules, "--publish")
    book = openpyxl.Workbook()
    book.active.append([None, None, None, "作者", None, "捐贈者", None])
    book.active.append(["編號", "題名", "類別", "名稱", "籍貫", "名稱", "籍貫"])
    book.active.append(["A1", "玉璧", "玉器", "甲", "臺南", "乙", "新竹"])
    book.active.merge_cells("D1:E1")
    book.active.merge_cells("F1:G1")
    book.active["B3"].hyperlink = "https://example.org/a"
    book.save(path := archive.folder / "grouped.xlsx")
    run("import_records", "museum", path, "--publish")
    assert archive.values("creator") == {"A1": ["甲"]}
    assert again(archive, "source") == {"unchanged": 1}


def test_what_excel_cannot_hold_is_refused_and_goes_as_csv(archive, monkeypatch):
    archive.publish([row("A1", note="長" * 40_000), row("A2")])
    with pytest.raises(CommandError, match=r"說明.*2.*CSV"):
        exported(archive)
    assert not (archive.folder / "again.xlsx").exists()
    assert again(archive, "source-csv") == {"unchanged": 2}
    fix("A1", {"說明": [""]})
    monkeypatch.setattr(limits, "MAX_SHEET_ROWS", 2)
    with pytest.raises(CommandError, match="CSV"):
        exported(archive)


def test_a_nested_source_is_flattened_with_a_warning(archive):
    record = "<r><編號>{}</編號><題名>玉</題名><類別>玉器</類別><說明>{}</說明></r>"
    text = record.format("A1", "甲") + record.format("A2", "在<庫房>B2</庫房>內")
    run("import_records", "museum", archive.file("a.xml", f"<all>{text}</all>"), "--publish")
    path, said = archive.folder / "flat.xlsx", io.StringIO()
    call_command("export_records", "museum", format="source", output=path, stderr=said)
    assert "XML" in said.getvalue()
    assert "A2: " in said.getvalue()
    assert [line[0] for line in cells(path.read_bytes())] == ["編號", "A1"]


def test_the_sheet_of_corrections(archive, librarian):
    archive.publish([row("A1"), row("A2")])
    fix("A2", {"題名": ["=玉琮"]})
    Batch.objects.update(published_at=datetime(2020, 1, 2, tzinfo=UTC))
    fix("A2", {"庫房": ["C1"]}, "lin")
    fix("A1", {"題名": ["改"]})
    fix("A1", {"題名": ["玉璧"]})
    archive.publish([row("A1"), row("A2", "玉環")])
    added = {"編號": ["N1"], "題名": ["新"], "類別": ["陶"]}
    batches.publish(add_record(Project.objects.get(), added, author="mei"))
    reply = librarian.get(f"{PROJECT}exports/corrections.xlsx")
    _head, title, store, *typed = cells(reply.getvalue())
    assert title[:8] == ("A2", "records.csv", 3, "題名", "玉環", "=玉琮", "mei", "2020-01-02 08:00")
    assert "In conflict: the file said “玉璧”" in title[8]
    assert (store[3:7], store[8]) == (("庫房", "B2", "C1", "lin"), None)
    assert not store[7].startswith("2020")
    assert [(each[0], each[2], each[5]) for each in typed] == [
        ("N1", None, value) for (value,) in added.values()
    ]
    assert "Added by hand" in typed[0][8]


def test_a_job_makes_the_large_ones_for_librarians_only(archive, librarian, log_in, monkeypatch):
    archive.publish([row("A1"), row("", "無號")])
    fix("A1", {"題名": ["玉琮"]})
    monkeypatch.setattr(exports, "MAX_CORRECTIONS_WITHOUT_JOB", 0)
    form = Screen.at(librarian, f"{PROJECT}exports/").follow("The list of corrections")
    assert form.page.xpath("//input[@checked]/@value") == ["corrections"]
    done = form.press("Make the export", format="source")
    source, left_out = done.page.xpath("//a[contains(@href, '.xlsx')]/@href")[:2]
    assert cells(librarian.get(source).getvalue())[1][:2] == ("A1", "玉琮")
    assert cells(librarian.get(left_out).getvalue())[1][1] == "無號"
    contributor = log_in("lin", Role.CONTRIBUTOR)
    for url in (source, f"{PROJECT}exports/source/", f"{PROJECT}exports/corrections.xlsx"):
        assert contributor.get(url).status_code == 403
