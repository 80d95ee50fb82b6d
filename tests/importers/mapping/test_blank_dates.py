import pytest

from tests.archive import MAPPING, row


@pytest.mark.parametrize("written", ["0000/00/00", "0000-00-00 00:00:00", "0000", "00000000"])
def test_a_date_of_zeros_is_blank(archive, written):
    archive.map(MAPPING.replace('element = "description"', 'element = "date"'))
    archive.publish([row("A1", note=written), row("0000", note="1935")])
    assert archive.values("date") == {"A1": [], "0000": ["1935"]}
