"""A restore or a backup that is killed, and a site that is not fit to run."""

import shutil
import signal
import sqlite3
import sys
from pathlib import Path

import pytest
from django.core.management import CommandError

from catalog.support.atomic_files import whole_file
from tests.archive import run
from tests.installation import Installation, fetch, wait_until
from tests.postgresql import (
    database_in,
    postgresql,  # noqa: F401
)

pytestmark = [pytest.mark.standalone, pytest.mark.slow]

HERE = Path(__file__).parent
BACKUP = HERE / "kept/backup-1.zip"


def kill(site, place, call, *command):
    dying = Installation(site.folder, (sys.executable, HERE / "dying.py", place, str(call)))
    dying.environment = site.environment
    assert dying.attempt(*command).returncode == -signal.SIGKILL


@pytest.fixture
def site(tmp_path):
    return Installation(tmp_path / "site").with_project()


@pytest.mark.parametrize(
    ("place", "call"),
    [
        # Between a migration's tables and the note that it has been applied.
        ("django.db.migrations.recorder:MigrationRecorder.record_applied", 3),
        ("catalog.support.bulk:insert", 1),
    ],
)
def test_every_command_says_that_a_restore_is_unfinished(site, tmp_path, place, call):
    kill(site, place, call, "restore", BACKUP, "--replace")
    for command in (["migrate"], ["verify"], ["backup", tmp_path / "a.zip"]):
        done = site.attempt(*command)
        assert (done.returncode, "restore is unfinished" in done.stderr) == (1, True), command
    assert "Published records: 2" in site.run("restore", BACKUP)
    assert "Published records: 2" in site.run("verify")


def test_a_killed_restore_is_finished_on_postgresql(tmp_path, postgresql):  # noqa: F811
    site = Installation(tmp_path / "site", DATABASE_URL=database_in(postgresql)).with_project()
    kill(site, "catalog.support.bulk:insert", 1, "restore", BACKUP, "--replace")
    assert "restore is unfinished" in site.attempt("migrate").stderr
    assert "Published records: 2" in site.run("restore", BACKUP)
    site.run("prune")


def test_a_site_that_is_being_served_is_not_replaced(site):
    with site.serving() as address:
        wait_until(lambda: '"jobs": "ok"' in fetch(f"{address}/healthz"))
        assert "Stop the server" in site.attempt("restore", BACKUP, "--replace").stderr


def test_the_next_backup_clears_a_killed_ones_draft_and_no_other(site, tmp_path):
    folder = tmp_path / "backups"
    folder.mkdir()
    shutil.copy(BACKUP, folder / ".notes.draft")
    kill(site, "zipfile:ZipFile.writestr", 1, "backup", folder / "monday.zip")
    with whole_file(folder / "meanwhile.zip"):
        site.run("backup", folder / "tuesday.zip")
    left = sorted(path.name for path in folder.iterdir())
    assert left == [".notes.draft", "meanwhile.zip", "tuesday.zip"]


def test_too_old_an_sqlite_is_named(db, monkeypatch):
    monkeypatch.setattr("django.db.connection.vendor", "sqlite")
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 31, 1))
    for command in ("list_batches", "check"):
        with pytest.raises(CommandError, match=r"SQLite 3\.33 or later.* has 3\.31\.1"):
            run(command)


def test_too_old_a_pyvips_is_named(db, monkeypatch, tmp_path):
    (tmp_path / "pyvips-3.1.1.dist-info").mkdir()
    (tmp_path / "pyvips-3.1.1.dist-info/METADATA").write_text("Name: pyvips\nVersion: 3.1.1\n")
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(CommandError, match=r"pyvips 3\.2 or later"):
        run("list_batches")
