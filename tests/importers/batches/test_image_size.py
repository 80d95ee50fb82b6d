import pytest

from catalog.models import Project
from importers.mapping.loading import BadMapping, parse_mapping
from importers.models import Batch
from tests.archive import MAPPING, row, run


def sized(value):
    return MAPPING.replace("[project]", f"[project]\nimage_size = {value}")


def live():
    return Project.objects.get().image_size


@pytest.mark.parametrize(("written", "stored"), [("800", 800), ('"full"', None)])
def test_it_changes_with_publish_and_undo_and_changes_no_record(archive, written, stored):
    archive.publish([row("A1")])
    updated = archive.items()["A1"].updated
    archive.map(sized(written))
    batch = Batch.objects.latest("id")
    assert live() == 1600
    run("publish_batch", batch.pk)
    assert (live(), archive.items()["A1"].updated) == (stored, updated)
    run("undo_batch", batch.pk)
    assert (live(), archive.items()["A1"].updated) == (1600, updated)


@pytest.mark.parametrize("value", ["0", "-1", "1.5", "true", '"800"', '"Full"', "9999999999"])
def test_a_bad_one_is_named(value):
    with pytest.raises(BadMapping, match=r"\[project\]: “image_size” must be a number of pixels"):
        parse_mapping(sized(value))
