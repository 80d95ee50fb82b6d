"""Long texts are indexed a few at a time, and none shows before or after its time."""

import tracemalloc
from pathlib import Path

import pytest

from catalog.files.media.text import searched_texts
from catalog.search import SearchState, matching_numbers
from catalog.search.documents.texts import indexed_text
from catalog.search.engines.configured import engine
from catalog.search.engines.tantivy import engine as embedded
from catalog.search.index import sync
from tests.archive import run
from tests.catalog.search.index.test_recovery import someone_else_publishing
from tests.catalogue import content, put
from tests.importers.batches.test_texts import NAMING, SRT, UNSEARCHED, deliver, last_batch
from tests.texts import with_pages


def reports():
    return {f"r{n}": with_pages(content(title="報告"), f"糖廠{n}") for n in range(3)}


@pytest.fixture
def waiting_after_each(monkeypatch):
    monkeypatch.setattr(embedded, "LONG_DOCUMENT_BYTES", 0)
    monkeypatch.setattr(embedded, "MOST_WAITING_BYTES", 0)


def refuse(*arguments):
    raise OSError


@pytest.mark.parametrize("has_links", [True, False])
@pytest.mark.parametrize("commits", [True, False])
def test_what_a_writer_has_waited_for_shows_only_at_its_commit(
    db, data_dir, waiting_after_each, monkeypatch, commits, has_links
):
    put({"a": content(title="玉璧")})
    if not has_links:
        monkeypatch.setattr(Path, "hardlink_to", refuse)
    before = list(engine().snapshot().versions())
    with engine().writer() as writer:
        writer.remove([before[0][0]])
        writer.add([b'{"number":901,"version":1}', b'{"number":902,"version":2}'])
        assert list(engine().snapshot().versions()) == before
        if commits:
            writer.commit(sync.latest_position())
    assert list(engine().snapshot().versions()) == ([(901, 1), (902, 2)] if commits else before)
    assert engine().is_intact()
    assert len(list((data_dir / "index").glob("*/"))) == 1
    sync.rebuild()
    put(reports())
    assert not list(sync.differences())


def test_an_index_that_is_behind_gives_no_text_that_has_gone(transactional_db, monkeypatch, ask):
    numbers = put(reports())
    with monkeypatch.context() as patch:
        patch.setattr(embedded.EmbeddedWriter, "commit", refuse)
        put({"r0": None, "r1": with_pages(content(title="報告"), "甘蔗")})
    monkeypatch.setattr("catalog.search.index.recovery.TIMEOUT_SECONDS", 0)
    with someone_else_publishing():
        assert matching_numbers(SearchState("糖廠", match="broad"), 9) == [numbers["r2"]]
        assert ask(in_text="糖廠").count == 1
    assert [item.key for item in ask(in_text="甘蔗").items] == ["r1"]


def test_a_long_text_takes_little_more_memory_than_its_terms():
    page = "".join(chr(0x4E00 + n) for n in range(1000))
    texts = searched_texts(with_pages(content(), *[page] * 300))
    tracemalloc.start()
    terms = indexed_text(texts)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert len(terms.split()) == 300_002
    assert peak < 20_000_000


def test_the_search_follows_each_batch_and_its_undoing(archive, keys):
    def found():
        return [word for word in ("鹿港", "北港") if keys(word, match="broad") + keys(in_text=word)]

    archive.map(NAMING)
    deliver(archive, {"A1.srt": SRT}, "--publish")
    assert found() == ["鹿港"]
    deliver(archive, {"A1.srt": SRT.replace("鹿港", "北港")}, "--publish", folder="again")
    assert found() == ["北港"]
    run("undo_batch", last_batch())
    assert found() == ["鹿港"]
    run("withdraw", "museum", "A1", "--publish")
    assert found() == []
    run("reinstate", "museum", "A1", "--publish")
    assert found() == ["鹿港"]
    archive.map(UNSEARCHED, "--publish")
    assert found() == []
    run("rebuild_index")
    assert found() == []
