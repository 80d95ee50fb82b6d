"""`ValueLine` is a view, and still does what a table did."""

import pytest
from django.db import IntegrityError, transaction

from catalog.content import Line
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


@pytest.mark.parametrize("is_bare", [False, True])
def test_lines_are_added_in_any_order(is_bare):
    version = Version.objects.create(images=[], themes=[]) if is_bare else written()
    ValueLine.objects.bulk_create(
        ValueLine(version=version, position=9 - 2 * at, element="title", value=text)
        for at, text in enumerate(AWKWARD)
    )
    version.lines.create(position=0, element="date", label="時代", value="清")
    assert lines_of(version) == ["時代：清", *reversed(AWKWARD)]
    assert sorted(version.lines.values_list("position", flat=True)) == [0, 1, 3, 5, 7, 9]


def test_lines_are_changed_and_deleted():
    version, other = written(title=["甲", "乙"], subject="丙"), written(title="丁")
    line = version.lines.get(position=1)
    line.value = "乙一"
    line.save()
    assert lines_of(version) == ["甲", "乙一", "丙"]
    line.value = "乙二"
    line.save(update_fields=["value"])
    assert version.lines.filter(element="title").update(label="品名") == 2
    assert version.lines.filter(value="甲").delete() == (1, {"catalog.ValueLine": 1})
    assert lines_of(version) == ["品名：乙二", "丙"]
    assert line.delete() == (1, {"catalog.ValueLine": 1})
    assert contents_of([version.pk])[version.pk].lines == (Line("subject", "", "丙"),)
    assert lines_of(other) == ["丁"]


@pytest.mark.parametrize(("position", "value"), [(0, "乙"), (-1, "乙"), (1, None)])
def test_a_line_that_cannot_be_stored_is_refused(position, value):
    version = written(title="甲")
    with pytest.raises(IntegrityError), transaction.atomic():
        version.lines.create(position=position, element="title", value=value)
    assert lines_of(version) == ["甲"]
