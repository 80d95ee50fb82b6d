import json
import shutil
import sqlite3
import zipfile
from contextlib import closing
from pathlib import Path

import pytest

from tests.installation import Installation, fetch, request
from tests.postgresql import (
    database_in,
    postgresql,  # noqa: F401
)

pytestmark = pytest.mark.standalone

# A site with an image, a withdrawal, an undone batch, a changed record and a staged batch.
KEPT = Path(__file__).with_name("kept")
LOOK_UP = "from catalog.search.vocabulary.site import *; print(site_entries(['唐寅']))"


def assert_whole(site):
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


def test_a_backup_during_a_publish_holds_none_of_it(tmp_path):
    site = opened(tmp_path)
    with closing(sqlite3.connect(site.folder / "catalogue.sqlite3")) as publisher:
        publisher.execute("UPDATE catalog_record SET version_id = NULL")
        site.run("backup", tmp_path / "backup.zip")
    copy = Installation(tmp_path / "copy")
    assert "Published records: 2" in copy.run("restore", tmp_path / "backup.zip")


def opened(tmp_path):
    shutil.unpack_archive(KEPT / "data-folder-1.zip", tmp_path / "opened")
    site = Installation(tmp_path / "opened")
    site.run("migrate")
    return site


def test_a_data_folder_of_the_first_format_opens(tmp_path):
    assert_whole(opened(tmp_path))


def test_a_backup_of_the_first_format_restores(tmp_path):
    site = Installation(tmp_path / "restored")
    site.run("restore", KEPT / "backup-1.zip")
    assert_whole(site)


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
