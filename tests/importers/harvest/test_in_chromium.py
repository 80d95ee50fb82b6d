"""A harvest is set up by clicks alone, outlives a backup, and is run by the real job runner."""

import sqlite3
from contextlib import closing

import pytest

from tests.archive import PASSTHROUGH
from tests.browser import browsing, chromium  # noqa: F401
from tests.importers.harvest.repository import Repository, page
from tests.installation import Installation, wait_until
from tests.loopback import answering
from tests.workbench.test_path_in_chromium import PASSWORD, Librarian

pytestmark = pytest.mark.standalone


def test_setting_up_a_harvest(chromium, tmp_path):  # noqa: F811
    site = Installation(tmp_path / "site", UNIONCAT_HARVEST_NETWORKS="127.0.0.1/32")
    site.with_project(PASSTHROUGH).add_admin("mei", PASSWORD)
    repository = Repository()
    repository.will_send(page("AB"), page("C"))
    with answering(repository.answer) as source:
        with site.serving() as address, browsing(chromium, address) as open_page:
            librarian = Librarian(screen := open_page(), "own")
            screen.goto("/staff/projects/museum/harvests/")
            screen.get_by_label("使用者名稱").fill("mei")
            screen.get_by_label("密碼").fill(PASSWORD)
            librarian.click("登入")
            librarian.click("新增擷取", "link")
            screen.get_by_label("典藏庫網址").fill(f"{source}/oai")
            screen.get_by_label("多久擷取一次").select_option(label="每週一 03:00")
            screen.get_by_label("有新增或變更時").select_option(label="直接發布")
            librarian.sees("後設資料格式", "harvest")
            librarian.click("儲存並立即擷取")
            librarian.sees("新增 2", "harvests")
            assert librarian.violations == []

        site.run("backup", tmp_path / "backup.zip")
        copy = Installation(tmp_path / "copy", UNIONCAT_HARVEST_NETWORKS="127.0.0.1/32")
        copy.run("restore", tmp_path / "backup.zip")
        path = copy.folder / "catalogue.sqlite3"
        with closing(sqlite3.connect(path, timeout=60, isolation_level=None)) as database:
            database.execute("UPDATE importers_harvestschedule SET next_run = '2020-01-01 00:00'")
            published = "SELECT id FROM importers_batch WHERE state = 'published'"
            with copy.serving():
                wait_until(lambda: len(database.execute(published).fetchall()) == 2, 60)
    assert len(repository.asked("verb")) == 2
