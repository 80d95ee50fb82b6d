from types import SimpleNamespace

import pytest

from catalog.models import Record
from catalog.search.index import feeding
from catalog.support.progress import silent
from tests.catalogue import content, put


@pytest.mark.django_db
def test_long_records_are_fed_in_smaller_chunks(monkeypatch):
    put({f"A{n}": content(title="玉璧", description="青玉" * 500) for n in range(6)})
    monkeypatch.setattr(feeding, "JOB_CHARACTERS", 2000)
    monkeypatch.setattr(feeding, "ADDED_BYTES", 2000)
    chunks = []
    writer = SimpleNamespace(add=lambda documents: chunks.append(len(documents)))
    feeding.feed(writer, Record.objects.all(), silent, replacing=False)
    assert chunks == [2, 2, 2]
