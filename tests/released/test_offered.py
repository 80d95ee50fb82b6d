"""What a release offered to programs is still offered."""

from pathlib import Path

import pytest

from tests.released.offered import offered

pytestmark = pytest.mark.standalone


@pytest.mark.parametrize(
    "release", sorted(Path(__file__).parent.glob("*.txt")), ids=lambda path: path.stem
)
def test_nothing_that_was_released_has_gone_or_changed(release):
    assert sorted(set(release.read_text().splitlines()) - set(offered())) == []
