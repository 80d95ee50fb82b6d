import csv
import io
import json

import pytest
from PIL import Image

from catalog.files import images
from catalog.models import Project
from tests.archive import run
from tests.catalogue import content, put
from tests.manifests import schema_faults, services_of

pytestmark = pytest.mark.django_db

LINKED = "https://example.org/1.jpg"


@pytest.fixture
def names(tmp_path):
    for size in [(900, 600), (300, 2000)]:
        Image.new("RGB", size).save(tmp_path / f"{size[0]}.png")
    return [images.keep(tmp_path / name) for name in ("900.png", "300.png")]


@pytest.fixture
def ask(client):
    return lambda number: client.get(f"/item/{number}/manifest.json")


def test_a_canvas_for_each_delivered_picture_in_order(ask, client, names):
    record = content(images=[names[0], LINKED, names[1]], title=[("品名", "玉璧"), "Disc"])
    number = put({"A": record})["A"]
    response = ask(number)
    manifest = response.json()
    assert response["Content-Type"] == f'application/ld+json;profile="{manifest["@context"]}"'
    assert response["Access-Control-Allow-Origin"] == "*"
    assert manifest["id"] == f"http://testserver/item/{number}/manifest.json"
    assert manifest["label"] == {"none": ["玉璧"]}
    assert manifest["metadata"] == [
        {"label": {"zh-Hant": ["題名"], "en": ["Title"]}, "value": {"none": ["品名：玉璧", "Disc"]}}
    ]
    institution = {"none": ["示範博物館"]}
    assert manifest["requiredStatement"]["value"] == manifest["provider"][0]["label"] == institution
    sizes = [(canvas["width"], canvas["height"]) for canvas in manifest["items"]]
    assert sizes == [(900, 600), (240, 1600)]
    assert [each.rpartition("/")[2] for each in services_of(manifest)] == names
    for key in ("homepage", "seeAlso", "thumbnail"):
        for link in manifest[key]:
            assert client.get(link["id"])["Content-Type"].startswith(link["format"])


def test_a_canvas_is_as_large_as_the_project_allows(ask, names):
    number = put({"A": content(images=names[1:], title="玉璧")})["A"]
    for limit, size in [(None, (300, 2000)), (1000, (150, 1000))]:
        Project.objects.update(image_size=limit)
        (canvas,) = ask(number).json()["items"]
        assert (canvas["width"], canvas["height"]) == size


def test_no_value_can_be_taken_for_html(ask, names):
    shown = {
        "<b>粗</b>": "<span>&lt;b&gt;粗&lt;/b&gt;</span>",
        "見<玉器>一書": "<span>見&lt;玉器&gt;一書</span>",
        "?a=1&copy=2": "<span>?a=1&amp;copy=2</span>",
        'R&D "5 > 3"': 'R&D "5 > 3"',
    }
    number = put({"A": content(images=names, description=list(shown))})["A"]
    assert ask(number).json()["metadata"][0]["value"]["none"] == list(shown.values())


@pytest.mark.parametrize(
    ("said", "rights"),
    [
        ("CC BY-NC 4.0", "http://creativecommons.org/licenses/by-nc/4.0/"),
        ("政府資料開放授權條款-第1版", "absent"),
        ("示範博物館", "absent"),
    ],
)
def test_rights_are_given_only_where_iiif_allows_the_address(ask, names, said, rights):
    manifest = ask(put({"A": content(images=names, rights=said)})["A"]).json()
    assert manifest.get("rights", "absent") == rights
    assert manifest["metadata"][0]["value"]["none"] == [said]


def test_a_lost_file_leaves_the_other_pictures(ask, names):
    number = put({"A": content(images=names, title="玉璧")})["A"]
    images.path_of(names[0], "display").unlink()
    assert [canvas["label"] for canvas in ask(number).json()["items"]] == [{"none": ["2"]}]


def test_only_a_public_record_with_delivered_pictures_has_one(ask, client, names):
    pictures = {"delivered": names, "linked": [LINKED], "bare": [], "gone": names}
    numbers = put({key: content(images=each, title=key) for key, each in pictures.items()})
    put({"gone": None})
    answers = [ask(number) for number in [*numbers.values(), 999_999]]
    assert [each.status_code for each in answers] == [200, 404, 404, 410, 404]
    assert {each["Access-Control-Allow-Origin"] for each in answers} == {"*"}
    address = answers[0].json()["id"]
    assert client.options(address)["Access-Control-Allow-Headers"] == "*"
    assert client.post(address).status_code == 405
    for key, expected in [("delivered", address), ("linked", None), ("bare", None)]:
        assert client.get(f"/api/records/{numbers[key]}").json()["manifest"] == expected
        assert ("manifest.json" in client.get(f"/item/{numbers[key]}/").text) == bool(expected)


def test_jsonl_has_the_address_and_csv_has_no_column(names, tmp_path):
    number = put({"A": content(images=names, title="玉璧")})["A"]
    for kind in ("jsonl", "csv"):
        run("export_records", "museum", "--format", kind, "--output", tmp_path / kind)
    record = json.loads((tmp_path / "jsonl").read_text())
    assert record["manifest"].endswith(f"/item/{number}/manifest.json")
    header, cells = csv.reader(io.StringIO((tmp_path / "csv").read_text()))
    assert "manifest" not in header
    assert len(header) == len(cells)


def test_the_schema_passes_it_and_can_fail_it(ask, names, shared):
    rights = "https://creativecommons.org/licenses/by/4.0/"
    manifest = ask(put({"A": content(images=names, title="<玉璧>", rights=rights)})["A"]).json()
    assert schema_faults(manifest, shared) == []
    assert schema_faults({**manifest, "rights": "https://example.org/"}, shared)
