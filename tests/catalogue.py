"""Puts records straight into the public catalogue, for tests of the public side."""

from django.db import transaction

from catalog.changes import changing
from catalog.content import Content, Line
from catalog.models import Project, Record
from catalog.records.versions import write_versions


def content(link="", images=(), themes=(), years=None, **elements):
    """content(title="玉璧", subject=[("分類", "玉器"), "禮器"]): a pair is a label and a value."""
    lines = []
    for element, values in elements.items():
        for value in values if isinstance(values, list) else [values]:
            lines.append(Line(element, *(value if isinstance(value, tuple) else ("", value))))
    return Content(tuple(lines), link, tuple(images), tuple(themes), years)


def project(slug="museum", name="館藏計畫", institution="示範博物館"):
    details = {"name": name, "institution": institution}
    return Project.objects.get_or_create(slug=slug, defaults=details)[0]


def put(contents, into=None):
    """Publishes {key: content} as one change and gives {key: number}. None withdraws."""
    into = into or project()
    with transaction.atomic():
        versions = iter(write_versions([each for each in contents.values() if each]))
    with changing() as change:
        stamp = {"project": into, "change": change, "datestamp": change.datestamp}
        records = [
            Record(key=key, version_id=next(versions) if each else None, **stamp)
            for key, each in contents.items()
        ]
        Record.objects.bulk_create(
            records,
            update_conflicts=True,
            unique_fields=["project", "key"],
            update_fields=["version", "change", "datestamp"],
        )
    return {record.key: record.pk for record in records}
