"""Drops the triggers that passed writes from the `ValueLine` view on to the packed lines."""

from importlib import import_module
from typing import Any

from django.db import migrations


def drop_triggers(apps: Any, editor: Any) -> None:
    if editor.connection.vendor == "postgresql":
        # The trigger goes with its function.
        editor.execute("DROP FUNCTION IF EXISTS catalog_write_valueline() CASCADE")
    else:
        for event in ("update", "insert", "delete"):
            editor.execute(f"DROP TRIGGER IF EXISTS valueline_{event}")


def restore_triggers(apps: Any, editor: Any) -> None:
    earlier = vars(import_module("catalog.migrations.0006_packed_lines"))
    _view, *triggers = earlier[f"_{editor.connection.vendor.upper()}"]
    for statement in triggers:
        editor.execute(statement, None)


class Migration(migrations.Migration):
    dependencies = [("catalog", "0008_needs_upgrade")]

    operations = [
        migrations.RunPython(drop_triggers, restore_triggers),
        migrations.AlterModelOptions(name="valueline", options={"managed": False}),
    ]
