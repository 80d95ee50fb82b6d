"""The demo's illustrated project, as it comes to a data folder that has other samples."""

import pytest

from catalog.models import Record
from catalog.records.items import stream_items
from importers.models import Batch
from importers.projects.bundled import ILLUSTRATED, INVENTED
from unioncat.management.commands import demo


@pytest.mark.slow
def test_an_earlier_demo_gains_marked_records_with_pictures_places_and_licences(db, client):
    for slug in ("ntch-programs", ILLUSTRATED) * 2:
        demo.load_once(slug)
    assert Batch.objects.count() == 2

    items = list(stream_items(Record.objects.filter(project__slug=ILLUSTRATED)))
    assert len(items) == 29
    for item in items:
        assert "虛構" in item.content.values_of("description")[-1]
        assert item.content.images or item.properties["media"], item.key
        assert item.properties["point"], item.key
        assert item.properties["places"], item.key
    assert [item.key for item in items if item.properties["media"]] == ["D24", "D25"]
    assert [item.key for item in items if not item.properties["licence"]] == ["D19"]
    (leaf,) = [item for item in items if item.key == "D28"]
    assert client.get(f"/api/records/{leaf.number}").json()["within"] == ["書齋清玩", "溪山清賞冊"]
    assert "插圖，鐘聲也是合成的" in client.get(f"/projects/{ILLUSTRATED}/").text


@pytest.mark.slow
def test_the_demo_has_a_person_and_an_object_in_two_projects(db, client):
    for slug in INVENTED:
        demo.load_once(slug)
    (su,) = client.get("/api/people", {"q": "蘇軾"}).json()["results"]
    found = [client.get("/api/records", {role: su["id"]}).json() for role in ("about", "by")]
    assert [[each["project"] for each in reply["results"]] for reply in found] == [
        [slug, slug] for slug in INVENTED
    ]
    (book,) = client.get("/api/records", {"q": "D25", "project": INVENTED[1]}).json()["results"]
    assert client.get(f"/api/records/{book['same_as'][0]}").json()["key"] == "D25"
