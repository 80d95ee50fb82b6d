import uuid

from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("catalog", "0014_same_object"),
    ]

    operations = [
        migrations.CreateModel(
            name="ReusedTheme",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("path", models.TextField()),
            ],
        ),
        migrations.CreateModel(
            name="ThemeEdit",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("old", models.TextField(blank=True)),
                ("new", models.TextField()),
                ("english", models.TextField(blank=True)),
                ("author", models.CharField(blank=True, max_length=150)),
                ("made", models.DateTimeField(auto_now_add=True)),
                ("token", models.UUIDField(default=uuid.uuid4)),
            ],
        ),
    ]
