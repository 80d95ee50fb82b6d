"""A version's lines become one row. `ValueLine` becomes a view of those, which takes writes too."""

import json
from collections.abc import Iterator
from itertools import groupby, islice
from typing import Any

from django.db import migrations, models

_CHUNK = 2000

_SQLITE = [
    """
    CREATE VIEW catalog_valueline (version_id, position, element, label, value) AS
    SELECT p.id, l.key, json_extract(l.value, '$[0]'), json_extract(l.value, '$[1]'),
        json_extract(l.value, '$[2]')
    FROM catalog_packedlines p, json_each(p.lines) l WHERE l.type = 'array'
    """,
    """
    CREATE TRIGGER valueline_delete INSTEAD OF DELETE ON catalog_valueline BEGIN
        UPDATE catalog_packedlines SET lines = json_set(lines, '$[' || OLD.position || ']', NULL)
        WHERE id = OLD.version_id;
    END
    """,
    # The array is first lengthened with nulls, to reach the position.
    """
    CREATE TRIGGER valueline_insert INSTEAD OF INSERT ON catalog_valueline BEGIN
        SELECT RAISE(ABORT, 'The position is taken or negative, or a field is null.')
        WHERE NEW.position < 0
        OR (NEW.version_id || NEW.position || NEW.element || NEW.label || NEW.value) IS NULL
        OR EXISTS (
            SELECT 1 FROM catalog_valueline
            WHERE version_id = NEW.version_id AND position = NEW.position
        );
        INSERT INTO catalog_packedlines (id, lines) VALUES (NEW.version_id, '[null]')
        ON CONFLICT (id) DO UPDATE SET lines = '[null]' WHERE lines = '[]';
        UPDATE catalog_packedlines SET lines = json_set(
            substr(lines, 1, length(lines) - 1)
            || replace(hex(zeroblob(NEW.position + 1 - json_array_length(lines))), '00', ',null')
            || ']',
            '$[' || NEW.position || ']',
            json_array('' || NEW.element, '' || NEW.label, '' || NEW.value)
        ) WHERE id = NEW.version_id;
    END
    """,
    """
    CREATE TRIGGER valueline_update INSTEAD OF UPDATE ON catalog_valueline BEGIN
        DELETE FROM catalog_valueline WHERE version_id = OLD.version_id AND position = OLD.position;
        INSERT INTO catalog_valueline
        VALUES (NEW.version_id, NEW.position, NEW.element, NEW.label, NEW.value);
    END
    """,
]

_POSTGRESQL = [
    """
    CREATE VIEW catalog_valueline (version_id, position, element, label, value) AS
    SELECT p.id, (l.place - 1)::integer, l.line ->> 0, l.line ->> 1, l.line ->> 2
    FROM catalog_packedlines p, jsonb_array_elements(p.lines::jsonb) WITH ORDINALITY l (line, place)
    WHERE l.line <> 'null'
    """,
    """
    CREATE OR REPLACE FUNCTION catalog_write_valueline() RETURNS trigger LANGUAGE plpgsql AS $$
    DECLARE found_lines jsonb;
    BEGIN
        IF TG_OP <> 'INSERT' THEN
            UPDATE catalog_packedlines
            SET lines = jsonb_set(lines::jsonb, ARRAY[OLD.position::text], 'null')::text
            WHERE id = OLD.version_id;
        END IF;
        IF TG_OP = 'DELETE' THEN
            RETURN OLD;
        END IF;
        INSERT INTO catalog_packedlines (id, lines) VALUES (NEW.version_id, '[]')
        ON CONFLICT DO NOTHING;
        SELECT lines::jsonb INTO found_lines FROM catalog_packedlines WHERE id = NEW.version_id
        FOR UPDATE;
        IF NOT NEW IS NOT NULL OR NEW.position < 0 OR found_lines -> NEW.position <> 'null' THEN
            RAISE integrity_constraint_violation
            USING MESSAGE = 'The position is taken or negative, or a field is null.';
        END IF;
        WHILE jsonb_array_length(found_lines) <= NEW.position LOOP
            found_lines := found_lines || '[null]';
        END LOOP;
        UPDATE catalog_packedlines SET lines = jsonb_set(
            found_lines,
            ARRAY[NEW.position::text],
            jsonb_build_array(NEW.element, NEW.label, NEW.value)
        )::text WHERE id = NEW.version_id;
        RETURN NEW;
    END $$
    """,
    """
    CREATE TRIGGER valueline_write INSTEAD OF INSERT OR UPDATE OR DELETE ON catalog_valueline
    FOR EACH ROW EXECUTE FUNCTION catalog_write_valueline()
    """,
]


def _packed(old: Any) -> Iterator[tuple[int, str]]:
    columns = ("version_id", "position", "element", "label", "value")
    rows = old.objects.order_by("version_id", "position").values_list(*columns).iterator(_CHUNK)
    for version, own in groupby(rows, key=lambda row: row[0]):
        lines: list[Any] = []
        for _version, position, *line in own:
            lines += [None] * (position - len(lines)) + [line]
        yield version, json.dumps(lines, ensure_ascii=False, separators=(",", ":"))


def pack(apps: Any, editor: Any) -> None:
    old = apps.get_model("catalog", "ValueLine")
    packed = _packed(old)
    with editor.connection.cursor() as cursor:
        while some := list(islice(packed, _CHUNK)):
            cursor.executemany("INSERT INTO catalog_packedlines (id, lines) VALUES (%s, %s)", some)
    editor.delete_model(old)
    for statement in _POSTGRESQL if editor.connection.vendor == "postgresql" else _SQLITE:
        editor.execute(statement, None)


def unpack(apps: Any, editor: Any) -> None:
    editor.execute("CREATE TEMPORARY TABLE unpacked AS SELECT * FROM catalog_valueline")
    editor.execute("DROP VIEW catalog_valueline")
    editor.create_model(apps.get_model("catalog", "ValueLine"))
    editor.execute(
        "INSERT INTO catalog_valueline (version_id, position, element, label, value) "
        "SELECT * FROM unpacked"
    )
    editor.execute("DROP TABLE unpacked")


class Migration(migrations.Migration):
    dependencies = [
        ("catalog", "0005_image_size"),
    ]

    operations = [
        migrations.CreateModel(
            name="PackedLines",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("lines", models.TextField()),
            ],
        ),
        migrations.RunPython(pack, unpack),
        migrations.AlterModelOptions(
            name="valueline", options={"managed": False, "select_on_save": True}
        ),
    ]
