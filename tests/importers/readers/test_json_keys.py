"""JSON objects whose keys are data."""

import json
import random

import pytest

from importers.readers import ReadOptions, open_source
from tests.archive import MAPPING

NAMES = [family + given for family in "王李張陳林黃吳劉" for given in "甲乙丙丁戊己庚辛"]


@pytest.fixture(params=["json", "jsonl"])
def read(request, tmp_path):
    def cells_of(staffs, *known):
        records = [{"id": f"f{n}", "title": "片", "staff": each} for n, each in enumerate(staffs)]
        lines = "\n".join(map(json.dumps, records))
        path = tmp_path / f"films.{request.param}"
        path.write_text(json.dumps(records) if request.param == "json" else lines)
        options = ReadOptions(known_fields=("id", "title", *known) if known else ())
        with open_source(path, path.name, options) as source:
            return [row.cells[2:] for row in source.rows]

    return cells_of


@pytest.mark.parametrize("count", [4, 2100])
def test_keys_that_seldom_recur_are_values(read, count):
    rows = read({f"人{n}": "攝影"} for n in range(count))
    assert rows == [[("staff", "攝影"), ("staff/@key", f"人{n}")] for n in range(count)]


@pytest.mark.parametrize(
    ("member", "cells"),
    [
        ("攝影", [("staff", "攝影"), ("staff/@key", "王甲")]),
        ({"role": "攝影"}, [("staff/@key", "王甲"), ("staff/role", "攝影")]),
        (
            ["攝影", "剪接"],
            [("staff", "攝影"), ("staff/@key", "王甲"), ("staff", "剪接"), ("staff/@key", "王甲")],
        ),
    ],
)
def test_a_member_may_be_an_object_or_a_list(read, member, cells):
    assert read({name: member} for name in NAMES[:6])[0] == cells


def test_a_keyed_object_may_lie_within_another(read):
    rows = read({name: {"prizes": {f"{1950 + n}": "金馬"}}} for n, name in enumerate(NAMES[:6]))
    assert rows[1] == [
        ("staff/@key", "王乙"),
        ("staff/prizes", "金馬"),
        ("staff/prizes/@key", "1951"),
    ]


@pytest.mark.parametrize(("records", "fields"), [(6, 12), (12, 30), (40, 60), (600, 300)])
def test_a_sparse_object_of_real_fields_stays(read, records, fields):
    chance = random.Random(1)
    names = [f"{first}{last}" for first in NAMES for last in "高寬深重色"][:fields]
    staffs = [
        {name: f"{chance.random():.3f} cm" for name in chance.sample(names, 3)}
        for _ in range(records)
    ]
    assert read(staffs) == [[(f"staff/{k}", v) for k, v in each.items()] for each in staffs]


def test_a_member_that_the_mapping_names_keeps_its_name(read):
    rows = read(({f"人{n}": "攝影"} for n in range(1100)), "staff/人0")
    assert rows[:2] == [[("staff/人0", "攝影")], [("staff", "攝影"), ("staff/@key", "人1")]]


@pytest.mark.parametrize("name", ["staff/@key", 'staff[@key="王甲"]'])
def test_a_mapping_that_names_the_key_needs_no_evidence(read, name):
    assert read([{"王甲": "攝影"}], name) == [[("staff", "攝影"), ("staff/@key", "王甲")]]


def test_a_files_own_key_field_is_left_alone(read):
    rows = read([{"@key": "1", "name": "王甲"}], "staff/@key")
    assert rows == [[("staff/@key", "1"), ("staff/name", "王甲")]]


def test_a_template_pairs_each_key_with_its_value(archive):
    archive.map(MAPPING.replace('field = "說明"', 'template = "{staff/@key}（{staff}）"'))
    staff = {"王甲": "攝影", "李乙": None, "張丙": ["導演", "編劇"]}
    archive.publish(json.dumps([{"編號": "A1", "題名": "片", "類別": "電影", "staff": staff}]))
    assert archive.values("description") == {"A1": ["王甲（攝影）", "張丙（導演）", "張丙（編劇）"]}
