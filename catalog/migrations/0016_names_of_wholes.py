from typing import Any

from django.db import migrations, models

from catalog.links.parts.tree import whole_key


def key_wholes(apps: Any, _editor: Any) -> None:
    parts = apps.get_model("catalog", "Part").objects
    for id_, name in list(parts.filter(parts__gt=0, is_untitled=False).values_list("id", "name")):
        parts.filter(id=id_).update(key=whole_key(name))


class Migration(migrations.Migration):
    dependencies = [
        ("catalog", "0015_themes"),
    ]

    operations = [
        migrations.AddField(model_name="part", name="key", field=models.TextField(db_default="")),
        migrations.AddIndex(
            model_name="part",
            index=models.Index(
                condition=models.Q(parts__gt=0), fields=["key", "-records"], name="whole_by_key"
            ),
        ),
        migrations.RunPython(key_wholes, migrations.RunPython.noop),
    ]
