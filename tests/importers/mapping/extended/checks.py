"""What test_extending.py runs in a copy of the product that has the throw-away declarations."""

import csv
import json

import pytest
from django.template import Context, Template

from catalog.errors import Refused
from catalog.models import Project, Version
from importers.batches.inspection import differences
from importers.batches.summary import completeness
from importers.mapping import parse_mapping
from importers.mapping.privacy import Privacy
from importers.models import Batch
from tests.archive import HEADER, MAPPING, outcomes, problem, row, run
from tests.workbench.screens import PROJECT, Screen


def with_rule(option):
    return f'{MAPPING}\n[[rule]]\nelement = "source"\ndefault = "展出中"\n{option}\n'


def written(command, path, *flags):
    run(command, "museum", *flags, "--output", path)
    return path.read_text("utf-8-sig")


def test_an_option_reaches_the_mapper_the_report_and_the_form(archive, librarian, tmp_path):
    archive.map(with_rule('unless = "庫房"'))
    archive.publish([row("A1"), row("A2", store="")])
    assert archive.values("source") == {"A1": [], "A2": ["展出中"]}
    assert "「庫房」有值時不轉出。" in written("mapping_report", tmp_path / "report.html")
    editor = Screen.at(librarian, f"{PROJECT}mapping/")
    assert editor.value("rule-8-unless") == "庫房"
    edited = editor.send("Download this mapping", rule__8__unless="說明").text
    assert parse_mapping(edited).rules[8].unless == "說明"


@pytest.mark.parametrize(
    ("option", "said"),
    [
        ('unles = "a"', "the nearest valid key is “unless”"),
        ("unless = 1", "“unless” must be a text in quotes"),
        ('unless = " "', "“unless” names no field"),
        ('append = ["a"]', "“append” must be pairs of a mark and a field"),
        ('append = [["-", "庫房"]]', "publishes the field “庫房”"),
    ],
)
def test_an_option_is_validated(option, said):
    with pytest.raises(Refused, match=rf"\[\[rule\]\] 9 \(source\): .*{said}"):
        parse_mapping(with_rule(option))


@pytest.mark.parametrize(
    ("option", "is_public"), [('unless = "甲"', False), ('append = [["-", "甲"]]', True)]
)
def test_the_privacy_check_knows_which_other_fields_show(option, is_public):
    mapping = parse_mapping(with_rule(option))
    assert "甲" in mapping.mapped_fields
    assert Privacy(mapping).publishes("甲", "csv") is is_public


def test_a_property_goes_from_the_form_to_the_exports(archive, librarian, client, tmp_path):
    rows = [(*row("A1"), "23,120.2"), (*row("A2"), "北")]
    archive.publish(rows, header=(*HEADER, "位置"))
    before = archive.items()["A1"].content
    editor = Screen.at(librarian, f"{PROJECT}mapping/")
    mapping = editor.send("Download this mapping", record__spot="{位置}").text
    summary = archive.map(mapping, "--publish")
    assert outcomes(summary) == {"changed": 1, "unchanged": 1}
    assert problem(summary, "bad-spot")["message"] == "“北” is not a latitude and a longitude."
    assert completeness(Batch.objects.latest("id"))["spot"] == (1, 2)
    assert Version.objects.filter(extras__isnull=False).count() == 1

    item = archive.items()["A1"]
    assert ("added", "spot", "120.2") in differences(before, item.content)
    on_page = Template("{{ item.properties.spot.1 }} {{ item.properties.initial }}")
    assert on_page.render(Context({"item": item})) == "120.2 玉"
    assert "座標取自「{位置}」" in written("mapping_report", tmp_path / "report.html")

    record = client.get(f"/api/records/{item.number}").json()
    assert (record["spot"], record["initial"]) == ([23.0, 120.2], "玉")
    schemas = client.get("/api/openapi.json").json()["components"]["schemas"]
    # Only a result whose text matched has passages.
    assert list(schemas["Record"]["properties"]) == [*record, "passages"]
    jsonl = written("export_records", tmp_path / "out.jsonl", "--format", "jsonl")
    assert [json.loads(line)["spot"] for line in jsonl.splitlines()] == [[23.0, 120.2], None]
    table = written("export_records", tmp_path / "out.csv", "--format", "csv")
    header, first, _second = csv.reader(table.splitlines(keepends=True))
    assert (header[-3:], first[-2:]) == (["updated", "spot", "initial"], ["23.0\n120.2", "玉"])


def test_a_record_page_survives_new_columns_on_project(archive, client):
    archive.publish([row("A1")])
    item, project = archive.items()["A1"], Project.objects.get()
    for name in ("founded", "order", "slug", "name", "element_order"):
        assert getattr(item.project, name) == getattr(project, name)
    assert client.get(item.path).status_code == 200
