"""Rows with groups, running text and corrections come over whole from both earlier releases."""

import json
import shutil
import signal
import sys
from pathlib import Path

import pytest

from tests.installation import Installation

pytestmark = [pytest.mark.standalone, pytest.mark.slow]

HERE = Path(__file__).parent
# Makes every record again from its kept row, with 說明/註 private, and prints what is public.
MAP_AGAIN = """
import io, json
from django.conf import settings
from django.core.management import call_command
from catalog.records.items import stream_items

for project in Project.objects.all():
    call_command("dump_mapping", project.slug, stdout=(text := io.StringIO()))
    hiding = '[[unmapped]]\\nfield = "說明/註"\\nreason = "internal"\\n'
    (path := settings.DATA_DIR / "mapping.toml").write_text(text.getvalue() + hiding)
    call_command("load_mapping", path, "--publish", stdout=io.StringIO())
shown = ("title", "creator", "description")
print(json.dumps({
    f"{item.project.slug} {item.key}": [e.value for e in item.content.lines if e.element in shown]
    for item in stream_items(Record.objects.public())
}))
"""
FIRST = {
    "texts A1": ["壺", "紫砂製。"],
    "texts A2": ["壺", "青花盤。"],
    "texts A3": ["壺", "白瓷碗。"],
    "makers A1": ["壺", "李乙（刻）", "張丙（繪）"],
    "makers A2": ["壺", "陳丁（書）", "林戊（題）"],
}
SECOND = FIRST | {
    # These two were corrected, and the third had a table merged into it.
    "texts A2": ["壺", "青花瓷盤。"],
    "makers A2": ["壺", "陳丁（書）", "林己（題）"],
    "texts A3": ["碗", "白瓷碗。"],
    "lists A1": ["壺", "李乙（刻）", "有款"],
    "headings A1": ["壺", "王甲"],
    "headings A2": ["盤"],
    # Its titleInfo/title was corrected, which that release did not carry into titleInfo/@main.
    "mods A1": ["臺灣府志：卷一", "高拱乾"],
}


def unpacked(tmp_path, release):
    shutil.unpack_archive(HERE / f"kept/nested-rows-{release}.zip", tmp_path / "site")
    return Installation(tmp_path / "site")


def mapped_again(site):
    site.run("migrate")
    return json.loads(site.run("shell", "-v", 0, "-c", MAP_AGAIN))


@pytest.mark.parametrize(("release", "expected"), [(1, FIRST), (2, SECOND)])
def test_values_stay_paired_and_parts_can_be_made_private(tmp_path, release, expected):
    assert mapped_again(unpacked(tmp_path, release)) == expected


def test_the_second_releases_rows_need_no_upload(tmp_path):
    site = unpacked(tmp_path, 2)
    shutil.rmtree(site.folder / "uploads")
    assert mapped_again(site) == SECOND | {"mods A1": ["臺彎府志：卷一", "高拱乾"]}


def test_without_its_upload_a_first_releases_text_is_private_whole(tmp_path):
    site = unpacked(tmp_path, 1)
    (upload,) = site.folder.glob("uploads/*/texts.xml")
    found_again = upload.rename(tmp_path / upload.name)
    assert mapped_again(site)["texts A1"] == ["壺"]
    site.run("import_records", "texts", found_again, "--publish")
    assert mapped_again(site) == FIRST


def test_migrate_can_be_killed_again_and_again(tmp_path):
    site = unpacked(tmp_path, 2)
    dying = Installation(site.folder, program=(sys.executable, HERE / "dying.py"))
    for place, call in [
        ("django.db.models:Model.save", 14),
        ("importers.repairs.rereading:encode", 5),
        ("importers.repairs.upgrading:contents_of", 2),
    ]:
        assert dying.attempt(place, call, "migrate").returncode == -signal.SIGKILL
        assert "migrate" in site.attempt("withdraw", "texts", "A1").stderr
    assert mapped_again(site) == SECOND
