import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("catalog", "0011_links"),
    ]

    operations = [
        migrations.CreateModel(
            name="Person",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("origin", models.CharField(blank=True, max_length=700, null=True, unique=True)),
                (
                    "merged_by",
                    models.CharField(
                        choices=[
                            ("staff", "Staff"),
                            ("authority", "Authority"),
                            ("name", "Name"),
                            ("leaving", "Leaving"),
                        ],
                        db_default="",
                        max_length=9,
                    ),
                ),
                ("note", models.TextField(db_default="")),
                ("is_named", models.BooleanField(db_default=False)),
                ("name", models.TextField(db_default="")),
                ("key", models.TextField(db_default="", db_index=True)),
                ("other_names", models.TextField(db_default="")),
                ("keys", models.TextField(db_default="")),
                ("addresses", models.TextField(db_default="")),
                ("born", models.IntegerField(null=True)),
                ("died", models.IntegerField(null=True)),
                ("dynasty", models.TextField(db_default="")),
                ("era_from", models.IntegerField(null=True)),
                ("era_to", models.IntegerField(null=True)),
                ("authorities", models.IntegerField(db_default=0)),
                ("records", models.IntegerField(db_default=0)),
                ("made", models.IntegerField(db_default=0)),
                ("strokes_order", models.TextField(db_default="")),
                (
                    "merged_into",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="catalog.person",
                    ),
                ),
                (
                    "root",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="catalog.person",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Naming",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("role", models.CharField(max_length=11)),
                ("counts_as", models.CharField(max_length=5)),
                ("name", models.TextField()),
                ("key", models.TextField(db_index=True)),
                ("is_certain", models.BooleanField()),
                ("born", models.IntegerField(null=True)),
                ("died", models.IntegerField(null=True)),
                (
                    "record",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="catalog.record",
                    ),
                ),
                (
                    "member",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="catalog.person",
                    ),
                ),
                (
                    "person",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="catalog.person",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="AuthorityName",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("key", models.TextField(db_index=True)),
                ("is_heading", models.BooleanField()),
                (
                    "person",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="catalog.person",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="AuthorityEntry",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("source", models.TextField(db_index=True)),
                ("names", models.TextField()),
                ("addresses", models.TextField()),
                ("born", models.IntegerField(null=True)),
                ("died", models.IntegerField(null=True)),
                ("dynasty", models.TextField()),
                ("era_from", models.IntegerField(null=True)),
                ("era_to", models.IntegerField(null=True)),
                (
                    "person",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="catalog.person",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="PersonEdit",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("merge", "Merged"),
                            ("detach", "Split apart"),
                            ("split", "Split off as another person"),
                            ("take_off", "Records taken off"),
                            ("differ", "Marked as different people"),
                            ("note", "Note edited"),
                        ],
                        max_length=8,
                    ),
                ),
                ("summary", models.TextField()),
                ("before", models.TextField()),
                ("after", models.TextField()),
                ("author", models.TextField()),
                ("made_at", models.DateTimeField(auto_now_add=True)),
                ("undone_by", models.TextField(blank=True)),
                ("undone_at", models.DateTimeField(null=True)),
                (
                    "other",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="catalog.person",
                    ),
                ),
                (
                    "person",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="catalog.person",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="PossibleName",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("key", models.TextField(db_index=True)),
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
            name="Reassignment",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("key", models.TextField(db_index=True)),
                (
                    "edit",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="reassignments",
                        to="catalog.personedit",
                    ),
                ),
                (
                    "record",
                    models.ForeignKey(
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="catalog.record",
                    ),
                ),
            ],
        ),
        migrations.AddIndex(
            model_name="person",
            index=models.Index(
                condition=models.Q(("records__gt", 0)),
                fields=["-records", "id"],
                name="person_by_records",
            ),
        ),
        migrations.AddIndex(
            model_name="person",
            index=models.Index(
                condition=models.Q(("records__gt", 0)),
                fields=["strokes_order"],
                name="person_by_strokes",
            ),
        ),
    ]
