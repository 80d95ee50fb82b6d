import io
import json
import re
import shutil
import sqlite3
import zipfile
from contextlib import closing
from pathlib import Path
from urllib.parse import quote

import pytest
from PIL import Image

from tests.archive import MAPPING, csv_text, outcomes, row
from tests.installation import Installation, fetch, request
from tests.postgresql import (
    database_in,
    postgresql,  # noqa: F401
)

pytestmark = [pytest.mark.standalone, pytest.mark.slow]

KEPT = Path(__file__).with_name("kept")
LOOK_UP = "from catalog.search.vocabulary.site import *; print(site_entries(['唐寅']))"
INVITATION = "1eHU8uEmppkr864r8-R_Su_x4D0lA4x2P6FvHszapBw"


def assert_whole(site):
    """It has an image, a withdrawal, an undone batch, a changed record and a staged batch."""

    def titles():
        return {each["number"]: each["lines"][0]["value"] for each in site.records("museum")}

    assert titles() == {1: "玉璧", 3: "白玉圭"}
    with site.serving() as address:
        (record,) = json.loads(fetch(f"{address}/api/records?q=A1"))["results"]
        assert request(record["images"][0])[0] == 200
        assert request(f"{address}/item/2/")[0] == 410
    site.run("verify")
    check = "print(User.objects.get().check_password('a long walk in the hills'))"
    assert site.run("shell", "-v", 0, "-c", check) == "True\n"
    site.run("undo_batch", 4)
    site.run("restage_batch", 5, "--publish")
    assert site.run_json("reinstate", "museum", "A2", "--publish")["batch"] == 6
    assert titles() == {1: "玉璧", 2: "玉琮", 3: "玉圭", 4: "玉璜"}


def test_a_site_moves_to_postgresql_and_back_whole(tmp_path, postgresql):  # noqa: F811
    site = opened(tmp_path)
    moved = Installation(tmp_path / "moved", DATABASE_URL=database_in(postgresql))
    back = Installation(tmp_path / "back")
    back.run("migrate")
    (tmp_path / "people.csv").write_text("id,name\n1,唐寅\n1,唐伯虎\n")
    site.run("load_vocabulary", tmp_path / "people.csv", "--group", "id", "--name", "name")
    for source, target in ((site, moved), (moved, back)):
        source.run("backup", tmp_path / "backup.zip")
        target.run("restore", tmp_path / "backup.zip")
        assert target.records("museum") == site.records("museum")
        assert target.run("list_batches") == site.run("list_batches")
        assert "'唐伯虎'" in target.run("shell", "-v", 0, "-c", LOOK_UP)
    assert (back.folder / "secret_key").read_text() == (site.folder / "secret_key").read_text()
    assert_whole(moved)


MERGE = """
from catalog.curating.people import edits
from tests.catalogue import content, project, put
put({"a": content(title="圖", creator=["唐伯虎", "林小滿", "高遠"])}, project("other"))
one, two, three = Naming.objects.order_by("id").values_list("person", flat=True)
edits.merge(two, three, "boss")
edits.write_note(two, "畫家", "", "boss")
"""
UNDO = "from catalog.curating.people import edits; edits.undo(1, 'boss')"


def test_people_and_their_edits_are_in_a_backup(tmp_path):
    site, copy = opened(tmp_path), Installation(tmp_path / "copy")
    site.run("shell", "-v", 0, "-c", MERGE)
    site.run("backup", tmp_path / "backup.zip")
    copy.run("restore", tmp_path / "backup.zip")
    assert copy.records("other") == site.records("other")
    assert len(copy.records("other")[0]["people"]) == 2
    copy.run("shell", "-v", 0, "-c", UNDO)
    assert len(copy.records("other")[0]["people"]) == 3
    notes = "print(*Person.objects.exclude(note='').values_list('name', 'note').get())"
    assert copy.run("shell", "-v", 0, "-c", notes) == "林小滿 畫家\n"


def test_a_backup_during_a_publish_holds_none_of_it(tmp_path):
    site = opened(tmp_path)
    with closing(sqlite3.connect(site.folder / "catalogue.sqlite3")) as publisher:
        publisher.execute("UPDATE catalog_record SET version_id = NULL")
        site.run("backup", tmp_path / "backup.zip")
    copy = Installation(tmp_path / "copy")
    assert "Published records: 2" in copy.run("restore", tmp_path / "backup.zip")


def opened(tmp_path, name="data-folder-1.zip"):
    shutil.unpack_archive(KEPT / name, tmp_path / "opened")
    site = Installation(tmp_path / "opened")
    site.run("migrate")
    return site


def test_a_data_folder_of_the_first_format_opens(tmp_path):
    assert_whole(opened(tmp_path))


def test_a_backup_of_the_first_format_restores(tmp_path):
    site = Installation(tmp_path / "restored")
    site.run("restore", KEPT / "backup-1.zip")
    assert_whole(site)


def test_a_data_folder_of_the_second_format_opens(tmp_path):
    site = opened(tmp_path, "data-folder-2.zip")
    assert_second_pages_are_whole(site)
    assert_second_work_goes_on(site)


def test_a_backup_of_the_second_format_restores(tmp_path):
    site = Installation(tmp_path / "restored")
    site.run("restore", KEPT / "backup-2.zip")
    assert_second_pages_are_whole(site)
    assert_second_work_goes_on(site)


def assert_second_pages_are_whole(site):
    # The invitation lasted a week, so it is given longer.
    renewal = "Invitation.objects.filter(expires__year=2027).update(expires='2999-01-01 00:00Z')"
    # The harvest is paused, or serving would run it.
    harvests = "HarvestSchedule.objects.values_list('url', 'set_spec', 'frequency', 'is_paused')"
    printed = site.run("shell", "-v", 0, "-c", f"{renewal}; print(*{harvests})")
    assert printed == "('https://example.org/oai', 'jade', 'weekly', True)\n"
    with site.serving() as address:
        # By the site's own term for 玉璧.
        search = f"{address}/api/records?match=broad&q={quote('蒼璧')}"
        (record,) = json.loads(fetch(search))["results"]
        assert [line["value"] for line in record["lines"][:3]] == ["玉璧", "A1", "青玉，有沁色。"]
        assert record["point"] == [22.9975, 120.2025]
        assert picture_size(record["images"][0]) == (40, 30)
        sound = request(record["media"][0])[2]
        assert (sound[:4], len(sound)) == (b"RIFF", 8044)
        page = fetch(f"{address}/projects/museum/")
        assert all(text in page for text in ("玉器典藏", "歷代玉器。", "jade@example.org"))
        assert picture_size(address + re.search(r'src="([^"]*logo[^"]*)"', page)[1]) == (8, 8)
        assert "本站收錄示範典藏。" in fetch(f"{address}/about/")
        invited = request(f"{address}/staff/join/", Cookie=f"link={INVITATION}")
        assert (invited[0], "玉器典藏" in invited[2].decode()) == (200, True)
    site.run("verify")


def picture_size(url):
    return Image.open(io.BytesIO(request(url)[2])).size


def assert_second_work_goes_on(site):
    """A1 is corrected and has a private part, A2 is excluded, and A4 is staged in batch 4."""
    site.run("publish_batch", 4)
    # Without its condition, the mapping makes every record again from the kept rows.
    mapping = re.sub(r"only_if = .*", "", site.run("dump_mapping", "museum"))
    (site.folder / "mapping.toml").write_text(mapping)
    summary = site.run_json("load_mapping", site.folder / "mapping.toml", "--publish")
    assert outcomes(summary) == {"new": 1, "unchanged": 3}
    (upload,) = site.folder.glob("uploads/*/1.xml")
    # The file still has the error that was corrected.
    assert outcomes(site.run_json("import_records", "museum", upload)) == {"unchanged": 3}
    titles = {each["number"]: each["lines"][0]["value"] for each in site.records("museum")}
    assert titles == {1: "玉璧", 2: "玉琮", 3: "玉圭", 4: "玉璜"}


def test_a_site_in_use_is_replaced_only_on_request_and_by_a_sound_backup(tmp_path):
    site, sound = opened(tmp_path), (KEPT / "backup-1.zip").read_bytes()
    site.run("withdraw", "museum", "A1", "--publish")
    (tmp_path / "cut.zip").write_bytes(sound[:-500])
    (tmp_path / "flipped.zip").write_bytes(sound[:120] + bytes(8) + sound[128:])
    with zipfile.ZipFile(tmp_path / "later.zip", "w") as later:
        later.writestr("unioncat-backup.json", '{"format": 1, "migrations": [["catalog", "9"]]}')
    for arguments, cause in [
        ([KEPT / "backup-1.zip"], "--replace"),
        ([tmp_path / "cut.zip", "--replace"], "damaged"),
        ([tmp_path / "flipped.zip", "--replace"], "damaged"),
        ([tmp_path / "later.zip", "--replace"], "later release"),
    ]:
        done = site.attempt("restore", *arguments)
        assert (done.returncode, cause in done.stderr) == (1, True), done.stderr
    assert len(site.records("museum")) == 1
    assert "records: 2" in site.run("restore", KEPT / "backup-1.zip", "--replace")


def test_a_backup_from_before_a_migration_replaces_a_site_from_after_it(tmp_path):
    site = opened(tmp_path)
    site.run("migrate", "importers", "0001")
    site.run("backup", tmp_path / "earlier.zip")
    site.run("migrate")
    assert "records: 2" in site.run("restore", tmp_path / "earlier.zip", "--replace")
    site.run("verify")


def test_a_restored_site_has_its_collections_in_order(tmp_path):
    site, copy = Installation(tmp_path / "site"), Installation(tmp_path / "copy")
    site.run("migrate")
    (tmp_path / "m.toml").write_text(MAPPING.replace("[record]", '[record]\nwithin = "{說明}"'))
    (tmp_path / "r.csv").write_text(csv_text([row(k, note=n) for k, n in ("a甲", "b乙", "c甲")]))
    site.run("load_mapping", tmp_path / "m.toml")
    site.run("import_records", "museum", tmp_path / "r.csv", "--publish")
    site.run("backup", tmp_path / "backup.zip")
    copy.run("restore", tmp_path / "backup.zip")
    with copy.serving() as address:
        found = json.loads(fetch(f"{address}/api/records?sort=order"))["results"]
    assert [each["key"] for each in found] == ["a", "c", "b"]
