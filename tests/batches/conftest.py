import pytest

from tests.archive import Archive


@pytest.fixture
def archive(db, tmp_path):
    archive = Archive(tmp_path / "delivery")
    archive.map()
    return archive
