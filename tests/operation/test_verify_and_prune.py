import os
import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from django.core.management import CommandError
from django.db import connections
from PIL import Image

from catalog.models import PackedLines, Project, Record, Version
from catalog.search.engines.configured import engine
from catalog.search.index import sync
from catalog.support.locks import KeptWaiting, waiting_at_most
from importers.management.commands.prune import prune
from importers.projects.state import working_on
from tests.archive import MAPPING, row, run


@pytest.fixture(autouse=True)
def _pictured(archive):
    archive.map(MAPPING.replace("[record]", '[record]\nimage = "{編號}.png"'))
    for name, colour in (("A1", "red"), ("A9", "blue")):
        Image.new("RGB", (9, 9), colour).save(archive.folder / f"{name}.png")
    archive.publish([row("A1"), row("A2")])


def drop_from_the_index(_data_dir):
    with engine().writer() as writer:
        writer.remove([Record.objects.get(key="A2").pk])
        writer.commit(sync.latest_position())


def test_an_index_of_an_earlier_release_is_no_problem(data_dir):
    (data_dir / "index/current.json").write_text('{"format": "1-earlier"}')
    assert "Published records: 2" in run("verify")


@pytest.mark.parametrize(
    ("harm", "cause"),
    [
        (drop_from_the_index, "differs in the search index"),
        (lambda folder: shutil.rmtree(folder / "index"), "index is missing"),
        (lambda folder: shutil.rmtree(folder / "images"), "image .* is missing"),
        (lambda folder: PackedLines.objects.all().delete(), "not as its batch left it"),
    ],
)
def test_verify_names_what_is_wrong(data_dir, harm, cause):
    assert "agree" in run("verify")
    harm(data_dir)
    with pytest.raises(CommandError, match=cause):
        run("verify")


def test_prune_takes_only_what_was_never_public(archive, data_dir):
    changed = archive.publish([row("A1", "玉琮")])["batch"]
    waiting = archive.stage([row("A3")])["batch"]
    versions = Version.objects.count()
    run("discard_batch", archive.stage([row("A9"), row("A2", "玉圭")])["batch"])
    assert "1 batches, 1 uploads, 0 images" in run("prune")
    for path in data_dir.glob("images/*/*"):
        os.utime(path, (0, 0))
    assert "0 batches, 0 uploads, 1 images" in run("prune")
    assert Version.objects.count() == versions
    run("undo_batch", changed)
    run("publish_batch", waiting)
    assert archive.titles() == dict.fromkeys(("A1", "A2", "A3"), "玉璧")
    assert "agree" in run("verify")


def test_prune_opens_no_file_for_each_project(monkeypatch):
    def held_while_pruning():
        counts, opened = [], Path("/dev/fd").iterdir
        monkeypatch.setattr(shutil, "rmtree", lambda *_, **__: counts.append(list(opened())))
        run("prune")
        return len(counts[-1])

    few = held_while_pruning()
    Project.objects.bulk_create(Project(slug=f"p{number}") for number in range(50))
    assert held_while_pruning() <= few


def test_prune_waits_for_work_on_any_project():
    def elsewhere(work):
        with ThreadPoolExecutor(1) as pool:
            try:
                return pool.submit(work).exception()
            finally:
                pool.submit(connections.close_all)

    def prune_briefly():
        with waiting_at_most(0.1):
            prune()

    def work_on_another():
        with working_on(Project(pk=0), wait=False):
            pass

    with working_on(Project.objects.get()):
        assert isinstance(elsewhere(prune_briefly), KeptWaiting)
        assert elsewhere(work_on_another) is None
