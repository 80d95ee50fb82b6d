import pytest

from tests.archive import Archive
from tests.installation import Installation
from tests.postgresql import like_the_suite


@pytest.fixture
def delivery(tmp_path):
    return Archive(tmp_path / "delivery")


@pytest.fixture
def site(tmp_path):
    return Installation(tmp_path / "site", **like_the_suite()).with_project()
