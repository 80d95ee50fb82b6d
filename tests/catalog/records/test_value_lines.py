"""`ValueLine` is a view, which reads like a table and takes no writes."""

import pytest
from django.db import DatabaseError, transaction

from catalog.models import ValueLine, Version
from catalog.records.items import contents_of
from catalog.records.versions import write_versions
from tests.catalogue import content

pytestmark = pytest.mark.django_db

AWKWARD = ['say "[,null]"\n\\ 𠀋', "null", "007", '["a"]', ""]


def written(**elements):
    return Version.objects.get(pk=write_versions([content(**elements)])[0])


def lines_of(version):
    return [line.text for line in contents_of([version.pk])[version.pk].lines]


def test_it_reads_and_filters():
    version, _other = written(title=("品名", "玉璧"), description=AWKWARD), written(title="玉琮")
    rows = version.lines.order_by("position").values_list("position", "element", "label", "value")
    assert list(rows) == [
        (0, "title", "品名", "玉璧"),
        *((at, "description", "", text) for at, text in enumerate(AWKWARD, 1)),
    ]
    assert Version.objects.get(lines__value="007") == version
    assert ValueLine.objects.get(pk=(version.pk, 0)).value == "玉璧"


@pytest.mark.parametrize(
    "write",
    [
        lambda lines: lines.create(position=1, element="title", label="", value="乙"),
        lambda lines: lines.bulk_create([lines.get()]),
        lambda lines: lines.update(value="乙"),
        lambda lines: lines.all().delete(),
        lambda lines: lines.get().save(),
        lambda lines: lines.get().delete(),
    ],
)
def test_a_write_is_refused(write):
    version = written(title="甲")
    with pytest.raises(DatabaseError, match="view"), transaction.atomic():
        write(version.lines)
    assert lines_of(version) == ["甲"]
