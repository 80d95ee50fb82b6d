"""A step of a field's path may take a position."""

import json
from importlib import import_module

import pytest
from django.apps import apps
from django.core.management.base import CommandError

from importers.models import SourceRow
from importers.rows.nodes import encode, flat_row
from tests.archive import HEADER, MAPPING, codes, outcomes, problem, row, run, run_json
from tests.importers.mapping.test_rules import texts
from tests.workbench.screens import PROJECT, Screen

POINT = "{geometry/coordinates/@item[2]},{geometry/coordinates/@item[1]}"
GEOMETRY = {"type": "Point", "coordinates": [120.2, 23.5]}
TWICE = (*HEADER, "說明", "說明")
PEOPLE = '[{"名": "甲", "職": "畫"}, {"名": "乙", "職": "刻"}, {"名": "丙", "職": "刻"}]'


def describing(name, *unmapped):
    listed = "".join(f"[[unmapped]]\nfield = '{each}'\nreason = 'internal'\n" for each in unmapped)
    return MAPPING.replace('field = "說明"', f"field = '{name}'") + listed


def with_point(template):
    return MAPPING.replace("[record]", f'[record]\npoint = "{template}"')


@pytest.mark.parametrize(
    ("name", "cell", "values"),
    [
        *[(name, '["甲", null, "丙"]', ["丙"]) for name in ("a[3]", "a/@item[3]", "a[3]/@item")],
        ("a[2]", '["甲", null, "丙"]', []),
        ("a[4]", '["甲", null, "丙"]', []),
        ("a[not(1)]", "['甲', '乙', '丙']", ["乙", "丙"]),
        ('a/@item[.!="甲"][1]', "['甲', '乙', '丙']", ["乙"]),
        ("a[2]/名", PEOPLE, ["乙"]),
        ('a[職="刻"][2]/名', PEOPLE, ["丙"]),
        ('a[1][職="刻"]/名', PEOPLE, []),
        ("a[1]", "[清]甲", ["[清]甲"]),
        ("a[1]/@href", '<a href="https://a.test/">甲</a>', ["https://a.test/"]),
        ("a/b/@item[2]", '{"b": [1, 2]}', ["2"]),
    ],
)
def test_a_position_within_a_cell(name, cell, values):
    assert texts(f"{{element='title', field='{name}'}}", ("a", cell)) == values


def test_a_template_takes_its_fields_from_the_same_position():
    assert texts("{element='title', template='{a[2]/名}{a[2]/職}'}", ("a", PEOPLE)) == ["乙刻"]


@pytest.mark.parametrize("template", [POINT, POINT.replace("/@item", "")])
@pytest.mark.parametrize("is_table", [False, True])
def test_a_geojson_point(archive, template, is_table):
    fields = dict(zip(HEADER, row("A1", note="溫潤"), strict=True))
    features = [{"type": "Feature", **fields, "geometry": GEOMETRY}]
    archive.map(with_point(template))
    summary = archive.publish(
        [(*fields.values(), json.dumps(GEOMETRY))]
        if is_table
        else json.dumps({"type": "FeatureCollection", "features": features}),
        header=(*HEADER, "geometry"),
    )
    assert archive.items()["A1"].properties["point"] == (23.5, 120.2)
    assert "missing-field" not in codes(summary)


def test_xml_counts_within_each_parent(archive):
    archive.map(describing("組/名[2]"))
    groups = "<組><名>甲</名><名>乙</名></組><組><名/><名>丙</名></組><組><名>丁</名></組>"
    archive.publish(f"<r><編號>A1</編號><題名>璧</題名><類別>玉</類別>{groups}</r>")
    assert archive.values("description") == {"A1": ["乙", "丙"]}


def test_repeated_columns_keep_their_places_when_blank(archive):
    archive.map(describing("說明[2]"))
    rows = [(*row("A1"), "乙", "丙"), (*row("A2", note="甲"), "", "丙")]
    archive.publish(rows, header=TWICE)
    assert archive.values("description") == {"A1": ["乙"], "A2": []}


def test_a_field_that_the_file_lacks_is_missing(archive):
    archive.map(describing("作者[2]"))
    assert problem(archive.stage([row("A1")]), "missing-field")["field"] == "作者[2]"


def test_a_heading_with_brackets_names_its_column_even_where_it_is_blank(archive):
    archive.map(describing("說明[1]"))
    rows = [(*row("A1", note="內部"), "公開"), (*row("A2", note="內部"), "")]
    archive.publish(rows, header=(*HEADER, "說明[1]"))
    archive.publish([("A2", "玉環")], "--merge", header=HEADER[:2])
    assert archive.values("description") == {"A1": ["公開"], "A2": []}

    # An earlier release kept no blanks.
    for kept in SourceRow.objects.all():
        kept.stored_cells = encode(flat_row(kept.tree.cells))
        kept.save()
    import_module("importers.migrations.0014_headings_like_positions").keep_blanks(apps, None)
    assert outcomes(archive.map(describing("說明[1]"), "--publish")) == {"unchanged": 2}


@pytest.mark.parametrize(
    ("name", "listed", "notes", "public"),
    [
        ("說明", "說明[2]", ("甲", "密", "丙"), ["甲", "丙"]),
        ("說明[3]", "說明[2]", ("甲", "密", "丙"), ["丙"]),
        ("說明[2]", '說明[.="密"]', ("甲", "密", "丙"), []),
        ("說明/@item", "說明/@item[2]", ('["甲", "密"]', "", ""), ["甲"]),
        ("說明/@item[2]", "說明[2]", ('["甲", "密"]', "", ""), []),
        ("說明", "說明[2]", ('["甲", "密"]', "", ""), []),
        ("說明/名", "說明[2]", (PEOPLE, "", ""), ["甲", "丙"]),
    ],
)
def test_a_listed_position_is_private(archive, name, listed, notes, public):
    archive.map(describing(name))
    archive.publish([(*row("A1", note=notes[0]), *notes[1:])], header=TWICE)
    before = archive.values("description")
    change = archive.map(describing(name, listed), "--publish")
    assert archive.values("description") == {"A1": public}
    if before != {"A1": public}:
        with pytest.raises(CommandError, match="private"):
            run("undo_batch", change["batch"])


@pytest.mark.parametrize("listed", ["說明", "說明/@item"])
def test_no_position_reaches_into_an_internal_field(archive, listed):
    with pytest.raises(CommandError, match="keeps private"):
        archive.map(describing("說明[1]", listed))


@pytest.mark.parametrize(
    ("notes", "cells"),
    [
        (("", "同", "同"), ["同", "新"]),
        (('["同", "同", "同"]', "", ""), ['["同", "同", "新"]']),
    ],
)
def test_a_correction_reaches_only_its_position(archive, notes, cells):
    archive.map(describing("說明[3]"))
    archive.publish([(*row("A1", note=notes[0]), *notes[1:])], header=TWICE)
    run_json("correct", "museum", "A1", "說明[3]", "新", "--publish")
    assert archive.values("description") == {"A1": ["新"]}
    kept = SourceRow.objects.latest("pk").tree.cells
    assert [value for name, value in kept if name == "說明"] == cells


def test_the_forms_take_positions(archive, librarian):
    archive.map(mapping := with_point(POINT).replace('field = "說明"', 'field = "說明/@item[2]"'))
    cells = (*row("A1", note='["甲", "乙"]'), json.dumps(GEOMETRY))
    archive.publish([cells], header=(*HEADER, "geometry"))
    editor = Screen.at(librarian, f"{PROJECT}mapping/")
    assert "乙" in editor.sample
    assert editor.send("Download this mapping").text == mapping
    form = Screen.at(librarian, f"{PROJECT}records/{archive.items()['A1'].number}/")
    assert "說明/@item → Description" in form.text
    assert "geometry/coordinates → Point on the map" in form.text
    assert "coordinates/@item" not in form.text
