"""Gives kept rows a blank for a column such as `尺寸[1]`, which would now read the first `尺寸`."""

from typing import Any

from django.db import migrations

from importers.rows.nodes import Node, decode, encode, fields_of, named_like_positions
from importers.rows.values import field_key


def keep_blanks(apps: Any, schema_editor: Any) -> None:
    fields: dict[int, dict[str, None]] = {}
    files = apps.get_model("importers", "SourceFile").objects
    for project, names in files.values_list("batch__project", "fields").iterator():
        fields.setdefault(project, {}).update(dict.fromkeys(names))
    for project, names in fields.items():
        if headings := named_like_positions(list(names)):
            for model, owner in (("SourceRow", "file__batch"), ("CorrectedRow", "batch")):
                rows = apps.get_model("importers", model).objects
                _add_blanks(rows.filter(**{f"{owner}__project": project}), headings)


def _add_blanks(rows: Any, headings: list[str]) -> None:
    for pk in list(rows.values_list("pk", flat=True)):
        row = rows.get(pk=pk)
        tree = decode(row.stored_cells)
        present = {field_key(name) for f in fields_of(tree) for name in (f.name, f.full_name)}
        if blanks := [Node(name) for name in headings if field_key(name) not in present]:
            tree.children += blanks
            row.stored_cells = encode(tree)
            row.save(update_fields=["stored_cells"])


class Migration(migrations.Migration):
    dependencies = [("importers", "0013_one_shape_of_row")]

    operations = [migrations.RunPython(keep_blanks, migrations.RunPython.noop)]
