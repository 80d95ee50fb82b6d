from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("catalog", "0004_presentation"),
    ]

    operations = [
        migrations.AddField(
            model_name="project",
            name="image_size",
            field=models.PositiveIntegerField(blank=True, default=1600, null=True),
        ),
    ]
