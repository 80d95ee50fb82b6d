from typing import Any

from django.db import migrations


def mark_every_project(apps: Any, schema_editor: Any) -> None:
    apps.get_model("catalog", "Project").objects.update(needs_upgrade=True)


class Migration(migrations.Migration):
    dependencies = [("catalog", "0007_earlier_years")]

    operations = [
        migrations.RenameField("project", "has_earlier_years", "needs_upgrade"),
        migrations.RunPython(mark_every_project, migrations.RunPython.noop),
    ]
