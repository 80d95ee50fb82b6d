from typing import Any

import django.db.models.deletion
from django.db import migrations, models


def mark_earlier_projects(apps: Any, schema_editor: Any) -> None:
    batch, revision, upgrade = (
        apps.get_model("importers", name) for name in ("Batch", "MappingRevision", "Upgrade")
    )
    last_batch, last_revision = (
        each.objects.aggregate(last=models.Max("id"))["last"] or 0 for each in (batch, revision)
    )
    upgrade.objects.bulk_create(
        upgrade(project_id=project, last_batch=last_batch, last_revision=last_revision)
        for project in revision.objects.values_list("project", flat=True).distinct()
    )


class Migration(migrations.Migration):
    dependencies = [("importers", "0010_histories_and_password_links")]

    operations = [
        migrations.CreateModel(
            name="Upgrade",
            fields=[
                (
                    "project",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="+",
                        serialize=False,
                        to="catalog.project",
                    ),
                ),
                ("last_batch", models.IntegerField()),
                ("last_revision", models.IntegerField()),
                ("is_read_again", models.BooleanField(default=False)),
                ("findings", models.JSONField(default=dict)),
                ("moves", models.IntegerField(null=True)),
            ],
        ),
        migrations.RunPython(mark_earlier_projects, migrations.RunPython.noop),
    ]
