from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("importers", "0007_harvest_schedules"),
    ]

    operations = [
        migrations.AddIndex(
            model_name="holding",
            index=models.Index(fields=["entry"], name="holding_by_entry"),
        ),
    ]
