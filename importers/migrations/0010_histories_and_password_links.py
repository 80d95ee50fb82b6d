from typing import Any

import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


def note_what_was_live(apps: Any, schema_editor: Any) -> None:
    """Gives each revision its base, as far as the batches tell."""
    batches, revisions = (
        apps.get_model("importers", n).objects for n in ("Batch", "MappingRevision")
    )
    live: dict[int, int | None] = {}
    for revision in revisions.order_by("id").defer("text"):
        project = revision.project_id
        own = batches.filter(revision=revision).exclude(base_revision=revision).first()
        published = batches.filter(project=project, published_at__lt=revision.created)
        revision.base_id = own.base_revision_id if own else live.get(project)
        revision.save(update_fields=["base"])
        # Until a project has records, a mapping that comes without a batch applies at once.
        went_live = own.state == "published" if own else not published.exists()
        live[project] = revision.pk if went_live else revision.base_id


class Migration(migrations.Migration):
    dependencies = [
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
        ("importers", "0009_invitations"),
    ]

    operations = [
        migrations.CreateModel(
            name="PasswordLink",
            fields=[
                (
                    "user",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="+",
                        serialize=False,
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                ("digest", models.CharField(max_length=64)),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.AddField(
            model_name="batch",
            name="discarded_at",
            field=models.DateTimeField(null=True),
        ),
        migrations.AddField(
            model_name="batch",
            name="discarded_by",
            field=models.CharField(blank=True, max_length=150),
        ),
        migrations.AddField(
            model_name="mappingrevision",
            name="base",
            field=models.ForeignKey(
                null=True,
                db_constraint=False,
                db_index=False,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="importers.mappingrevision",
            ),
        ),
        migrations.RunPython(note_what_was_live, migrations.RunPython.noop),
    ]
