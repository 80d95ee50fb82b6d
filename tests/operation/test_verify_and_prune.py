import os
import shutil

import pytest
from django.core.management import CommandError
from PIL import Image

from catalog.models import Record, ValueLine, Version
from catalog.search.engines.base import engine
from catalog.search.index import sync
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
        (lambda folder: ValueLine.objects.all().delete(), "not as its batch left it"),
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
