from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("catalog", "0006_packed_lines")]

    # True for the projects that exist, and false for any made later.
    operations = [
        migrations.AddField(
            "project", "has_earlier_years", models.BooleanField(default=True, editable=False)
        ),
        migrations.AlterField(
            "project", "has_earlier_years", models.BooleanField(default=False, editable=False)
        ),
    ]
