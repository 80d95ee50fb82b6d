"""JSON that holds a table as a list of columns and a list of rows."""

import json

from importers.readers import ReadOptions, open_source

TABLE = {
    "source": "市府",
    "columns": ["id", "name"],
    "rows": [[1, "榕"], [2, None]],
    "n": [[9]],
}


def cells_of(tmp_path, document, **options):
    (path := tmp_path / "a.json").write_text(json.dumps(document))
    with open_source(path, path.name, ReadOptions(**options)) as source:
        return [row.cells for row in source.rows]


def test_its_rows_are_the_records(tmp_path):
    assert cells_of(tmp_path, TABLE) == [[("id", "1"), ("name", "榕")], [("id", "2")]]


def test_a_mapping_of_the_object_around_it_still_gets_that(tmp_path):
    (cells,) = cells_of(tmp_path, TABLE, known_fields=("source",))
    assert cells[0] == ("source", "市府")
