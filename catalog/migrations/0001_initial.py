import uuid

import django.core.validators
import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="Change",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("started", models.DateTimeField()),
                ("datestamp", models.DateTimeField(null=True)),
                ("token", models.UUIDField(default=uuid.uuid4)),
            ],
        ),
        migrations.CreateModel(
            name="Project",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("slug", models.SlugField(max_length=64, unique=True)),
                ("name", models.TextField()),
                ("institution", models.TextField()),
                ("describes", models.TextField(blank=True)),
                ("element_order", models.JSONField(blank=True, default=list)),
            ],
            options={
                "verbose_name": "project",
                "verbose_name_plural": "projects",
            },
        ),
        migrations.CreateModel(
            name="SiteSettings",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "name",
                    models.CharField(
                        default="典藏聯合目錄", max_length=100, verbose_name="site name"
                    ),
                ),
                (
                    "contact",
                    models.EmailField(
                        default="admin@example.org", max_length=254, verbose_name="contact address"
                    ),
                ),
                (
                    "repository_id",
                    models.CharField(
                        default="unioncat.example.org",
                        max_length=100,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^[a-zA-Z][a-zA-Z0-9-]*(\\.[a-zA-Z][a-zA-Z0-9-]*)+\\Z"
                            )
                        ],
                        verbose_name="OAI repository id",
                    ),
                ),
                (
                    "citation_pattern",
                    models.CharField(
                        default="{creator}（{date}）。[{title}]。《{site}》。{url}（{accessed}瀏覽）。",
                        max_length=300,
                        verbose_name="citation pattern",
                    ),
                ),
            ],
            options={
                "verbose_name": "site settings",
                "verbose_name_plural": "site settings",
            },
        ),
        migrations.CreateModel(
            name="Version",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("digest", models.CharField(max_length=32)),
                ("link", models.TextField()),
                ("images", models.JSONField()),
                ("themes", models.JSONField()),
                ("year_from", models.IntegerField(null=True)),
                ("year_to", models.IntegerField(null=True)),
            ],
        ),
        migrations.CreateModel(
            name="ValueLine",
            fields=[
                (
                    "pk",
                    models.CompositePrimaryKey(
                        "version",
                        "position",
                        blank=True,
                        editable=False,
                        primary_key=True,
                        serialize=False,
                    ),
                ),
                ("position", models.IntegerField()),
                ("element", models.CharField(max_length=11)),
                ("label", models.TextField()),
                ("value", models.TextField()),
                (
                    "version",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="lines",
                        to="catalog.version",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Record",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("key", models.TextField()),
                ("datestamp", models.DateTimeField(null=True)),
                (
                    "change",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="catalog.change",
                    ),
                ),
                (
                    "project",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="records",
                        to="catalog.project",
                    ),
                ),
                (
                    "version",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="catalog.version",
                    ),
                ),
            ],
            options={
                "indexes": [
                    models.Index(fields=["change", "id"], name="record_by_change"),
                    models.Index(
                        fields=["project", "change", "id"], name="record_by_project_change"
                    ),
                ],
                "constraints": [
                    models.UniqueConstraint(fields=("project", "key"), name="one_record_per_key")
                ],
            },
        ),
    ]
