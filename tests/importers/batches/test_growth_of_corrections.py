"""The work of a correction or a merge grows no faster than what it changes."""

import sys

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from catalog.models import Project
from importers import batches
from importers.batches import corrections
from tests.archive import MAPPING, row, run
from tests.workbench.editing.test_editing import form_of, save

AS_XML = MAPPING + '[file]\nrecord = "品"\n'


def steps_of(work):
    """How many lines of Python it runs."""
    count, earlier = 0, sys.gettrace()

    def note(_frame, _event, _argument):
        nonlocal count
        count += 1
        return note

    sys.settrace(note)
    try:
        work()
    finally:
        sys.settrace(earlier)
    return count


def assert_in_proportion(steps, count):
    """The first run fills caches. The second half of the work takes no more than the first."""
    _warm, few, half, whole = map(steps, (1, 2, count + 2, 2 * count + 2))
    assert whole - half < 1.2 * (half - few)


def test_saving_a_record_takes_no_more_queries_while_others_wait(archive):
    archive.publish([row(f"A{n}") for n in range(22)])
    project, counts = Project.objects.get(), []
    for waiting in (range(1, 3), range(3, 22)):
        for n in waiting:
            corrections.correct(project, f"A{n}", {"題名": ["候"]})
        with CaptureQueriesContext(connection) as queries:
            batches.publish(corrections.correct(project, "A0", {"題名": [f"壺{waiting[0]}"]}))
        counts.append(len(queries))
    assert counts[0] == counts[1]


def xml_of(key, note, count):
    notes = "".join(note.format(n=n) for n in range(count))
    return f"<藏品><品><編號>{key}</編號><題名>壺</題名><類別>陶</類別>{notes}</品></藏品>"


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("<說明>舊{n}</說明>", "<說明>新{n}</說明>"),
        ("<說明>舊<註>{n}</註></說明>", "<說明>新<註>{n}號</註></說明>"),
        ("<說明>舊{n}</說明>", None),
    ],
    ids=["XML", "running text", "a sheet"],
)
def test_each_further_value_takes_a_merge_the_same_steps(archive, old, new):
    archive.map(AS_XML)

    def steps(count):
        key = f"A{count}"
        run("import_records", "museum", archive.file("a.xml", xml_of(key, old, count)), "--publish")
        if new:
            path = archive.file("b.xml", xml_of(key, new, count))
        else:
            notes = ",".join(f"新{n}" for n in range(2 * count))
            path = archive.file("b.csv", f"編號{',說明' * 2 * count}\n{key},{notes}\n")
        taken = steps_of(lambda: run("import_records", "museum", path, "--merge", "--publish"))
        assert archive.values("description")[key][-1].startswith("新")
        return taken

    assert_in_proportion(steps, 200)


def test_so_does_a_replace_within_one_long_list(archive):
    archive.map(MAPPING.replace('field = "說明"', 'field = "說明/市"'))

    def steps(count):
        note = str(
            [{"市": f"台{count}-{n % 50}", "縣": f"台{count}-{n % 50}"} for n in range(count)]
        )
        archive.publish([row("A1", note=note)])
        return steps_of(lambda: run("replace_text", "museum", "台", "臺"))

    assert_in_proportion(steps, 100)


@pytest.mark.slow
def test_so_does_saving_a_records_form(archive, librarian):
    archive.map(AS_XML)

    def steps(count):
        key = f"A{count}"
        path = archive.file("a.xml", xml_of(key, "<說明>舊{n}</說明>", count))
        run("import_records", "museum", path, "--publish")
        taken = steps_of(lambda: save(form_of(librarian, key), 題名="杯"))
        assert archive.titles()[key] == "杯"
        return taken

    assert_in_proportion(steps, 200)
