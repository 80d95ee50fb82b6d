from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("catalog", "0009_read_only_lines"),
    ]

    operations = [
        migrations.AddField(
            model_name="project",
            name="is_right_to_left",
            field=models.BooleanField(default=False),
        ),
    ]
