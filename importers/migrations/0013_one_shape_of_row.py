from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("importers", "0012_rows_as_trees")]

    operations = [
        migrations.RemoveField("sourcerow", "stored_nesting"),
        migrations.RemoveField("correctedrow", "stored_nesting"),
        migrations.RemoveField("batch", "privacy_checked"),
        migrations.RemoveField("upgrade", "is_read_again"),
    ]
