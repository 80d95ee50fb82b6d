import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("catalog", "0003_term_groups"),
        ("importers", "0006_corrections"),
    ]

    operations = [
        migrations.CreateModel(
            name="HarvestSchedule",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("url", models.TextField()),
                ("set_spec", models.TextField(blank=True)),
                ("prefix", models.TextField(default="oai_dc")),
                (
                    "frequency",
                    models.CharField(
                        choices=[
                            ("by-hand", "Only when I ask"),
                            ("daily", "Every day at 03:00"),
                            ("weekly", "Every Monday at 03:00"),
                            ("monthly", "On the first of each month at 03:00"),
                        ],
                        default="by-hand",
                        max_length=10,
                    ),
                ),
                ("publishes", models.BooleanField(default=False)),
                ("complete", models.BooleanField(default=False)),
                ("is_paused", models.BooleanField(default=False)),
                ("language", models.CharField(blank=True, max_length=10)),
                ("created", models.DateTimeField(auto_now_add=True)),
                ("next_run", models.DateTimeField(null=True)),
                ("last_run", models.DateTimeField(null=True)),
                (
                    "result",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("running", "under way"),
                            ("failed", "did not succeed"),
                            ("nothing", "nothing new"),
                            ("unmapped", "fetched"),
                            ("batch", "made a batch"),
                        ],
                        max_length=10,
                    ),
                ),
                ("message", models.TextField(blank=True)),
                (
                    "batch",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to="importers.batch",
                    ),
                ),
                (
                    "project",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="catalog.project",
                    ),
                ),
                (
                    "upload",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to="importers.upload",
                    ),
                ),
            ],
        ),
    ]
