import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("catalog", "0012_people"),
    ]

    operations = [
        migrations.CreateModel(
            name="Placing",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("batch", models.BigIntegerField(db_index=True)),
                ("place", models.TextField()),
                (
                    "record",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="catalog.record",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Part",
            fields=[
                ("id", models.BigIntegerField(primary_key=True, serialize=False)),
                ("above", models.BigIntegerField()),
                ("rank", models.BinaryField()),
                ("name", models.TextField()),
                ("is_untitled", models.BooleanField()),
                ("parent", models.TextField()),
                ("known_as", models.TextField()),
                ("is_in_a_loop", models.BooleanField()),
                ("parts", models.IntegerField()),
                ("records", models.IntegerField()),
                (
                    "project",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="catalog.project",
                    ),
                ),
            ],
            options={
                "indexes": [
                    models.Index(fields=["project", "above", "rank"], name="part_in_order"),
                    models.Index(
                        condition=models.Q(("parts__gt", 0)),
                        fields=["project", "above", "rank"],
                        name="part_with_parts",
                    ),
                    models.Index(fields=["project", "parent"], name="part_by_parent"),
                    models.Index(fields=["project", "known_as"], name="part_by_known_as"),
                    models.Index(
                        condition=models.Q(("is_untitled", True)),
                        fields=["above"],
                        name="part_untitled",
                    ),
                    models.Index(
                        condition=models.Q(("is_in_a_loop", True)),
                        fields=["project"],
                        name="part_in_a_loop",
                    ),
                ],
            },
        ),
    ]
