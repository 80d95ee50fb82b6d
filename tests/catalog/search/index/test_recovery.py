"""The embedded index is derived, and repairs itself."""

import json
import shutil
import threading
from contextlib import contextmanager

import pytest
from django.db import DatabaseError, connection

from catalog.changes import changing
from catalog.models import Record
from catalog.search.engines.configured import engine
from catalog.search.index import recovery, sync
from catalog.search.suggestions import suggest
from catalog.support.locks import PUBLISHER, lock
from tests.archive import run
from tests.catalogue import content, put


@pytest.fixture
def index(transactional_db, data_dir):
    put({"a": content(title="玉璧"), "b": content(title="玉琮")})
    return data_dir / "index"


def restore(copy, index):
    shutil.rmtree(index)
    shutil.copytree(copy, index)


@contextmanager
def someone_else_publishing():
    held, done = threading.Event(), threading.Event()

    def hold():
        with lock(PUBLISHER):
            held.set()
            done.wait()
        connection.close()

    thread = threading.Thread(target=hold)
    thread.start()
    held.wait()
    try:
        yield
    finally:
        done.set()
        thread.join()


@pytest.mark.parametrize(
    "pattern", ["current.json", "*/meta.json", "*/*.idx", "*/*.term", "*/*.fast"]
)
@pytest.mark.parametrize("harm", ["removed", "emptied"])
def test_a_damaged_index_is_rebuilt(index, keys, tmp_path, pattern, harm):
    # Harmed as a copy, like an index that a new process finds.
    shutil.copytree(index, tmp_path / "copy")
    run("rebuild_index")
    assert keys("璧") == ["a"]
    for path in (tmp_path / "copy").glob(pattern):
        path.unlink() if harm == "removed" else path.write_bytes(b"")
    restore(tmp_path / "copy", index)
    assert keys("玉") == ["a", "b"]
    assert engine().is_intact()
    assert len(list(index.glob("*/"))) == 1


def test_a_flipped_bit_is_found_by_the_checksums(index):
    (path,) = index.glob("*/*.pos")
    with path.open("r+b") as file:
        first = file.read(1)[0]
        file.seek(0)
        file.write(bytes([first ^ 1]))
    assert not engine().is_intact()


# Earlier releases wrote the first two kinds.
@pytest.mark.parametrize("written", ["1-3f0c5a7e9b2d", "3f0c5a7e9b2d4681", "0-00000000"])
def test_an_index_of_another_format_is_rebuilt(index, keys, written):
    before, note = set(index.glob("*/")), index / "current.json"
    note.write_text(json.dumps(json.loads(note.read_text()) | {"format": written}))
    assert keys("玉") == ["a", "b"]
    assert set(index.glob("*/")).isdisjoint(before)


def test_a_stale_index_leaves_out_what_changed_and_then_catches_up(
    index, keys, tmp_path, monkeypatch
):
    shutil.copytree(index, tmp_path / "old")
    put({"a": None, "c": content(title="玉環")})
    restore(tmp_path / "old", index)
    monkeypatch.setattr(recovery, "TIMEOUT_SECONDS", 0)
    with someone_else_publishing():
        assert suggest("玉") == ["玉琮"]
        assert keys("玉") == ["b"]
    assert keys("玉") == ["b", "c"]


def test_record_pages_work_while_there_is_no_index(index, client, monkeypatch):
    shutil.rmtree(index)
    monkeypatch.setattr(recovery, "TIMEOUT_SECONDS", 0)
    with someone_else_publishing():
        for path in (
            "/",
            "/projects/museum/",
            f"/item/{Record.objects.first().pk}/?q=玉",
            "/healthz",
        ):
            assert client.get(path).status_code == 200
        assert client.get("/api/records").status_code == 503
        assert "搜尋暫時無法使用" in client.get("/search").text
    assert client.get("/api/records").json()["count"] == 2


def test_a_large_index_is_repaired_in_the_background(index, client, monkeypatch):
    shutil.rmtree(index)
    monkeypatch.setattr(recovery, "REPAIRED_AT_ONCE", 1)
    client.get("/search")
    for thread in threading.enumerate():
        if thread.name == "index-repair":
            thread.join()
    assert engine().snapshot().position == sync.latest_position()


def test_a_publish_that_fails_at_its_commit_leaves_the_index_alone(index, keys, monkeypatch):
    def fail():
        raise DatabaseError

    with pytest.raises(DatabaseError), monkeypatch.context() as patch, changing() as change:  # noqa: PT012
        Record.objects.update(version=None, change=change)
        patch.setattr(connection, "commit", fail)
    assert keys("玉") == ["a", "b"]
    assert list(sync.differences()) == []


def test_an_index_that_cannot_be_written_does_not_fail_a_publish(index, keys):
    shutil.rmtree(index)
    index.write_text("in the way")
    put({"c": content(title="玉環")})
    index.unlink()
    assert keys("玉") == ["a", "b", "c"]
