"""Twenty jades, each with up to twelve views, from their folder to pages and manifests."""

import csv
import hashlib
import re

import pytest

from tests.archive import outcomes, problem
from tests.importers.drafting.drafted import publish_under_draft
from tests.manifests import schema_faults, services_of

pytestmark = pytest.mark.slow


def test_every_view_is_shown_in_order(archive, shared, client):
    folder = shared / "data/jades"
    summary = publish_under_draft(archive, folder)
    assert outcomes(summary) == {"new": 20}
    # A TIFF that repeats a JPEG, and three views of a jade021 that the sheet does not have.
    assert problem(summary, "unused-file")["count"] == 4
    with (folder / "jades_meta.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    items, shown = archive.items(), 0
    for row in rows:
        item = items[row["collection_num"].strip()]
        views = sorted(folder.glob(f"{row['pid']}_*.jpg"))
        names = [hashlib.sha256(each.read_bytes()).hexdigest()[:32] + ".jpg" for each in views]
        page = client.get(item.path).text
        assert list(dict.fromkeys(re.findall(r'href="[^"]*/images/([^"?]+)"', page))) == names
        manifest = client.get(f"{item.path}manifest.json").json()
        assert schema_faults(manifest, shared) == []
        assert [each.rpartition("/")[2] for each in services_of(manifest)] == names
        shown += len(names)
    assert shown == 74
