from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("importers", "0004_kinds_of_batch")]

    operations = [
        migrations.AlterField(
            model_name="entry",
            name="outcome",
            field=models.CharField(
                choices=[
                    ("new", "new"),
                    ("changed", "changed"),
                    ("unchanged", "unchanged"),
                    ("repeated", "repeated"),
                    ("held", "held back"),
                    ("withdrawn", "withdrawn"),
                    ("excluded", "excluded"),
                    ("dropped", "dropped"),
                ],
                max_length=10,
            ),
        ),
    ]
